#pragma once

#include "core/file/bytes.hpp"
#include "core/fit/triangle_mesh.hpp"
#include "tests/support/random.hpp"

/// A ring of radius 1 round Z, whose tube has this radius, with twice `along` × `along` / 2 triangles.
inline TriangleMesh ringMesh(std::uint32_t along, double tube = 0.4) {
    const std::uint32_t around = along / 2;
    const auto at = [&](std::uint32_t i, std::uint32_t j) { return i % along * around + j % around; };
    TriangleMesh mesh;
    for (std::uint32_t k = 0; k < along * around; ++k) {
        const std::uint32_t i = k / around;
        const std::uint32_t j = k % around;
        const double far = 1 + tube * std::cos(2 * pi * j / around);
        mesh.points.emplace_back(far * std::cos(2 * pi * i / along), far * std::sin(2 * pi * i / along),
                                 tube * std::sin(2 * pi * j / around));
        mesh.triangles.push_back({k, at(i + 1, j), at(i + 1, j + 1)});
        mesh.triangles.push_back({k, at(i + 1, j + 1), at(i, j + 1)});
    }
    return mesh;
}

inline TriangleMesh blockMesh(const Vec3& low, const Vec3& high) {
    TriangleMesh mesh{{},
                      {{0, 2, 3},
                       {0, 3, 1},
                       {4, 5, 7},
                       {4, 7, 6},
                       {0, 1, 5},
                       {0, 5, 4},
                       {2, 6, 7},
                       {2, 7, 3},
                       {0, 4, 6},
                       {0, 6, 2},
                       {1, 3, 7},
                       {1, 7, 5}}};
    for (unsigned k = 0; k < 8; ++k)
        mesh.points.push_back(low + Vec3(k % 2, k / 2 % 2, k / 4) * (high - low));
    return mesh;
}

inline TriangleMesh operator+(TriangleMesh mesh, const TriangleMesh& other) {
    const auto first = static_cast<std::uint32_t>(mesh.points.size());
    mesh.points.insert(mesh.points.end(), other.points.begin(), other.points.end());
    for (const Triple& t : other.triangles)
        mesh.triangles.push_back({first + t[0], first + t[1], first + t[2]});
    return mesh;
}

/// With normals that are all wrong.
inline std::string binaryStlOf(const TriangleMesh& mesh, std::string header = "solid, though binary") {
    header.resize(80, ' ');
    appendNumber(header, static_cast<std::uint32_t>(mesh.triangles.size()));
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        const auto [a, b, c] = mesh.cornersOf(t);
        for (const Vec3& point : {Vec3(1, 0, 0), a, b, c}) {
            for (int axis = 0; axis < 3; ++axis)
                appendNumber(header, static_cast<float>(point[axis]));
        }
        appendNumber(header, std::uint16_t{0});
    }
    return header;
}
