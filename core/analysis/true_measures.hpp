#pragma once

#include "core/surface/topology.hpp"

/// Areas and volumes of the true faces that patches stand for. Patches are only within the conversion's
/// tolerance of those, which on a large part is more than a small fillet takes away.
namespace loftsman {

/// What a patch has more than its piece of the true face, to first order in the distance between them. Both
/// are 0 for a patch that is its own surface.
struct PatchExcess {
    double area = 0;
    double volume = 0; ///< above 0 where the patch is in front of the face
};
PatchExcess excessOf(const Model& model, const Topology& topology, PatchId patch);

double trueArea(const Model& model, const Topology& topology, std::span<const PatchId> patches);
/// Within a closed part, whose patches give `volume` once those for which `flip` holds are turned over.
double trueVolume(const Model& model, const Topology& topology, std::size_t part, double volume,
                  const std::vector<bool>& flip);

} // namespace loftsman
