#pragma once

#include "core/mesh/basis_table.hpp"
#include "core/mesh/mesh.hpp"

namespace loftsman {

/// The knots of each side of a patch, with both ends.
using SideKnots = std::array<Knots, 4>;

inline bool isPoint(const Cubic& curve) {
    return curve[0] == curve[1] && curve[0] == curve[2] && curve[0] == curve[3];
}

/// The triangles of one patch. Its points are numbered as a Pattern's: side by side, and then the inner ones.
struct PatchMesh {
    struct Point {
        Vec3 position;
        Vec3f normal;
        Vec2f uv;
    };
    std::vector<Point> points;
    std::vector<Triangle> triangles;
    std::array<std::uint32_t, 5> starts{}; ///< of the sides, and of the inner points
    double bound = infinity;               ///< on the distance from the surface
};

} // namespace loftsman
