#pragma once

#include "core/base/progress.hpp"
#include "core/surface/topology.hpp"

#include <functional>

namespace loftsman {

/// Surfaces that pass through each other by less than this share of the diagonal only touch. Converted faces
/// are themselves only within 1e-4, so for them it is ten times as much.
inline constexpr double relativeTouchDepth = 2e-5;

struct Intersection {
    std::array<PatchId, 2> patches{}; ///< in rising order; the same if a patch crosses itself
    Vec3 point{0};
    std::vector<Vec3> curve; ///< along the crossing, as far as both patches reach
};

/// One for each pair of patches at which the model crosses itself, in the order of their numbers. Seams and
/// mere touching do not count; solids that lie on each other with their insides on the same side do. Only
/// pairs for which `wanted` holds are tried. docs/guarantees.md has the method.
std::vector<Intersection> findIntersections(const Model& model, const Topology& topology, Stage stage = {},
                                            const std::function<bool(PatchId, PatchId)>& wanted = {});

/// The same, but any point that two patches have in common counts, unless it is on a seam.
std::vector<Intersection> findMeetings(const Model& model, const Topology& topology, Stage stage,
                                       const std::function<bool(PatchId, PatchId)>& wanted);

} // namespace loftsman
