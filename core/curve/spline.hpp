#pragma once

#include "core/curve/curve.hpp"

namespace loftsman {

/// The one form that every kind of curve is evaluated in: Bézier segments over rising parameters.
struct Spline {
    std::vector<std::vector<Vec3>> segments;
    std::vector<double> breaks; ///< segment k runs from breaks[k] to breaks[k + 1]
    bool closed = false;

    [[nodiscard]] double start() const { return breaks.front(); }
    [[nodiscard]] double end() const { return breaks.back(); }

    struct Place {
        std::size_t segment;
        double t; ///< from 0 to 1 within it
    };
    /// A closed spline wraps around; an open one stops at its ends.
    [[nodiscard]] Place locate(double t) const;
    /// The point at t, or a derivative there.
    [[nodiscard]] Vec3 at(double t, int derivative = 0) const;
    /// The box around the Bézier points, which holds the curve.
    [[nodiscard]] Box hull() const;
};

/// Throws, naming the cause, where the points or knots do not make a curve of that kind.
Spline toSpline(const Curve& curve);

/// The knots of a B-spline: its own, or uniform ones with the curve starting at 0. A closed one counts its
/// first `degree` points twice.
std::vector<double> knotsOf(const Curve& curve);

/// The derivatives at the points of the C² spline through them, one unit apart; natural at open ends. O(n).
std::vector<Vec3> naturalTangents(const std::vector<Vec3>& points, bool closed);

} // namespace loftsman
