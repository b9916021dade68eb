#pragma once

#include "core/mesh/basis_table.hpp"
#include "core/surface/patch.hpp"

namespace loftsman {

/// Segments for each unit of parameter, constant over each of a few equal bins.
struct Density {
    static constexpr unsigned bins = 8;
    std::array<float, bins> values{};

    static unsigned binAt(double t) { return std::min(static_cast<unsigned>(t * bins), bins - 1); }

    /// The number of segments over 0 .. 1: whole, at least 1, and a double because it may be absurd.
    [[nodiscard]] double segments() const;

    /// Scales the density up until it asks for exactly segments().
    void roundUp();

    /// Becomes at least as dense as `other` everywhere; `mirror` reads that from its far end.
    void raiseTo(const Density& other, bool mirror = false);

    /// The knots that give each segment an equal share of the density.
    [[nodiscard]] Knots knots() const;
};

/// Along u and along v.
using PatchDensity = std::array<Density, 2>;

/// A first guess, from samples of the second derivatives, at the fewest segments that keep a patch within
/// `tolerance`, and the turn of its normal along a mesh edge within `angle` radians (infinity for no limit).
PatchDensity estimateDensity(const Patch& patch, double tolerance, double angle);

} // namespace loftsman
