#pragma once

#include "core/surface/patch.hpp"

#include <span>

/// What the error bounds share. A bicubic is held as its coefficients: that of xᵏyˡ at 4l + k.
namespace loftsman::power_form {

/// Rewrites the cubic c[0] + c[s] t + c[2s] t² + c[3s] t³ in x, where t = centre + radius × x.
template <class Value>
inline void substitute(Value* c, std::size_t s, double centre, double radius) {
    const Value step = centre * c[3 * s];
    const Value a2 = c[2 * s] + step;
    const Value a1 = c[s] + centre * a2;
    const Value b2 = a2 + step;
    c[0] += centre * a1;
    c[s] = radius * (a1 + centre * b2);
    c[2 * s] = radius * radius * (b2 + step);
    c[3 * s] *= radius * radius * radius;
}

/// The same in both directions.
template <class Value>
inline void substitute(std::array<Value, 16>& terms, Vec2 centre, Vec2 radius) {
    for (std::size_t l = 0; l < 4; ++l)
        substitute(&terms[4 * l], 1, centre.x, radius.x);
    for (std::size_t k = 0; k < 4; ++k)
        substitute(&terms[k], 4, centre.y, radius.y);
}

/// The Bézier control points, of degree 6, along the line from `from` to `from + step`, less the first.
template <class Value>
std::array<Value, 7> alongLine(std::array<Value, 16> terms, Vec2 from, Vec2 step) {
    substitute(terms, from, step);
    constexpr std::array<double, 7> share{1, 1.0 / 6, 1.0 / 15, 1.0 / 20, 1.0 / 15, 1.0 / 6, 1};
    std::array<Value, 7> points{};
#pragma GCC unroll 16
    for (unsigned k = 1; k < 16; ++k)
        points[k % 4 + k / 4] += terms[k] * share[k % 4 + k / 4];
#pragma GCC unroll 6
    for (unsigned pass = 1; pass <= 6; ++pass) {
#pragma GCC unroll 6
        for (unsigned i = 6; i >= pass; --i)
            points[i] += points[i - 1];
    }
    return points;
}

/// The parabola 4t(1 − t) has the control points i(6 − i) / 7.5. These are their reciprocals.
inline constexpr std::array<double, 6> perParabola{0, 1.5, 7.5 / 8, 7.5 / 9, 7.5 / 8, 1.5};

/// For k + l > 2, how far xᵏyˡ can stray from a linear interpolant of itself within [−1, 1]²: twice its
/// distance from the best plane (x³ is within 1/4 of 3x/4; x²y within 1/2 of y/2; x²y² within 1/2 of 1/2).
inline constexpr std::array<double, 16> stray{0, 0, 0, 0.5, 0, 0, 1, 2, 0, 1, 1, 2, 0.5, 2, 2, 2};

/// The largest value of t (t − 1/2) (t − 1), which is what a cubic adds to the parabola through its middle.
inline constexpr double largestWiggle = 0.04812;

struct Range {
    double low = infinity;
    double high = -infinity;

    void add(double value) {
        low = std::min(low, value);
        high = std::max(high, value);
    }
    [[nodiscard]] double magnitude() const { return std::max(-low, high); }
};

/// The range of f(s, t) = rise × t + 4 (e₀ s r + e₁ s t + e₂ t r), r = 1 − s − t, over the triangle s, t, r ≥
/// 0: a quadratic that is 0, 0 and `rise` at the corners and bulges by eₖ in the middle of each edge.
inline Range quadraticRange(double rise, const std::array<double, 3>& e) {
    Range range;
    range.add(0);
    range.add(rise);
    range.add(e[0]);
    for (const double bulge : {e[1], e[2]}) {
        if (std::abs(rise) < 4 * std::abs(bulge))
            range.add(bulge + rise / 2 + rise * rise / (16 * bulge));
    }
    const double mixed = e[1] - e[0] - e[2];
    const double determinant = 4 * e[0] * e[2] - mixed * mixed;
    const double slope = e[2] + rise / 4;
    const double s = (2 * e[2] * e[0] + mixed * slope) / determinant;
    const double t = (2 * e[0] * slope + mixed * e[0]) / determinant;
    if (s > 0 && t > 0 && s + t < 1)
        range.add(2 * (e[0] * s + slope * t));
    return range;
}

} // namespace loftsman::power_form
