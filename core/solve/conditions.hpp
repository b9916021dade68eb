#pragma once

#include "core/document/document.hpp"
#include "core/solve/mirror_map.hpp"

#include <set>

namespace loftsman {

/// What must hold while some points move, and the points that may give way for it.
struct Conditions {
    std::set<PointId> points; ///< those that move, and those that the rows tie to them
    std::vector<MotionRow> exact;
    std::vector<MotionRow> sampled; ///< of seams whose handles have no constant ratio
    std::set<EdgeId> sampledSeams;
    /// The points whose rows change even under a motion that meets them, in no order.
    std::vector<PointId> unsteady;
    bool keepsCurvature = false;
};

/// The patches of the points and those around them, in rising order: as far as an edit may reach.
std::vector<PatchId> regionAround(const Shape& shape, std::span<const PointId> points, Keep keep);

/// Follows the constraints out from the points, as far as the region goes. `mirror` is null without symmetry.
Conditions gatherConditions(const Shape& shape, const EditSettings& settings, MirrorMap* mirror,
                            std::vector<PointId> points, const std::vector<PatchId>& region);

} // namespace loftsman
