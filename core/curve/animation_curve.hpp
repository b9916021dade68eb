#pragma once

#include "core/curve/cubic.hpp"
#include "core/curve/curve.hpp"

#include <optional>

namespace loftsman {

/// A value as a function of time: a spline in the plane of (time, value) whose time never runs back.
/// The Hermite kind comes to rest at each key; B-splines and Bézier curves pass near the keys.
class AnimationCurve {
public:
    /// `keys` are (time, value) at rising times. With a `period`, they repeat that much later and higher for
    /// ever, which only the kinds made of several segments can.
    AnimationCurve(std::vector<Vec2> keys, CurveKind kind, std::optional<Vec2> period);

    [[nodiscard]] double at(double time) const;

private:
    std::vector<Cubic> segments_;
    std::optional<Vec2> period_;
    double start_;
};

} // namespace loftsman
