#pragma once

#include "core/surface/topology.hpp"

namespace loftsman {

/// Edges that agree to this share of the bounding diagonal are one edge when a file is read.
inline constexpr double relativeJoinTolerance = 1e-6;

double joinTolerance(const Box& bounds);

struct CurveMatch {
    std::uint32_t first; ///< the lower of the two numbers
    std::uint32_t second;
    bool reversed;
    double gap; ///< the largest distance between corresponding control points
};

/// Finds the curves whose control points lie within `tolerance` of each other, in either direction. So that
/// small features survive, the gap must also be below `share` of the curves' length. Where several curves
/// coincide, each is matched with one of the group.
std::vector<CurveMatch> matchCurves(std::span<const Cubic> curves, double tolerance, double share);

/// Builds the indexed model, in the patches' order and orientation. Matching edges become seams, and sides
/// that have shrunk to a point become poles. Patches that only touch at a corner share nothing.
Model joinPatches(std::span<const Patch> patches, double tolerance);

/// The same with joinTolerance().
Model joinPatches(std::span<const Patch> patches);

} // namespace loftsman
