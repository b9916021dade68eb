#pragma once

#include "core/base/progress.hpp"
#include "core/build/from_curves.hpp"
#include "core/geometry/affine.hpp"

/// Extrusions with a taper, and lofts with holes. Both come with their faces.
namespace loftsman {

/// With its true faces, and facing as it did.
Model movedBy(Model model, const Affine& map);

struct ExtrusionShape {
    Vec3 offset{0};
    bool cap = false;
    bool both = false;  ///< it goes as far the other way too
    double degrees = 0; ///< by which its walls lean inward, away from the plane of the curves
};
Model extrusionOf(std::vector<Profile> profiles, const ExtrusionShape& shape, Stage stage = {});

/// The solid between two copies of a sheet that faces along a direction, at a lower and a greater height. The
/// upper copy's patches come first, and then the lower's.
Model slabOf(const Model& sheet, const Vec3& way, Vec2 heights);

/// If the curves are runs of equally many outlines, each run in a plane, the lofts of those that go together.
std::optional<Model> loftWithHoles(const std::vector<Profile>& curves, LoftOptions options);

} // namespace loftsman
