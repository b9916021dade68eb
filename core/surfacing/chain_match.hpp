#pragma once

#include "core/analysis/seam.hpp"
#include "core/base/progress.hpp"

namespace loftsman {

/// A side, and those that continue it smoothly from patch to neighbouring patch, and are open if it is.
struct SideChain {
    std::vector<std::pair<SideId, bool>> sides; ///< in order, and whether each runs against the chain
    bool closed = false;
};
SideChain chainThrough(const Model& model, const Topology& topology, SideId side);

/// Lays the row of patches along one chain anew, so that it meets another chain with that continuity and
/// keeps what it has at its far side. Other patches keep their numbers. Throws if the row is held at its
/// ends. Returns a place where that continuity is not reached.
std::optional<Vec3> matchChains(Model& model, const SideChain& moved, const SideChain& target,
                                Continuity continuity, Stage stage = {});

} // namespace loftsman
