#include "core/document/recipe_words.hpp"
#include "core/document/recipes.hpp"
#include "core/io/loft_fields.hpp"

#include <fmt/core.h>

namespace loftsman {

Document withAllSources(Document document) {
    hideSources(document, [](const Recipe&) { return true; });
    for (Recipe& recipe : document.recipes) {
        if (recipe.anchors.empty())
            placeShape(document, recipe, document.model.size());
    }
    return document;
}

std::vector<StoredRecipe> storedRecipes(const Document& document) {
    const std::vector<std::vector<PatchId>> patches = patchesOfRecipes(document);
    std::vector<StoredRecipe> stored(patches.size());
    for (std::size_t k = 0; k < patches.size(); ++k) {
        stored[k].recipe = document.recipes[k];
        for (const PatchId id : patches[k]) {
            if (stored[k].runs.empty() || stored[k].runs.back()[0] + stored[k].runs.back()[1] != id)
                stored[k].runs.push_back({id, 0});
            ++stored[k].runs.back()[1];
        }
    }
    return stored;
}

void restoreRecipes(Document& document, const std::vector<StoredRecipe>& recipes) {
    std::vector<bool> taken(document.model.size());
    for (const StoredRecipe& stored : recipes) {
        Recipe& recipe = document.recipes.emplace_back(stored.recipe);
        std::vector<PatchId> patches;
        for (const std::vector<std::uint32_t>& run : stored.runs) {
            for (std::uint32_t k = 0; run.size() == 2 && k < run[1]; ++k) {
                const std::size_t id = std::size_t{run[0]} + k;
                if (id >= taken.size() || taken[id] || (!patches.empty() && id < patches.back()))
                    throw Error(
                        fmt::format("patch {} of recipe {} is not there, is out of order, or is another's",
                                    id, recipe.id));
                taken[id] = true;
                patches.push_back(static_cast<PatchId>(id));
            }
        }
        if (patches.empty() || std::ranges::any_of(recipe.curves, [&](std::uint32_t id) {
                return id == 0 || std::ranges::count(document.curves, id, &Curve::id) != 1;
            }))
            throw Error(
                fmt::format("recipe {} has no patches, or names a curve that is not there", recipe.id));
        if (!recipe.command.empty())
            wordsOf(recipe);
        adoptPatches(document.model, recipe, patches);
        for (const Cage& cage : document.cages) {
            if (cage.recipe == recipe.id &&
                patchesOfCage(document.model, cage) ==
                    std::pair<std::size_t, std::size_t>(patches[0], patches.size()))
                recipe.cage = Cage{cage.vertices, cage.faces, cage.creases};
        }
    }
    buildOrder(document.recipes);
    for (const Cage& cage : document.cages) {
        const std::uint32_t index = indexOfRecipe(document.recipes, cage.recipe);
        const auto [first, count] = patchesOfCage(document.model, cage);
        const bool isSource =
            index != none && document.recipes[index].cage && consumerOf(document.recipes, cage.recipe) != 0;
        if (!isSource && (cage.recipe != 0 ||
                          std::count(taken.begin() + static_cast<std::ptrdiff_t>(first),
                                     taken.begin() + static_cast<std::ptrdiff_t>(first + count), true) > 0))
            throw Error("a cage and a recipe do not agree on their patches");
    }
    hideSources(document, [](const Recipe&) { return true; });
}

} // namespace loftsman
