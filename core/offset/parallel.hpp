#pragma once

#include "core/base/progress.hpp"
#include "core/brep/brep.hpp"

/// The parallel of a part, with sharp edges. docs/methods/offsets.md has the method.
namespace loftsman {

/// All faces but the openings, which are in rising order, are offset. Throws a Misfit.
Brep parallelOf(Brep& brep, double distance, const std::vector<std::uint32_t>& openings, Stage stage);

/// Whether all that borders some patches, in rising order, stands square on them.
bool hasSquareNeighbours(const Model& model, const std::vector<PatchId>& sheet);

/// A closed part that faces outward, with a slab on those added, or below 0 taken away. The far side of the
/// slab takes their names. Nothing if that cannot be made.
std::optional<Model> withSlabOn(const Model& part, const std::vector<PatchId>& sheet, double distance,
                                Stage stage);

/// The parallel of a closed part in which faces that are not neighbours run into each other, as the walls of
/// a slot do. It has no patches if nothing is left. Nothing if that cannot be made either.
std::optional<Model> parallelByBooleans(const Model& part, std::span<const PatchId> openings, double distance,
                                        Stage stage);

} // namespace loftsman
