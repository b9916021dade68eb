#pragma once

#include "core/geometry/analytic.hpp"

namespace loftsman {

struct SurfaceSample {
    Vec3 point;
    Vec3 normal; ///< of unit length, to either side; zero where it is not known
    double weight = 1;
};

/// The surface of a kind that is nearest to the samples by least squares, if it comes within `tolerance` of
/// all. The axis is the line that meets all normals, after Pottmann and Randrup, "Rotational and helical
/// surface approximation for reverse engineering", 1998.
std::optional<Analytic> fitAnalytic(SurfaceKind kind, std::span<const SurfaceSample> samples,
                                    double tolerance);

/// The circle that is nearest to points in a plane, as its centre and its radius.
Vec3 fitCircle(std::span<const Vec2> points);

} // namespace loftsman
