#pragma once

#include "core/curve/cubic.hpp"

#include <optional>
#include <vector>

namespace loftsman {

using EndSlopes = std::array<std::optional<Vec3>, 2>;

/// The C² spline through points that are `steps` apart in its parameter. With a step for each point it is
/// closed. An end without a derivative is natural.
std::vector<Cubic> splineThrough(const std::vector<Vec3>& points, const std::vector<double>& steps,
                                 const EndSlopes& ends);

/// The same, to be evaluated.
struct KnottedSpline {
    std::vector<double> knots;
    std::vector<Cubic> cubics;

    KnottedSpline() = default;
    /// With one knot more than points it is closed.
    KnottedSpline(const std::vector<Vec3>& points, std::vector<double> parameters,
                  const EndSlopes& ends = {});

    /// The point, and the derivative.
    [[nodiscard]] std::array<Vec3, 2> motionAt(double t) const;
    [[nodiscard]] Vec3 at(double t) const { return motionAt(t)[0]; }
    /// Those of its cubics, with each joint once.
    [[nodiscard]] std::vector<Vec3> controlPoints() const;
};

} // namespace loftsman
