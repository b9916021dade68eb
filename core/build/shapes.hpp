#pragma once

#include "core/build/outline.hpp"

/// Curves of a given size. Arcs are round within 5e-6 of their radius. Each throws for sizes that make no
/// curve.
namespace loftsman {

/// The points centre + cos(a) x + sin(a) y, for a from 0 to `radians`, which may be negative.
std::vector<Cubic> ellipticArc(const Vec3& centre, const Vec3& x, const Vec3& y, double radians);

/// About the plane's origin, anticlockwise from its x.
Profile circle(const Plane& plane, double radius);
Profile arcThrough(const Vec3& start, const Vec3& through, const Vec3& end);
/// The corners are quarters of an ellipse with the radii `round`.
Profile rectangle(const Plane& plane, Vec2 size, Vec2 round = Vec2(0));
/// Right-handed along the plane's normal, from its x; left-handed for negative turns.
Profile helix(const Plane& plane, double radius, double pitch, double turns);

/// The centre of the circle through three points; nothing if they are in a line.
std::optional<Vec3> circleCentre(const Vec3& a, const Vec3& b, const Vec3& c);

/// A polyline if it is one, and otherwise a Bézier spline whose smooth joints stay so.
Curve curveOf(const Profile& profile, std::string name);

} // namespace loftsman
