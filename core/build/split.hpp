#pragma once

#include "core/surface/topology.hpp"

namespace loftsman {

/// A cut across a patch at u = t (axis 0) or v = t (axis 1).
struct Cut {
    PatchId patch;
    unsigned axis;
    double t;
};

/// Cuts patches without changing their shape, and carries each cut on through their neighbours, so that no
/// T-junction arises. The first piece of a patch keeps its number, and the others are added at the end.
void split(Model& model, const Topology& topology, std::vector<Cut> cuts);

} // namespace loftsman
