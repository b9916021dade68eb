#pragma once

#include "core/solve/constraints.hpp"
#include "core/surface/shape.hpp"

namespace loftsman {

enum class Brush : std::uint8_t { Grab, Inflate, Smooth, Flatten };
inline constexpr Names<Brush, 4> brushNames{"brush", {"grab", "inflate", "smooth", "flatten"}};

/// From 1 at the centre to 0 at the radius, level at both.
inline double falloff(double distance, double radius) {
    return distance < radius ? std::pow(1 - std::pow(distance / radius, 2), 2) : 0;
}

/// The weights of the visible control points within `radius` of any of the centres.
std::map<PointId, double> weightsAround(const Shape& shape, std::span<const Vec3> centres, double radius);

struct Dab {
    Brush brush;
    Vec3 centre;
    double radius;
    double strength; ///< from −1 to 1; inflating at full strength moves the centre by a tenth of the radius
    Vec3 offset{0};  ///< of a grab
};

/// `inward` marks the patches whose normals point into their part.
Motion dabMotion(const Shape& shape, const std::vector<bool>& inward, const Dab& dab);

/// The normal of the surface where a control point has most influence, pointing out of its part.
Vec3 outwardNear(const Shape& shape, const std::vector<bool>& inward, PointId point);

} // namespace loftsman
