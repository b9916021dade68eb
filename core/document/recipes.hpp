#pragma once

#include "core/document/document.hpp"
#include "core/surface/topology.hpp"

#include <functional>

/// The recipes of a document, and their patches.
namespace loftsman {

/// The number of the recipe with an id, or `none`.
std::uint32_t indexOfRecipe(std::span<const Recipe> recipes, std::uint32_t id);
/// The id of the recipe that has used one up, or 0.
std::uint32_t consumerOf(std::span<const Recipe> recipes, std::uint32_t id);
/// Whether some recipe follows this one without using it up.
bool isBorrowed(std::span<const Recipe> recipes, std::uint32_t id);
/// Their numbers, with inputs before what is made of them. Throws for a cycle, or a source that is missing or
/// used twice.
std::vector<std::uint32_t> buildOrder(std::span<const Recipe> recipes);

/// For each recipe, the patches of the model that are its own, in rising order.
std::vector<std::vector<PatchId>> patchesOfRecipes(const Document& document);
/// Those of the sources that are shown, in rising order.
std::vector<PatchId> ghostsOf(const Document& document);
/// The same two, at a cost that does not grow with the rest of the model.
std::vector<PatchId> patchesOfRecipe(const Topology& topology, const Recipe& recipe);
std::vector<PatchId> ghostsOf(const Document& document, const Topology& topology);
Model withoutGhosts(const Document& document);

/// Takes these patches as a recipe's own, and as its shape.
void adoptPatches(const Model& model, Recipe& recipe, std::span<const PatchId> patches);
/// Puts a recipe's shape into the model, before patch `at`.
void placeShape(Document& document, Recipe& recipe, std::size_t at);
/// Takes the patches of the shown sources for which `wanted(recipe)` holds out of the model.
void hideSources(Document& document, const std::function<bool(const Recipe&)>& wanted);

/// Makes a recipe only its shape, and drops the sources and the recipes that are then of no use. What
/// another has borrowed becomes that one's source.
void bakeRecipe(Document& document, std::uint32_t id);

/// These throw for a command that a file may not hold, or an argument that it does not have. They are defined
/// in core/recipe, which can see the commands.
void requireKnown(const Recipe& recipe);
void requireKnown(const Sketch& sketch);

} // namespace loftsman
