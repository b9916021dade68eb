#pragma once

#include "core/surface/shape.hpp"

#include <optional>

namespace loftsman {

struct SurfaceHit {
    PatchId patch;
    Vec2 uv;
    Vec3 point;
    double distance; ///< along the ray
};

/// The first point of a patch that a ray meets. The direction is of unit length.
std::optional<SurfaceHit> castRay(const Shape& shape, const Vec3& origin, const Vec3& direction,
                                  bool hiddenToo);
/// The same, if it is nearer than `within`.
std::optional<SurfaceHit> castRay(const Shape& shape, const Vec3& origin, const Vec3& direction,
                                  bool hiddenToo, double within);

} // namespace loftsman
