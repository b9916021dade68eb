#pragma once

#include "core/base/progress.hpp"
#include "core/solid/hinges.hpp"

namespace loftsman {

struct Rebuilt {
    Model model;
    std::vector<std::uint32_t> facetOf; ///< for each patch, a facet that it comes from
    std::vector<bool> fresh;            ///< for each patch, whether it is other than one of the overlay's
};

/// Whole patches for the facets, within `tolerance` of them. Patches that nothing cuts keep their points, but
/// for the few that take up their neighbours' cuts. New patches for which `isCoarse` holds are cut further.
/// Throws a Tangle if the result would be unsound.
Rebuilt rebuild(const Overlay& overlay, std::span<const Facet> facets, double tolerance, bool mayBeOpen,
                Stage stage = {}, const std::function<bool(const Patch&)>& isCoarse = {});

/// A whole patch takes up its neighbours' cuts, unless it bends so far that this would take dozens of cells.
/// Then it is split exactly, and passes them on.
bool isTooDeepToBeFirm(const Patch& patch);

} // namespace loftsman
