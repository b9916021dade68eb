#pragma once

#include "core/solid/inheritance.hpp"
#include <unordered_map>

namespace loftsman {

/// A small flat face is laid out afresh as a whole, and so is a small group of patches with one parent. Of a
/// larger one only what is near the cut is.
class GroupSizes {
public:
    GroupSizes(const Model& model, const Topology& topology) : model_(model), topology_(topology) {}
    /// The patch must have a true surface. A group that reaches an open edge of a vicinity is not small.
    bool isSmall(PatchId patch, const std::function<bool(PatchId)>& isAtRim = {});

private:
    const Model& model_;
    const Topology& topology_;
    std::unordered_map<PatchId, bool> known_;
};

/// Which facets are laid out afresh together, so that a cut works on the true faces and not on what earlier
/// cuts made of them.
struct Regrouping {
    std::vector<bool> dissolved; ///< for each hinge, whether it lies inside such a group
    std::vector<bool> flat;  ///< for each facet, whether its group is in a plane; otherwise it is on a parent
    std::vector<bool> uncut; ///< for each facet, whether its group is all of a parent that nothing cuts
};

/// `touched` says which facets change in any case.
Regrouping regroup(const Overlay& overlay, std::span<const Facet> facets, std::span<const Hinge> hinges,
                   const std::vector<bool>& touched, PatchOrigins& origins);

} // namespace loftsman
