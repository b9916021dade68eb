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

/// How much of its step a coordinate may take. It stops just short of 0, where it would meet its image and
/// leave a patch without width.
inline double shareBeforeMirror(double coordinate, double step) {
    constexpr double mostOfWay = 0.98;
    return coordinate * step < 0 ? std::min(1.0, -mostOfWay * coordinate / step) : 1;
}

/// The least such share among the points that move, but for those in the plane and those without an image.
double shareBeforeMirror(const Shape& shape, int axis, const Motion& motion);

} // namespace loftsman
