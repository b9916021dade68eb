#pragma once

#include "core/geometry/true_surface.hpp"
#include "core/surfacing/patch_grid.hpp"

/// Surfaces that lead smoothly from one border to another. docs/methods/surfacing.md has the method.
namespace loftsman {

struct BlendSide {
    Border border;
    Continuity continuity = Continuity::Tangent;
    double bulge = 1;
    /// It leaves the border exactly as the patches behind it would go on, whatever the distance.
    bool literal = false;
};

struct BlendSurface {
    Model model;                                ///< one face
    Continuity reached = Continuity::Curvature; ///< if that is less than was wanted, it is so at `place`
    Vec3 place{0};
};

/// Both borders are open, or both closed; their directions and starts do not matter.
BlendSurface blendBetween(const BlendSide& first, BlendSide second, Stage stage = {});

/// The patches of a grid as one face. If a border is of converted faces, it has a true surface: the one that
/// `smoother` gives, if any, and otherwise the ideal grid.
Model faceOfGrid(const FittedGrid& fitted, std::span<const Border* const> borders,
                 const std::function<std::optional<NurbsNet>()>& smoother = {});

} // namespace loftsman
