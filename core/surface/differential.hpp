#pragma once

#include "core/surface/patch.hpp"

namespace loftsman {

/// Su × Sv, whose length is the area for each unit of (u, v).
inline Vec3 areaVector(const Patch& patch, Vec2 uv) {
    const Partials tangents = partials(patch, uv);
    return cross(tangents.du, tangents.dv);
}

/// The unit normal. Where Su × Sv vanishes (a collapsed edge, repeated rows, parallel tangents) it is the
/// limit from inside the patch, so a cone's tip has one normal for each direction. A patch without area gets
/// +Z.
Vec3 normal(const Patch& patch, Vec2 uv);

/// Signs follow the normal: a sphere whose normals point outward has positive curvatures.
struct Curvature {
    double gaussian = 0;
    double mean = 0;
    double largest = 0; ///< the principal curvatures
    double smallest = 0;
    /// The shape operator in space: the normal curvature along a unit tangent t is Σ tᵢ (shape[i] · t).
    std::array<Vec3, 3> shape{};

    [[nodiscard]] double along(const Vec3& tangent) const {
        return dot(tangent, tangent.x * shape[0] + tangent.y * shape[1] + tangent.z * shape[2]);
    }
};

/// At a singular point this is the curvature a small step inside the patch.
Curvature curvature(const Patch& patch, Vec2 uv);

} // namespace loftsman
