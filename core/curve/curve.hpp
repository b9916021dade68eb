#pragma once

#include "core/base/names.hpp"
#include "core/base/vec.hpp"

#include <cstdint>

namespace loftsman {

enum class CurveKind : std::uint8_t { Bezier, BezierSpline, Hermite, BSpline, CatmullRom, Natural, Lagrange };
inline constexpr Names<CurveKind, 7> curveKindNames{
    "curve kind", {"bezier", "bezier-spline", "hermite", "bspline", "catmull-rom", "natural", "lagrange"}};

/// What a joint of a Bézier spline keeps while its points move.
enum class Joint : std::uint8_t { Corner, G1, C1, C2 };
inline constexpr Names<Joint, 4> jointNames{"joint", {"corner", "g1", "c1", "c2"}};

/// A curve as its user defines it.
struct Curve {
    std::string name;
    CurveKind kind = CurveKind::CatmullRom;
    std::vector<Vec3> points; ///< for Hermite: point, tangent, point, tangent, ...
    bool closed = false;
    int degree = 3;            ///< of a B-spline
    std::vector<double> knots; ///< of an open B-spline; empty for uniform ones
    double tension = 0;        ///< of a Catmull-Rom spline: its tangents are scaled by 1 − tension
    bool centripetal = false;  ///< likewise
    std::vector<Joint> joints; ///< of a Bézier spline, one for every third point; those left out are corners
    bool hidden = false;
    bool faulty = false;  ///< it outlines a face that could not be converted
    std::uint32_t id = 0; ///< by which recipes know it; 0 until one does

    std::uint32_t seat = 0; ///< the id of the recipe on one of whose faces it was drawn, or 0

    bool operator==(const Curve&) const = default;
};

/// The degree that the numbers of knots and points fix; the curve's own if there are too few knots for any.
inline int impliedDegree(const Curve& curve) {
    return curve.knots.size() > curve.points.size() + 1
               ? static_cast<int>(curve.knots.size() - curve.points.size() - 1)
               : curve.degree;
}

} // namespace loftsman
