#pragma once

#include "core/base/progress.hpp"
#include "core/brep/surface_crossing.hpp"

#include <map>

/// Gives faces other surfaces, or takes them away, and finds the edges and vertices again.
/// docs/methods/offsets.md has the method.
namespace loftsman {

struct FaceChange {
    std::shared_ptr<const TrueSurface> surface; ///< null if the face is taken away
    bool reversed = false;
    std::function<Vec3(const Vec3&)> map{}; ///< from the old surface to the new
};
using FaceChanges = std::map<std::uint32_t, FaceChange>;

struct Reshaped {
    Brep brep; ///< the old vertices are its first
    /// For each edge, the face that it stands in place of, or `none`.
    std::vector<std::uint32_t> replaces;
};

/// Faces that are squeezed out are gone; all may be. Throws a Misfit where faces no longer meet.
Reshaped reshaped(const Brep& old, const FaceChanges& changes, Stage stage);

} // namespace loftsman
