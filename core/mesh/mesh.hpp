#pragma once

#include "core/surface/model.hpp"

namespace loftsman {

using Triangle = std::array<std::uint32_t, 3>;

/// A vertex as one patch sees it. The patches at a crease share the position and keep their own normals.
struct Corner {
    std::uint32_t vertex;
    Vec3f normal;
    Vec2f uv;
};

/// A triangle mesh that is closed by index wherever its model is joined.
struct Mesh {
    std::vector<Vec3> positions;
    std::vector<Corner> corners;
    std::vector<Triangle> triangles; ///< of corners, anticlockwise about their normals
    /// Patch p has the triangles from firstTriangle[p] up to firstTriangle[p + 1], and likewise the corners.
    std::vector<std::size_t> firstTriangle{0};
    std::vector<std::size_t> firstCorner{0};

    [[nodiscard]] Triangle vertices(const Triangle& triangle) const {
        return {corners[triangle[0]].vertex, corners[triangle[1]].vertex, corners[triangle[2]].vertex};
    }
    [[nodiscard]] std::span<const Triangle> trianglesOf(std::size_t patch) const {
        return std::span(triangles).subspan(firstTriangle[patch],
                                            firstTriangle[patch + 1] - firstTriangle[patch]);
    }
};

/// A mesh, and a distance from the surface that none of its points exceeds.
struct BoundedMesh {
    Mesh mesh;
    double errorBound = 0;
};

constexpr bool isDegenerate(const Triangle& t) {
    return t[0] == t[1] || t[1] == t[2] || t[2] == t[0];
}

/// Whether the mesh has triangles, and uses each of its edges exactly once in each direction.
bool isClosed(const Mesh& mesh);

/// Turns over the triangles and normals of the patches marked in `flip`.
void turnOver(Mesh& mesh, const std::vector<bool>& flip);

/// Throws, with the estimate, if a request needs more triangles than `limit`.
void requireAffordable(double triangles, std::size_t limit);

} // namespace loftsman
