#pragma once

#include "core/surface/patch_tree.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {

/// A model seen together with what is derived from it. It owns nothing.
struct Shape {
    const Model& model;
    const Topology& topology;
    const PatchTree& tree;
};

/// What an edit touched, so that only that is tessellated and uploaded again.
struct Changes {
    bool structure = false;       ///< patches came, went or were joined anew: everything is stale
    std::vector<PatchId> patches; ///< otherwise these moved; in rising order

    [[nodiscard]] bool empty() const { return !structure && patches.empty(); }
    void add(const Changes& other);
};

} // namespace loftsman
