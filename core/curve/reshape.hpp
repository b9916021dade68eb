#pragma once

#include "core/curve/cubic.hpp"
#include "core/curve/spline.hpp"

/// Changes to how a curve is defined. Each throws, saying why, where it cannot be done.
namespace loftsman {

/// A curve of any kind that the user has clicked these points for. Hermite curves and Bézier splines pass
/// through them with Catmull-Rom tangents; a B-spline's degree is lowered while the points are too few.
Curve curveThrough(CurveKind kind, const std::vector<Vec3>& points, bool closed);
/// How many of Curve::points go with each defining point.
constexpr std::size_t pointsPerJoint(CurveKind kind) {
    return kind == CurveKind::BezierSpline ? 3 : (kind == CurveKind::Hermite ? 2 : 1);
}
/// The points that make it, without tangents and handles.
std::vector<Vec3> definingPoints(const Curve& curve);

/// Another kind over the same points.
Curve withKind(const Curve& curve, CurveKind kind);
/// Another kind with the same shape.
Curve converted(const Curve& curve, CurveKind kind);

std::array<Curve, 2> splitAt(const Curve& curve, double t);
Curve withHigherDegree(const Curve& curve);
/// A B-spline with one more knot; other kinds are converted first.
Curve withKnot(const Curve& curve, double t);
Curve reversed(const Curve& curve);
Curve withClosure(Curve curve, bool closed);

/// Adds a defining point before number `index`, or removes that one, with whatever handles and knots go with
/// it.
Curve withPoint(Curve curve, std::size_t index, const Vec3& point);
Curve withoutPoint(Curve curve, std::size_t index);

/// The curve as cubics: exactly up to degree 3, otherwise within `tolerance`.
std::vector<Cubic> toCubics(const Spline& spline, double tolerance);

} // namespace loftsman
