#pragma once

#include "core/solve/constraints.hpp"
#include "core/surface/shape.hpp"

namespace loftsman {

/// Finds the mirror images of control points about a coordinate plane through the origin, as they are asked
/// for.
class MirrorMap {
public:
    MirrorMap(const Shape& shape, int axis);

    [[nodiscard]] int axis() const { return axis_; }
    [[nodiscard]] double tolerance() const { return tolerance_; }
    [[nodiscard]] Vec3 reflect(Vec3 v) const {
        v[axis_] = -v[axis_];
        return v;
    }

    /// The point itself if it is on the plane, and `none` if its patch has no mirror image.
    PointId imageOf(PointId point);
    /// Gives each image the mirrored motion. Where both move, the one that moves more decides; in a tie, the
    /// one on the positive side.
    void symmetrise(Motion& motion);

private:
    void pairUp(PatchId id);

    Shape shape_;
    int axis_;
    double tolerance_;
    std::map<PointId, PointId> images_;
};

} // namespace loftsman
