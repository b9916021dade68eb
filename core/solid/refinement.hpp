#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// Lays patches out afresh on their true surfaces, until none is left for which `isCoarse` holds. `patches`
/// are whole parts, in rising order. The others keep their order, and all that stay keep their points.
void refinePatches(Model& model, std::span<const PatchId> patches,
                   const std::function<bool(const Patch&)>& isCoarse, Stage stage = {});

} // namespace loftsman
