#pragma once

#include "core/curve/cubic.hpp"

#include <vector>

/// Bézier curves of any degree, as their control points. A point may be a number, a vector or a homogeneous
/// vector.
namespace loftsman {

/// Σ Bᵢ(t) Pᵢ.
template <class Point>
Point bernsteinSum(const std::vector<Point>& p, double t) {
    Point sum(0);
    for (std::size_t i = 0; i < p.size(); ++i)
        sum += bernstein(static_cast<int>(p.size()) - 1, static_cast<int>(i), t) * p[i];
    return sum;
}

/// One round of de Casteljau's construction: one point fewer.
template <class Point>
void interpolateOnce(std::vector<Point>& p, double t) {
    for (std::size_t i = 0; i + 1 < p.size(); ++i)
        p[i] = between(p[i], p[i + 1], t);
    p.pop_back();
}

template <class Point>
Point deCasteljau(std::vector<Point> p, double t) {
    while (p.size() > 1)
        interpolateOnce(p, t);
    return p.front();
}

/// Every round of the construction, from the control points to the point on the curve.
template <class Point>
std::vector<std::vector<Point>> deCasteljauRounds(std::vector<Point> p, double t) {
    std::vector<std::vector<Point>> rounds;
    for (; !p.empty(); interpolateOnce(p, t))
        rounds.push_back(p);
    return rounds;
}

/// The derivative, itself a Bézier curve.
template <class Point>
std::vector<Point> hodograph(std::vector<Point> p) {
    if (p.size() == 1)
        return {Point(0)};
    const auto degree = static_cast<double>(p.size() - 1);
    for (std::size_t i = 0; i + 1 < p.size(); ++i)
        p[i] = degree * (p[i + 1] - p[i]);
    p.pop_back();
    return p;
}

/// The curves before and after t.
template <class Point>
std::array<std::vector<Point>, 2> subdivide(std::vector<Point> p, double t) {
    std::array<std::vector<Point>, 2> halves{p, p};
    for (std::size_t round = 0; !p.empty(); ++round, interpolateOnce(p, t)) {
        halves[0][round] = p.front();
        halves[1][p.size() - 1] = p.back();
    }
    return halves;
}

/// The piece between two parameters, 0 ≤ from < to ≤ 1.
template <class Point>
std::vector<Point> piece(const std::vector<Point>& p, double from, double to) {
    return subdivide(subdivide(p, to)[0], from / to)[1];
}

/// The same curve with at least the given degree.
template <class Point>
std::vector<Point> elevated(std::vector<Point> p, std::size_t degree) {
    while (p.size() <= degree) {
        const std::size_t n = p.size();
        p.push_back(p.back());
        for (std::size_t i = n - 1; i > 0; --i) {
            if (p[i] == p[i - 1])
                continue;
            p[i] = (static_cast<double>(i) * p[i - 1] + static_cast<double>(n - i) * p[i]) /
                   static_cast<double>(n);
        }
    }
    return p;
}

/// For a curve of degree 3 or less.
inline Cubic asCubic(const std::vector<Vec3>& points) {
    const std::vector<Vec3> p = elevated(points, 3);
    return {p[0], p[1], p[2], p[3]};
}

} // namespace loftsman
