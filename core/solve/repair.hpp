#pragma once

#include "core/base/progress.hpp"
#include "core/build/restructure.hpp"
#include "core/solve/constraints.hpp"

namespace loftsman {

/// The sides along which patch `a` (first) lies nearest to patch `b` (second): their seam, or else two open
/// edges.
CurveMatch nearestSides(const Model& model, const Topology& topology, PatchId a, PatchId b);
/// Two given sides, in the direction in which they lie nearer.
CurveMatch pairSides(const Model& model, SideId first, SideId second);

/// Joins the two sides and gives the seam that continuity, by moving the first patch, or else both.
void match(Model& model, const CurveMatch& sides, Continuity continuity, bool both);

/// The least movement that makes the seams G1, while those around them that are smooth stay so.
Motion smoothSeams(const Model& model, const Topology& topology, const std::vector<EdgeId>& seams,
                   const std::vector<PointId>& pinned, const SeamTolerances& tolerances, Stage stage = {});

/// ∬ |Suu|² + 2 |Suv|² + |Svv|² du dv.
double bendingEnergy(const Patch& patch);

/// The motion that leaves a region the least bending energy. Its border stays, and every seam keeps its
/// continuity.
Motion fair(const Model& model, const Topology& topology, const std::vector<PatchId>& patches,
            const std::vector<PointId>& pinned, const SeamTolerances& tolerances);

} // namespace loftsman
