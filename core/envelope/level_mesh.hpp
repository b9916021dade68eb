#pragma once

#include "core/fit/triangle_mesh.hpp"

namespace loftsman {

/// The normals of a vertex: one where the surface is smooth, two on a crease, and three at a corner.
struct VertexNormals {
    std::array<Vec3, 3> all{};
    unsigned count = 0;

    /// Unless it has one like that.
    void add(const Vec3& normal) {
        constexpr double oneSheetCosine = 0.97; // of 14°
        if (count == 0 || (count < all.size() && dot(nearestTo(normal), normal) < oneSheetCosine))
            all[count++] = normal;
    }
    /// The one that belongs to a triangle which faces this way.
    [[nodiscard]] const Vec3& nearestTo(const Vec3& facing) const {
        return *std::max_element(all.begin(), all.begin() + count, [&](const Vec3& a, const Vec3& b) {
            return dot(a, facing) < dot(b, facing);
        });
    }
};

/// Closed triangles that do not cross. Their points are where a field is 0, and they face the way it rises.
struct LevelMesh {
    TriangleMesh mesh;
    std::vector<VertexNormals> normals;
};

} // namespace loftsman
