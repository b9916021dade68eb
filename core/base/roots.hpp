#pragma once

#include "core/base/vec.hpp"

namespace loftsman {

/// A place between two others at which a function is within `precision` of 0, by the Illinois method. Each
/// end is a place and the value there; the values differ in sign.
template <class Function>
double rootBetween(const Function& function, Vec2 low, Vec2 high, double precision) {
    constexpr int mostRounds = 60; // halving alone would have run out of digits
    Vec2 best = std::abs(low.y) < std::abs(high.y) ? low : high;
    for (int round = 0; round < mostRounds && std::abs(best.y) > precision; ++round) {
        const double x = low.x + (high.x - low.x) * low.y / (low.y - high.y);
        if (!((x - low.x) * (high.x - x) > 0))
            break;
        best = {x, function(x)};
        low = (best.y < 0) != (high.y < 0) ? high : Vec2(low.x, low.y / 2);
        high = best;
    }
    return best.x;
}

} // namespace loftsman
