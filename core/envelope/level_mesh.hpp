#pragma once

#include "core/envelope/distance_field.hpp"

namespace loftsman {

/// The normals of a vertex: one where the surface is smooth, two on a crease, and three at a corner.
struct VertexNormals {
    std::array<Vec3, 3> all{};
    unsigned count = 1;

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

/// About within the tolerance, but at creases, which it cuts off. Pieces that are thinner than the tolerance
/// are left out, so it may be empty.
LevelMesh levelMeshOf(const DistanceField& field, double tolerance, Stage stage = {});

} // namespace loftsman
