#include "core/recipe/follow.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/remake.hpp"
#include "core/recipe/steps.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/faces.hpp"

#include <fmt/core.h>

namespace loftsman {

std::string labelOf(const Recipe& recipe) {
    const std::string_view name = recipe.shape.model->nameOf(0);
    return name.empty() ? (recipe.command.empty() ? "source" : recipe.command) : std::string(name);
}

std::vector<Recipe> remade(std::vector<Recipe> recipes, const std::vector<Curve>& curves, Stage stage) {
    return remadeWith(Skipping::Never, std::move(recipes), curves, stage);
}

void rearrange(Editor& editor, const std::function<void(Document&)>& change) {
    // A patch is known by a point inside it.
    Selection marked = editor.selection;
    for (PatchId& id : marked.patches)
        id = editor.model().faces[id].points[5];
    std::vector<std::pair<PointId, unsigned>> sides;
    sides.reserve(marked.sides.size());
    for (const SideId side : marked.sides)
        sides.emplace_back(editor.model().faces[patchOfSide(side)].points[5], side % 4);
    editor.editWhole(change);
    const auto isUsed = [&](PointId point) { return !editor.topology().slotsOf(point).empty(); };
    Selection kept{marked.points, {}, {}, marked.handles, marked.curves};
    std::erase_if(kept.points, std::not_fn(isUsed));
    for (const PointId point : marked.patches) {
        if (isUsed(point))
            kept.patches.push_back(editor.topology().slotsOf(point)[0] / 16);
    }
    for (const auto& [point, side] : sides) {
        if (isUsed(point))
            kept.sides.push_back(editor.topology().slotsOf(point)[0] / 16 * 4 + side);
    }
    editor.selection = std::move(kept);
}

void takeShapes(Editor& editor, const std::vector<Recipe>& results) {
    std::vector<std::uint32_t> selected;
    rearrange(editor, [&](Document& document) {
        const std::vector<std::vector<PatchId>> before = patchesOfRecipes(document);
        for (std::uint32_t k = 0; k < before.size(); ++k) {
            Recipe& recipe = document.recipes[k];
            const std::uint32_t index = indexOfRecipe(results, recipe.id);
            if (index == none || results[index].command != recipe.command)
                continue;
            recipe.failure = results[index].failure;
            recipe.stale = false;
            recipe.skipped = results[index].skipped;
            if (recipe.command.empty() || results[index].shape == recipe.shape)
                continue;
            recipe.shape = results[index].shape;
            if (recipe.anchors.empty())
                continue;
            if (std::ranges::includes(editor.selection.patches, before[k]))
                selected.push_back(k);
            const std::vector<PatchId> patches = patchesOfRecipes(document)[k];
            removePatches(document.model, patches);
            placeShape(document, recipe, patches.at(0));
        }
    });
    for (const std::uint32_t k : selected)
        editor.selection.add({.patches = patchesOfRecipes(editor.document())[k]});
}

std::vector<std::string> warningsOfPartCounts(const std::vector<Recipe>& recipes,
                                              const std::vector<Recipe>& results) {
    std::vector<std::string> warnings;
    for (const Recipe& result : results) {
        const std::uint32_t index = indexOfRecipe(recipes, result.id);
        if (index == none || result.shape.model == recipes[index].shape.model ||
            consumerOf(results, result.id) != 0 || hasArgument(result.arguments, "count"))
            continue;
        const std::size_t before = solidCount(*recipes[index].shape.model);
        if (const std::size_t now = solidCount(*result.shape.model); now != before)
            warnings.push_back(fmt::format("{} is now {}, where it was {}", inQuotes(labelOf(result)),
                                           counted(now, "part"), before));
    }
    return warnings;
}

std::vector<std::uint32_t> stepsBehind(const std::vector<Recipe>& recipes, std::uint32_t id) {
    std::vector<std::uint32_t> steps{indexOfRecipe(recipes, id)};
    std::vector<bool> seen(recipes.size());
    for (std::size_t k = 0; k < steps.size(); ++k) {
        for (const std::uint32_t part : recipes[steps[k]].parts) {
            if (const std::uint32_t index = indexOfRecipe(recipes, part); !seen[index])
                seen[steps.emplace_back(index)] = true;
        }
    }
    return steps;
}

void followInputs(Editor& editor, Reply& reply, Stage stage, std::uint32_t upTo) {
    const Document& document = editor.document();
    std::vector<Recipe> some;
    for (const std::uint32_t k :
         upTo > 0 ? stepsBehind(document.recipes, upTo) : std::vector<std::uint32_t>())
        some.push_back(document.recipes[k]);
    const std::vector<Recipe>& recipes = upTo > 0 ? some : document.recipes;
    // What the later steps need cannot be seen from some of them.
    const Skipping skipping = upTo > 0 ? Skipping::Never : Skipping::Allowed;
    if (!needsRemaking(recipes, skipping))
        return;
    const std::vector<Recipe> results = remadeWith(skipping, recipes, document.curves, stage);
    for (std::size_t k = 0; k < results.size(); ++k) {
        if (results[k].failure.empty() || (results[k].failure == recipes[k].failure && !recipes[k].stale))
            continue;
        const std::string text =
            fmt::format("{} cannot follow: {}", inQuotes(labelOf(results[k])), results[k].failure);
        if (!editor.recipeMode.lenient)
            throw Error(text);
        reply.warnings.push_back(text);
    }
    std::ranges::move(warningsOfPartCounts(recipes, results), std::back_inserter(reply.warnings));
    takeShapes(editor, results);
    if (upTo == 0)
        return;
    std::vector<Recipe> all = document.recipes;
    for (Recipe& later : all) {
        later.stale = later.stale || (indexOfRecipe(some, later.id) == none &&
                                      std::ranges::any_of(later.parts, [&](std::uint32_t id) {
                                          const std::uint32_t k = indexOfRecipe(some, id);
                                          return k != none && some[k].shape.model != results[k].shape.model;
                                      }));
    }
    editor.setRecipes(all, document.curves);
}

} // namespace loftsman
