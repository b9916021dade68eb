#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/loft/face_fields.hpp"
#include "core/loft/loft.hpp"
#include "core/loft/packed_shape.hpp"

#include <fmt/core.h>
#include <map>
#include <set>

namespace loftsman {
namespace {

bool lacksFaces(const std::vector<EdgeName>& edges) {
    return std::ranges::any_of(edges, [](const EdgeName& mark) { return mark.faces.size() < 2; });
}

const Recipe* consumerIn(const std::vector<Recipe>& recipes, const Recipe& source) {
    const std::uint32_t index = indexOfRecipe(recipes, consumerOf(recipes, source.id));
    return index == none ? nullptr : &recipes[index];
}

/// From the results back, since each is packed against the next.
void unpackSources(Document& document, const std::vector<StoredRecipe>& stored,
                   std::span<const Support> supports) {
    const std::vector<std::uint32_t> order = buildOrder(document.recipes);
    std::size_t room = limits::sourcePatches;
    for (auto k = order.rbegin(); k != order.rend(); ++k) {
        Recipe& recipe = document.recipes[*k];
        if (recipe.shape.model)
            continue;
        const Recipe* next = consumerIn(document.recipes, recipe);
        if (next == nullptr)
            throw Error(fmt::format("recipe {} has no patches, and is no source", recipe.id));
        Model shape = unpackShape(stored[*k].packed, *next->shape.model, stored[*k].names,
                                  std::min(room, limits::patches));
        takeSupports(shape, supports);
        recipe.shape = {std::make_shared<const Model>(std::move(shape))};
        room -= recipe.shape.model->size();
    }
}

} // namespace

Document withCagedSources(Document document) {
    hideSources(document, [](const Recipe&) { return true; });
    for (Recipe& recipe : document.recipes) {
        if (recipe.anchors.empty() && recipe.cage)
            placeShape(document, recipe, document.model.size());
    }
    return document;
}

Document withAllSources(Document document) {
    hideSources(document, [](const Recipe&) { return true; });
    for (Recipe& recipe : document.recipes) {
        if (recipe.anchors.empty())
            placeShape(document, recipe, document.model.size());
    }
    return document;
}

std::vector<StoredRecipe> storedRecipes(const Document& document) {
    FaceStore store;
    return storedRecipes(document, store);
}

std::vector<StoredRecipe> storedRecipes(const Document& document, FaceStore& store) {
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
    std::size_t packed = 0;
    for (const Recipe& recipe : document.recipes)
        packed += recipe.anchors.empty() ? recipe.shape.model->size() : 0;
    if (packed > limits::sourcePatches)
        throw Error(fmt::format("the recipes have more than {} patches in their sources: bake some parts",
                                limits::sourcePatches));
    std::vector<std::vector<std::uint32_t>> supports(stored.size());
    for (std::size_t k = 0; k < stored.size(); ++k) {
        if (patches[k].empty())
            supports[k] = store.add(*document.recipes[k].shape.model);
    }
    parallelFor(stored.size(), 1, [&](std::size_t k) {
        const Recipe& recipe = document.recipes[k];
        const Recipe* next = patches[k].empty() ? consumerIn(document.recipes, recipe) : nullptr;
        if (next == nullptr)
            return;
        stored[k].names = recipe.shape.model->names;
        stored[k].packed = packShape(*recipe.shape.model, *next->shape.model, supports[k]);
    });
    return stored;
}

void restoreRecipes(Document& document, const std::vector<StoredRecipe>& recipes,
                    std::span<const Support> supports) {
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
        if (patches.empty() == stored.packed.empty() ||
            std::ranges::any_of(recipe.curves, [&](std::uint32_t id) {
                return id == 0 || std::ranges::count(document.curves, id, &Curve::id) != 1;
            }))
            throw Error(
                fmt::format("recipe {} has no patches, or names a curve that is not there", recipe.id));
        if (!recipe.command.empty())
            requireKnown(recipe);
        if (recipe.version < 2 || recipe.version > loftFormatVersion || lacksFaces(recipe.edges) ||
            std::ranges::any_of(recipe.chains, lacksFaces, &EdgeInput::edges))
            throw Error(fmt::format("recipe {} is of an unknown version, or has an edge without two faces",
                                    recipe.id));
        if (patches.empty())
            continue;
        adoptPatches(document.model, recipe, patches);
        for (const Cage& cage : document.cages) {
            if (cage.recipe == recipe.id &&
                patchesOfCage(document.model, cage) ==
                    std::pair<std::size_t, std::size_t>(patches[0], patches.size()))
                recipe.cage = Cage{cage.vertices, cage.faces, cage.creases};
        }
    }
    unpackSources(document, recipes, supports);
    // An older file has no steps, and all its faces are of the first.
    std::uint32_t last = 1;
    for (const Recipe& recipe : document.recipes)
        last = std::max(last, recipe.step);
    for (Recipe& recipe : last == 1 && supports.empty() ? std::span(document.recipes) : std::span<Recipe>())
        recipe.step = ++last;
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

void requireSoundValues(const Document& document) {
    std::map<std::string_view, double> numbers;
    for (const NamedValue& value : document.values) {
        if (!numbers.emplace(value.name, value.number).second || !std::isfinite(value.number))
            throw Error("the value " + inQuotes(value.name) + " is there twice, or is not finite");
    }
    const auto requireAmong = [&](const std::vector<NamedValue>& used) {
        for (const NamedValue& value : used) {
            if (!numbers.contains(value.name))
                throw Error("there is no value named " + inQuotes(value.name));
        }
    };
    for (const Recipe& recipe : document.recipes)
        requireAmong(recipe.values);
    std::multiset<std::uint32_t> free;
    for (const Curve& curve : document.curves)
        free.insert(curve.id);
    for (const Sketch& sketch : document.sketches) {
        requireKnown(sketch);
        requireAmong(sketch.values);
        if (std::ranges::any_of(sketch.inputs,
                                [&](std::uint32_t id) {
                                    return id == 0 ||
                                           std::ranges::count(document.curves, id, &Curve::id) == 0;
                                }) ||
            std::ranges::any_of(
                sketch.parts, [&](std::uint32_t id) { return indexOfRecipe(document.recipes, id) == none; }))
            throw Error("a sketch follows a curve or a part that is not there");
        if (sketch.curves.empty() || !std::ranges::all_of(sketch.curves, [&](std::uint32_t id) {
                return id > 0 && free.erase(id) == 1;
            }))
            throw Error("a sketch has no curve, or one that is not there or is another's");
    }
}

} // namespace loftsman
