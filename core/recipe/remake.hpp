#pragma once

#include "core/script/call.hpp"

/// New shapes for recipes, apart from any editor, and so on any thread.
namespace loftsman {

/// Whether a run of booleans may be made as one, which leaves all its steps but the last skipped.
enum class Skipping : std::uint8_t { Allowed, Never };

/// Whether any is stale, or was skipped and is now needed.
bool needsRemaking(const std::vector<Recipe>& recipes, Skipping skipping);

/// As remade(), which skips nothing.
std::vector<Recipe> remadeWith(Skipping skipping, std::vector<Recipe> recipes,
                               const std::vector<Curve>& curves, Stage stage);

} // namespace loftsman
