#pragma once

#include "core/mesh/methods.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// The largest differences of some vertices from the plain formula in double. A NaN counts as infinite.
struct Discrepancy {
    double position = 0;
    double normalDegrees = 0;

    void add(const Patch& patch, Vec2 uv, const Vec3& point, const Vec3& unitNormal);
    void add(const Discrepancy& other) {
        *this = {std::max(position, other.position), std::max(normalDegrees, other.normalDegrees)};
    }
};

struct MethodReport {
    std::size_t triangles = 0;
    double milliseconds = 0; ///< for the positions and normals of the whole model; the best of several runs
    Discrepancy discrepancy;
};

MethodReport measureMethod(const Model& model, Method method, int level);

} // namespace loftsman
