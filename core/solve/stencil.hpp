#pragma once

#include "core/surface/shape.hpp"

namespace loftsman {

/// How a control point follows a field F, so that its patch has the position, derivatives and twist of the
/// bent surface at the nearest corner: by F + ∇F · arm + ∇²F (a, b), all at that corner.
struct Stencil {
    Vec3 corner, arm, a, b;

    [[nodiscard]] Stencil reflected(const Vec3& signs) const {
        return {signs * corner, signs * arm, signs * a, signs * b};
    }
};

Stencil stencilOf(const Shape& shape, PointId point);

} // namespace loftsman
