#pragma once

#include "core/base/vec.hpp"
#include "core/curve/bernstein.hpp"

#include <array>

namespace loftsman {

/// The Bézier control points of a cubic: an edge or a row of a patch.
using Cubic = std::array<Vec3, 4>;

/// The point at t. The paired sum gives the same bits from either end of the curve.
inline Vec3 pointAt(const Cubic& p, double t) {
    const std::array<double, 4> b = bernstein(t);
    return (b[0] * p[0] + b[1] * p[1]) + (b[3] * p[3] + b[2] * p[2]);
}

inline Vec3 tangentAt(const Cubic& p, double t) {
    const std::array<double, 3> w = legWeights(t);
    return w[0] * (p[1] - p[0]) + w[1] * (p[2] - p[1]) + w[2] * (p[3] - p[2]);
}

/// The coefficients c of Q(t + x) = c₀ + c₁x + c₂x² + c₃x³.
inline Cubic taylorAt(const Cubic& p, double t) {
    const Vec3 first = (p[2] - p[1]) - (p[1] - p[0]);
    const Vec3 second = (p[3] - p[2]) - (p[2] - p[1]);
    return {pointAt(p, t), tangentAt(p, t), 3.0 * ((1 - t) * first + t * second), second - first};
}

/// a + t (b − a), exact at both ends and where a = b.
template <class Point>
Point between(const Point& a, const Point& b, double t) {
    return t <= 0.5 ? a + t * (b - a) : b + (1 - t) * (a - b);
}

/// The control points of the piece from t = from to t = to, by blossoming.
template <class Point>
std::array<Point, 4> piece(const std::array<Point, 4>& p, double from, double to) {
    const auto blossom = [&](double r, double s, double t) {
        const Point middle = between(p[1], p[2], r);
        return between(between(between(p[0], p[1], r), middle, s), between(middle, between(p[2], p[3], r), s),
                       t);
    };
    return {blossom(from, from, from), blossom(from, from, to), blossom(from, to, to), blossom(to, to, to)};
}

inline Cubic reversed(const Cubic& p) {
    return {p[3], p[2], p[1], p[0]};
}

inline double polygonLength(const Cubic& p) {
    return distance(p[0], p[1]) + distance(p[1], p[2]) + distance(p[2], p[3]);
}

/// A bound on how far the curve strays from its chord. Distance to a segment is convex, and the two inner
/// basis functions add up to at most 3/4.
inline double distanceFromChord(const Cubic& p) {
    return 0.75 * std::max(distanceToSegment(p[1], p[0], p[3]), distanceToSegment(p[2], p[0], p[3]));
}

} // namespace loftsman
