#pragma once

#include "core/mesh/error_bound.hpp"
#include "core/mesh/patch_mesh.hpp"

#include <optional>

namespace loftsman {

/// Bounds the distance from a triangle to the patch that its corners lie on. Unlike CellBounder, it does not
/// pay for an edge whose curve only bends within the surface, so a triangle may be long and thin.
/// docs/guarantees.md has the proof.
class TriangleBounder {
public:
    /// At most one side may be collapsed.
    explicit TriangleBounder(const Patch& patch);

    /// For each triangle, a distance from the patch that none of its points exceeds, rounding aside; it tries
    /// no harder than it takes to get below `wanted`. An edge along the border of the patch is left to the
    /// caller, who must take the larger of this and its sag. The corners are the surface's `positions` at
    /// `uv`, anticlockwise.
    void bound(std::span<const Vec2> uv, std::span<const Vec3> positions, std::span<const Triangle> triangles,
               double wanted, std::span<double> bounds) const;

private:
    /// Nothing for a triangle that has no corner at the pole.
    [[nodiscard]] std::optional<double> boundAtPole(std::span<const Vec2> uv, std::span<const Vec3> positions,
                                                    Triangle p) const;

    std::array<Vec3, 16> terms_;
    unsigned poleSide_ = none;
    std::optional<CellBounder> cells_; ///< only with a pole
};

} // namespace loftsman
