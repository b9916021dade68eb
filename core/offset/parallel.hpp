#pragma once

#include "core/base/progress.hpp"
#include "core/brep/brep.hpp"

/// The parallel of a part, with sharp edges. docs/offsets.md has the method.
namespace loftsman {

/// All faces but the openings, which are in rising order, are offset. Throws a Misfit.
Brep parallelOf(Brep& brep, double distance, const std::vector<std::uint32_t>& openings, Stage stage);

/// The same for a closed part in which faces that are not neighbours run into each other, as the walls of a
/// slot do. It has no patches if nothing is left. Nothing if that cannot be made either.
std::optional<Model> parallelByBooleans(const Model& part, std::span<const PatchId> openings, double distance,
                                        Stage stage);

} // namespace loftsman
