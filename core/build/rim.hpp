#pragma once

#include "core/build/profile.hpp"
#include "core/surface/topology.hpp"

/// The edges of a model as curves, and joining what is built on them to the model.
namespace loftsman {

std::vector<SideId> openSides(const Topology& topology);

/// The sides joined end to end, each edge once, within each part.
std::vector<Profile> curvesAlong(const Model& model, const Topology& topology, std::span<const SideId> sides);

/// The open sides that run along some of the curves: within that share of their diagonal, or else exactly.
std::vector<SideId> openSidesAlong(const Model& model, const Topology& topology,
                                   std::span<const Profile> curves, double share = 0);

/// The vectors in which the patches run out over their sides, in the cubics of a curve that is cut from those
/// sides. They are continuous along it, and of length 1 on average.
Profile leanAlong(const Model& model, std::span<const SideId> sides, const Profile& curve);

/// Splits the patches of the sides wherever the curves have a joint within one. Returns whether any was
/// split.
bool splitAtJoints(Model& model, const Topology& topology, std::span<const SideId> sides,
                   std::span<const Profile> curves);

struct Attachment {
    PatchId first = 0;       ///< of the added patches
    std::optional<Vec3> gap; ///< where edges could not be made to match
};

/// Adds patches, and joins them to the older ones where both have open edges along the curves, and turns
/// them to face as those do. Patches are split until the edges match.
Attachment attach(Model& model, const Model& addition, std::span<const Profile> curves);
/// The same, where a cut may come back to the curves beside another, as it does round a hole in a symmetrical
/// part: cuts that would nearly coincide are one.
Attachment attachWithoutSlivers(Model& model, const Model& addition, std::span<const Profile> curves);

} // namespace loftsman
