#pragma once

#include "core/curve/bernstein.hpp"

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

namespace loftsman {

/// Rising parameters along one direction of a patch. Those that Loftsman makes are such that 1 − t is exact,
/// so that both sides of a seam can use the very same points.
using Knots = std::vector<double>;

/// k / n, rounded so that mirroredFraction(n − k, n) is exactly 1 minus it.
inline double mirroredFraction(std::size_t k, std::size_t n) {
    const auto share = [&](std::size_t m) { return static_cast<double>(m) / static_cast<double>(n); };
    return 2 * k >= n ? share(k) : 1 - share(n - k);
}

/// Cuts tile number `tile` of `tiles` into equal segments; by default, the whole of 0 .. 1.
inline Knots uniformKnots(std::size_t segments, std::size_t tile = 0, std::size_t tiles = 1) {
    Knots knots(segments + 1);
    for (std::size_t k = 0; k <= segments; ++k)
        knots[k] = mirroredFraction(tile * segments + k, tiles * segments);
    return knots;
}

/// The same points seen from the other end.
inline Knots mirrored(Knots knots) {
    std::reverse(knots.begin(), knots.end());
    for (double& t : knots)
        t = 1 - t;
    return knots;
}

/// The cubic basis at a list of knots, one row for each basis function.
///
/// Tangents are taken a hair inside the patch. That changes a regular normal by less than it can show, and at
/// a collapsed edge or a repeated row it gives the limit normal without a special case.
template <class Real>
class BasisTable {
public:
    static constexpr double inset = 0x1p-32;

    BasisTable() = default;
    explicit BasisTable(std::span<const double> knots) { assign(knots); }

    void assign(std::span<const double> knots) {
        knots_.assign(knots.begin(), knots.end());
        values_.resize(17 * size());
        for (std::size_t at = 0; at < size(); ++at) {
            const double inside = std::clamp(knots[at], inset, 1 - inset);
            std::size_t row = 0;
            for (const double b : bernstein(knots[at]))
                values_[row++ * size() + at] = static_cast<Real>(b);
            for (const double b : bernstein(inside))
                values_[row++ * size() + at] = static_cast<Real>(b);
            for (const double w : legWeights(inside))
                values_[row++ * size() + at] = static_cast<Real>(w);
            const double t = inside;
            const double r = 1 - inside;
            // Subnormal numbers would be slow.
            for (const double w : {r * r * r * r * r, t * r * r * r * r, t * t * r * r * r, t * t * t * r * r,
                                   t * t * t * t * r, t * t * t * t * t})
                values_[row++ * size() + at] =
                    static_cast<Real>(w > 1e10 * std::numeric_limits<Real>::min() ? w : 0);
        }
    }

    [[nodiscard]] std::size_t size() const { return knots_.size(); }
    [[nodiscard]] double knot(std::size_t at) const { return knots_[at]; }
    [[nodiscard]] const Real* forPosition(std::size_t i) const { return &values_[i * size()]; }
    [[nodiscard]] const Real* forTangent(std::size_t i) const { return &values_[(4 + i) * size()]; }
    [[nodiscard]] const Real* forLeg(std::size_t i) const { return &values_[(8 + i) * size()]; }
    /// tⁱ(1 − t)⁵⁻ⁱ, for the product of two tangents.
    [[nodiscard]] const Real* forProduct(std::size_t i) const { return &values_[(11 + i) * size()]; }

private:
    Knots knots_;
    std::vector<Real> values_;
};

} // namespace loftsman
