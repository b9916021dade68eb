#pragma once

#include "core/script/call.hpp"

namespace loftsman {

/// Runs a command, and keeps the recipes true to what it did: it records one where history is on, bakes the
/// parts that were reshaped or lost an input, and makes stale whatever has to follow.
void runWithRecipes(const Command& command, Call& call);

/// The id of a recipe whose own just these patches are, in a document that is being changed; one without a
/// command is added if need be.
std::uint32_t sourceOfPatches(Document& document, const Document& from, const std::vector<PatchId>& patches);

} // namespace loftsman
