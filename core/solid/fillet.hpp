#pragma once

#include "core/base/progress.hpp"
#include "core/solid/hinges.hpp"

namespace loftsman {

/// Rounds closed chains of sharp edges, each given by any of its sides, with a rolling ball. Throws, naming
/// the place, where a chain ends or has a corner, or the ball does not fit.
Model fillet(const Model& model, std::span<const SideId> sides, double radius, Stage stage = {},
             CutFrom from = CutFrom::Patches);

/// The same on the facets that `keep` makes of an overlay, for the chains that have a sharp hinge for which
/// `wanted(facet, other, strand)` holds.
Model rollBall(Overlay& overlay, const std::function<std::vector<Facet>()>& keep,
               const std::function<bool(const Facet&, const Facet&, std::uint32_t)>& wanted, double radius,
               double tolerance, Stage stage = {});

} // namespace loftsman
