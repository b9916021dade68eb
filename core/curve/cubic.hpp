#pragma once

#include "core/base/vec.hpp"
#include "core/curve/bernstein.hpp"

#include <array>

namespace loftsman {

/// The Bézier control points of a cubic: an edge or a row of a patch.
using Cubic = std::array<Vec3, 4>;

/// For four points that are `Stride` apart, as in a row or a column of a net.
template <std::size_t Stride>
Vec3 blendPoints(const Vec3* p, const std::array<double, 4>& b) {
    return (b[0] * p[0] + b[1] * p[Stride]) + (b[3] * p[3 * Stride] + b[2] * p[2 * Stride]);
}

template <std::size_t Stride>
Vec3 blendLegs(const Vec3* p, const std::array<double, 3>& w) {
    return w[0] * (p[Stride] - p[0]) + w[1] * (p[2 * Stride] - p[Stride]) +
           w[2] * (p[3 * Stride] - p[2 * Stride]);
}

/// The point at t. The paired sum gives the same bits from either end of the curve.
inline Vec3 pointAt(const Cubic& p, double t) {
    return blendPoints<1>(p.data(), bernstein(t));
}

inline Vec3 tangentAt(const Cubic& p, double t) {
    return blendLegs<1>(p.data(), legWeights(t));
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

inline Cubic straightCubic(const Vec3& from, const Vec3& to) {
    return {from, between(from, to, 1.0 / 3), between(from, to, 2.0 / 3), to};
}

/// The cubic that is at these points at t = 0, 1/3, 2/3 and 1.
inline Cubic cubicThrough(const std::array<Vec3, 4>& p) {
    const Vec3 a = p[1] - p[0];
    const Vec3 b = p[2] - p[0];
    const Vec3 c = p[3] - p[0];
    return {p[0], p[0] + 3.0 * a - 1.5 * b + c / 3.0, p[0] + 3.0 * b - 1.5 * a - c * (5 / 6.0), p[3]};
}

/// The unit tangent, also at an end whose handle has no length.
inline Vec3 directionAt(const Cubic& p, double t) {
    const double noise = 1e-9 * distance(p[0], p[3]) + boxAround(p).roundingError();
    for (unsigned k = 1; k < 4 && (t <= 0 || t >= 1); ++k) {
        const Vec3 leg = t <= 0 ? p[k] - p[0] : p[3] - p[3 - k];
        if (length(leg) > noise)
            return normalize(leg);
    }
    return unitOrZero(tangentAt(p, t));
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
