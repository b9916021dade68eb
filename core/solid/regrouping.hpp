#pragma once

#include "core/solid/inheritance.hpp"

namespace loftsman {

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
