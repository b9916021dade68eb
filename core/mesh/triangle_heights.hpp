#pragma once

#include "core/mesh/mesh.hpp"

namespace loftsman {

/// How a triangle lies against the patch that its corners are on.
struct TriangleHeights {
    /// Bounds the height of the surface above it, at the (u, v) of the triangle. Infinite unless it faces
    /// within 60° of the surface.
    double height;
    /// For each edge, bounds the square of the distance from the surface of the sliver that its curve cuts
    /// off.
    std::array<double, 3> sagsSquared;
};

/// Several triangles at a time, one in each lane. `terms` are the coefficients about the middle of the patch.
void measureHeights(const std::array<Vec3, 16>& terms, std::span<const Vec2> uv,
                    std::span<const Vec3> positions, std::span<const Triangle> triangles,
                    std::span<TriangleHeights> heights);

} // namespace loftsman
