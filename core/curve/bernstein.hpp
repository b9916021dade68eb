#pragma once

#include <array>

namespace loftsman {

double binomial(int n, int k);

/// The i-th Bernstein polynomial of degree n, C(n, i) tⁱ (1 − t)ⁿ⁻ⁱ; zero for i outside 0 .. n.
double bernstein(int n, int i, double t);

/// Its derivative with respect to t.
double dBernstein(int n, int i, double t);

/// The four cubic Bernstein polynomials. Where 1 − t is exact, those at 1 − t are these in reverse, bit for
/// bit.
template <class Real>
constexpr std::array<Real, 4> bernstein(Real t) {
    const Real s = 1 - t;
    return {s * s * s, 3 * (s * s) * t, 3 * (t * t) * s, t * t * t};
}

/// Their derivatives.
template <class Real>
constexpr std::array<Real, 4> dBernstein(Real t) {
    const Real s = 1 - t;
    return {-3 * s * s, 3 * s * (s - 2 * t), 3 * t * (2 * s - t), 3 * t * t};
}

/// dBernstein summed by parts: Σ dBᵢ Pᵢ = Σ wᵢ (Pᵢ₊₁ − Pᵢ). In this form repeated control points cancel
/// exactly, so a tangent beside a collapsed edge keeps its relative precision.
template <class Real>
constexpr std::array<Real, 3> legWeights(Real t) {
    const std::array<Real, 4> d = dBernstein(t);
    return {-d[0], 2 * t < 1 ? d[2] + d[3] : -(d[0] + d[1]), d[3]};
}

} // namespace loftsman
