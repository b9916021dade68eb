#include "core/document/recipes.hpp"

#include "core/base/sorted.hpp"
#include "core/build/restructure.hpp"
#include "core/cage/cage_surface.hpp"

#include <map>
#include <set>

namespace loftsman {
namespace {

bool isGhost(const Document& document, const Recipe& recipe) {
    return !recipe.anchors.empty() && consumerOf(document.recipes, recipe.id) != 0;
}

std::vector<std::uint32_t> ownedBy(const Recipe& recipe) {
    std::vector<std::uint32_t> owned = recipe.parts;
    std::erase_if(owned, [&](std::uint32_t id) { return std::ranges::count(recipe.borrowed, id) > 0; });
    return owned;
}

/// The ids of its sources, and of theirs.
std::vector<std::uint32_t> sourcesUnder(std::span<const Recipe> recipes, std::uint32_t id) {
    std::vector<std::uint32_t> all = ownedBy(recipes[indexOfRecipe(recipes, id)]);
    for (std::size_t k = 0; k < all.size(); ++k)
        std::ranges::copy(ownedBy(recipes[indexOfRecipe(recipes, all[k])]), std::back_inserter(all));
    return sortedUnique(std::move(all));
}

/// Keeps as much of the order as it can, and puts each recipe after those that it borrows.
std::vector<std::uint32_t> afterLenders(std::span<const Recipe> recipes,
                                        const std::vector<std::uint32_t>& order,
                                        const std::map<std::uint32_t, std::uint32_t>& indices) {
    std::vector<std::size_t> places(recipes.size());
    std::vector<std::size_t> missing(recipes.size());
    std::vector<std::vector<std::uint32_t>> followers(recipes.size());
    std::set<std::size_t> ready;
    for (std::size_t place = 0; place < order.size(); ++place) {
        const std::uint32_t k = order[place];
        places[k] = place;
        missing[k] = recipes[k].parts.size();
        for (const std::uint32_t id : recipes[k].parts)
            followers[indices.at(id)].push_back(k);
        if (missing[k] == 0)
            ready.insert(place);
    }
    std::vector<std::uint32_t> sorted;
    while (!ready.empty()) {
        for (const std::uint32_t k :
             followers[sorted.emplace_back(order[ready.extract(ready.begin()).value()])]) {
            if (--missing[k] == 0)
                ready.insert(places[k]);
        }
    }
    return sorted;
}

} // namespace

std::uint32_t indexOfRecipe(std::span<const Recipe> recipes, std::uint32_t id) {
    const auto found = std::ranges::find(recipes, id, &Recipe::id);
    return found == recipes.end() ? none : static_cast<std::uint32_t>(found - recipes.begin());
}

std::uint32_t consumerOf(std::span<const Recipe> recipes, std::uint32_t id) {
    const auto found = std::ranges::find_if(recipes, [&](const Recipe& each) {
        return std::ranges::count(each.parts, id) > std::ranges::count(each.borrowed, id);
    });
    return found == recipes.end() ? 0 : found->id;
}

bool isBorrowed(std::span<const Recipe> recipes, std::uint32_t id) {
    return std::ranges::any_of(recipes,
                               [&](const Recipe& each) { return std::ranges::count(each.borrowed, id) > 0; });
}

std::vector<std::uint32_t> buildOrder(std::span<const Recipe> recipes) {
    std::map<std::uint32_t, std::uint32_t> indices;
    for (std::uint32_t k = 0; k < recipes.size(); ++k) {
        if (recipes[k].id == 0 || !indices.emplace(recipes[k].id, k).second)
            throw Error("each recipe needs an id of its own, above 0");
    }
    std::vector<bool> used(recipes.size());
    for (const Recipe& recipe : recipes) {
        if (ownedBy(recipe).size() + recipe.borrowed.size() != recipe.parts.size())
            throw Error("a recipe borrows what is not one of its parts");
        for (const std::uint32_t id : recipe.parts) {
            const bool borrowed = std::ranges::count(recipe.borrowed, id) > 0;
            if (!indices.contains(id) || (used[indices[id]] && !borrowed) ||
                std::ranges::count(recipe.parts, id) > 1)
                throw Error("a source of a recipe is missing, or is used twice");
            used[indices[id]] = used[indices[id]] || !borrowed;
        }
    }
    std::vector<std::uint32_t> order;
    for (std::uint32_t k = 0; k < recipes.size(); ++k) {
        if (!used[k])
            order.push_back(k);
    }
    for (std::size_t at = 0; at < order.size(); ++at) {
        for (const std::uint32_t id : ownedBy(recipes[order[at]]))
            order.push_back(indices[id]);
    }
    std::ranges::reverse(order);
    if (order.size() == recipes.size())
        order = afterLenders(recipes, order, indices);
    if (order.size() < recipes.size())
        throw Error("a part would be made from itself, which is a cycle");
    return order;
}

std::vector<std::vector<PatchId>> patchesOfRecipes(const Document& document) {
    std::vector<std::vector<PatchId>> patches(document.recipes.size());
    if (patches.empty())
        return patches;
    std::vector<std::uint32_t> owners(document.model.points.size(), none);
    for (std::uint32_t k = 0; k < patches.size(); ++k) {
        for (const PointId point : document.recipes[k].anchors) {
            if (point < owners.size())
                owners[point] = k;
        }
    }
    for (PatchId id = 0; id < document.model.size(); ++id) {
        if (const std::uint32_t owner = owners[document.model.faces[id].points[5]]; owner != none)
            patches[owner].push_back(id);
    }
    return patches;
}

std::vector<PatchId> ghostsOf(const Document& document) {
    std::vector<PatchId> ghosts;
    if (std::ranges::none_of(document.recipes, [&](const Recipe& each) { return isGhost(document, each); }))
        return ghosts;
    const std::vector<std::vector<PatchId>> patches = patchesOfRecipes(document);
    for (std::size_t k = 0; k < patches.size(); ++k) {
        if (isGhost(document, document.recipes[k]))
            ghosts.insert(ghosts.end(), patches[k].begin(), patches[k].end());
    }
    return sortedUnique(std::move(ghosts));
}

std::vector<PatchId> patchesOfRecipe(const Topology& topology, const Recipe& recipe) {
    std::vector<PatchId> patches;
    for (const PointId anchor : recipe.anchors) {
        for (const SlotId slot :
             anchor < topology.pointCount() ? topology.slotsOf(anchor) : std::span<const SlotId>()) {
            if (slot % 16 == 5)
                patches.push_back(slot / 16);
        }
    }
    return sortedUnique(std::move(patches));
}

std::vector<PatchId> ghostsOf(const Document& document, const Topology& topology) {
    std::vector<PatchId> ghosts;
    for (const Recipe& recipe : document.recipes) {
        if (isGhost(document, recipe))
            std::ranges::copy(patchesOfRecipe(topology, recipe), std::back_inserter(ghosts));
    }
    return sortedUnique(std::move(ghosts));
}

Model withoutGhosts(const Document& document) {
    Model model = document.model;
    removePatches(model, ghostsOf(document));
    return model;
}

void adoptPatches(const Model& model, Recipe& recipe, std::span<const PatchId> patches) {
    Model shape = extracted(model, patches);
    // Names and faces are numbered afresh, so that a shape does not depend on the rest of the document.
    shape.names.clear();
    std::map<std::uint32_t, std::uint32_t> sources{{none, none}};
    recipe.anchors.clear();
    for (std::size_t k = 0; k < patches.size(); ++k) {
        shape.faces[k].name = shape.nameIndex(model.nameOf(patches[k]));
        shape.faces[k].source = sources.try_emplace(shape.faces[k].source, sources.size() - 1).first->second;
        recipe.anchors.push_back(model.faces[patches[k]].points[5]);
    }
    recipe.shape = {std::make_shared<const Model>(std::move(shape))};
}

void placeShape(Document& document, Recipe& recipe, std::size_t at) {
    Model& model = document.model;
    const Model& shape = *recipe.shape.model;
    const std::size_t end = model.size();
    if (recipe.cage) {
        std::vector<Face> looks;
        for (std::size_t patch = 0; const std::vector<std::uint32_t>& face : recipe.cage->faces) {
            looks.emplace_back(shape.faces[patch]).name = model.nameIndex(shape.nameOf(patch));
            patch += 4 * face.size();
        }
        placeCage(model, document.cages.emplace_back(*recipe.cage), CageSurface(*recipe.cage), looks, end);
        document.cages.back().recipe = recipe.id;
    } else {
        const std::size_t names = model.names.size();
        append(model, shape);
        model.names.resize(names);
        for (std::size_t k = 0; k < shape.size(); ++k)
            model.faces[end + k].name = model.nameIndex(shape.nameOf(k));
    }
    recipe.anchors.clear();
    for (std::size_t id = end; id < model.size(); ++id)
        recipe.anchors.push_back(model.faces[id].points[5]);
    std::rotate(model.faces.begin() + static_cast<std::ptrdiff_t>(at),
                model.faces.begin() + static_cast<std::ptrdiff_t>(end), model.faces.end());
}

void hideSources(Document& document, const std::function<bool(const Recipe&)>& wanted) {
    const std::vector<std::vector<PatchId>> patches = patchesOfRecipes(document);
    std::vector<PatchId> gone;
    for (std::size_t k = 0; k < patches.size(); ++k) {
        Recipe& recipe = document.recipes[k];
        if (recipe.anchors.empty() || consumerOf(document.recipes, recipe.id) == 0 || !wanted(recipe))
            continue;
        gone.insert(gone.end(), patches[k].begin(), patches[k].end());
        recipe.anchors.clear();
        std::erase_if(document.cages, [&](const Cage& cage) { return cage.recipe == recipe.id; });
    }
    removePatches(document.model, sortedUnique(std::move(gone)));
}

void bakeRecipe(Document& document, std::uint32_t id) {
    std::vector<Recipe>& recipes = document.recipes;
    const auto borrowerOf = [&](std::uint32_t lent, const std::vector<std::uint32_t>& leaving) {
        return std::ranges::find_if(recipes, [&](const Recipe& each) {
            return each.id != id && !containsSorted(leaving, each.id) &&
                   std::ranges::count(each.borrowed, lent) > 0;
        });
    };
    if (const auto heir = borrowerOf(id, {}); heir != recipes.end() && consumerOf(recipes, id) == 0) {
        std::erase(heir->borrowed, id);
        recipes[indexOfRecipe(recipes, id)].anchors.clear();
        return;
    }
    std::vector<std::uint32_t> gone = sourcesUnder(recipes, id);
    hideSources(document, [&](const Recipe& recipe) { return containsSorted(gone, recipe.id); });
    for (std::size_t k = 0; k < gone.size(); ++k) {
        const std::uint32_t lent = gone[k];
        const auto heir = borrowerOf(lent, gone);
        if (heir == recipes.end())
            continue;
        recipes[indexOfRecipe(recipes, consumerOf(recipes, lent))].borrowed.push_back(lent);
        std::erase(heir->borrowed, lent);
        // What stays with it may have borrowed one that was passed already.
        gone = sourcesUnder(recipes, id);
        k = std::size_t{0} - 1;
    }
    Recipe& baked = recipes[indexOfRecipe(recipes, id)];
    baked = {.id = id, .shape = baked.shape, .cage = baked.cage, .anchors = baked.anchors};
    const bool needed = consumerOf(recipes, id) != 0;
    std::erase_if(recipes, [&](const Recipe& recipe) {
        return containsSorted(gone, recipe.id) || (recipe.id == id && !needed);
    });
}

} // namespace loftsman
