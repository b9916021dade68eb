#include "core/recipe/follow.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/edge_names.hpp"
#include "core/body/face_marks.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/rerun.hpp"
#include "core/recipe/steps.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/walk.hpp"

#include <fmt/core.h>

#include <map>
#include <numeric>
#include <utility>

namespace loftsman {
namespace {

/// The open edge, or with `sharp` the sharp one, that is nearest to a point.
SideId sideNear(const Editor& editor, const Vec3& point, bool sharp) {
    const Topology& topology = editor.topology();
    std::pair best(infinity, none);
    for (EdgeId edge = 0; edge < topology.edgeCount(); ++edge) {
        const Cubic curve = sideCurve(editor.model(), topology.sidesOf(edge)[0]);
        if (topology.kind(edge) != (sharp ? EdgeKind::Seam : EdgeKind::Open) ||
            boxAround(curve).distanceTo(point) >= best.first ||
            (sharp && seamDegrees(editor.model(), topology, edge) <=
                          std::max(2.0, smoothLimit(editor.model(), topology, edge, {}))))
            continue;
        best = std::min(
            best, {distance(pointAt(curve, nearestOnCubic(curve, point)), point), topology.sidesOf(edge)[0]});
    }
    if (best.second == none)
        throw Error("the edge that was selected is gone");
    return best.second;
}

/// What all of some patches had in common, those that take their place get too.
void keepLooks(const Model& old, std::span<const PatchId> from, Model& made, std::span<const PatchId> to) {
    const Face& first = old.faces[from[0]];
    const auto alike = [&](auto member) {
        return std::ranges::all_of(from, [&](PatchId id) { return old.faces[id].*member == first.*member; });
    };
    const bool oneColour = alike(&Face::colour);
    const bool oneMaterial = alike(&Face::material);
    const bool hidden = alike(&Face::hidden) && first.hidden;
    const bool sameCount = to.size() == from.size();
    for (std::size_t k = 0; k < to.size(); ++k) {
        Face& face = made.faces[to[k]];
        const PatchId like = from[sameCount ? k : 0];
        face.name = made.nameIndex(old.nameOf(like));
        face.colour = sameCount || oneColour ? old.faces[like].colour : face.colour;
        face.material = sameCount || oneMaterial ? old.faces[like].material : face.material;
        face.hidden = hidden;
    }
}

/// Paint stays on its face, wherever that goes. Where a face had several, each patch takes that of the
/// nearest.
void keepPaintOfFaces(const Model& old, Model& made, const std::vector<Face>& own) {
    std::map<FaceName, std::vector<PatchId>> patches;
    for (PatchId id = 0; id < old.size(); ++id) {
        for (const FaceName& name :
             old.trueFaceOf(id) != nullptr ? old.trueFaceOf(id)->names : std::vector<FaceName>())
            patches[name].push_back(id);
    }
    const auto isEven = [&](std::span<const PatchId> some) {
        return std::ranges::all_of(
            some, [&](PatchId id) { return old.faces[id].isPaintedLike(old.faces[some[0]]); });
    };
    for (auto& [name, some] : patches)
        some.resize(isEven(some) ? 1 : some.size());
    const bool even = isEven(allPatchesOf(old));
    for (PatchId id = 0; id < made.size() && !even; ++id) {
        const TrueFace* face = made.trueFaceOf(id);
        if (face == nullptr || face->names.empty())
            continue;
        const auto name =
            std::ranges::find_if(face->names, [&](const FaceName& each) { return patches.contains(each); });
        const auto away = [&](PatchId other) {
            return distance(position(old.patch(other), Vec2(0.5)), position(made.patch(id), Vec2(0.5)));
        };
        made.faces[id].paintLike(
            name == face->names.end() ? own[id] : old.faces[std::ranges::min(patches[*name], {}, away)]);
    }
}

/// Part by part, if there are as many as there were.
void keepLooks(const Model& old, Model& made) {
    const Topology before(old);
    const Topology now(made);
    if (before.partCount() != now.partCount())
        keepLooks(old, allPatchesOf(old), made, allPatchesOf(made));
    for (std::size_t part = 0; part < now.partCount() && before.partCount() == now.partCount(); ++part)
        keepLooks(old, before.patchesOf(part), made, now.patchesOf(part));
}

/// Runs the command in a document that holds only its inputs.
Snapshot shapeOf(const Recipe& recipe, const std::vector<Recipe>& recipes, const std::vector<Curve>& curves,
                 Stage stage) {
    const Declaration& form = declarationOf(recipe);
    Editor editor(documentOfInputs(recipe.curves, recipe.parts, curves, recipes));
    editor.version = recipe.version;
    editor.fixedStep = recipe.step;
    if (!recipe.edges.empty() && form.takes == Declaration::Faces)
        editor.selection.patches = namedPatches(editor.model(), recipe.edges);
    else if (!recipe.edges.empty())
        editor.selection.sides = namedSides(editor.model(), recipe.edges);
    const Box box = controlBox(editor.model());
    for (const Vec3& mark : recipe.marks)
        editor.selection.add({.sides = {sideNear(editor, box.min + mark * (box.max - box.min),
                                                 form.takes == Declaration::SharpEdges)}});
    if (editor.selection.empty())
        editor.selection.patches = allPatchesOf(editor.model());
    try {
        rerun(editor, form, recipe.arguments, recipe.values, stage, recipe.chains);
    } catch (const Cancelled&) {
        throw;
    } catch (const Error& error) {
        throw Error(recipe.command + ": " + error.what());
    }
    Model made =
        form.has(Declaration::Borrows) ? extracted(editor.model(), editor.selection.patches) : editor.model();
    if (made.size() == 0)
        throw Error("it makes nothing");
    const std::vector<Face> own = made.faces;
    keepLooks(*recipe.shape.model, made);
    if (editor.hasTrueFaces())
        keepPaintOfFaces(*recipe.shape.model, made, own);
    Recipe result;
    adoptPatches(made, result, allPatchesOf(made));
    return result.shape;
}

} // namespace

std::string labelOf(const Recipe& recipe) {
    const std::string_view name = recipe.shape.model->nameOf(0);
    return name.empty() ? (recipe.command.empty() ? "source" : recipe.command) : std::string(name);
}

std::vector<Recipe> remade(std::vector<Recipe> recipes, const std::vector<Curve>& curves, Stage stage) {
    std::vector<std::uint32_t> changed;
    for (const std::uint32_t k : buildOrder(recipes)) {
        Recipe& recipe = recipes[k];
        const bool stale = std::exchange(recipe.stale, false);
        if (!stale && std::ranges::find_first_of(recipe.parts, changed) == recipe.parts.end())
            continue;
        try {
            if (!recipe.command.empty())
                recipe.shape = shapeOf(recipe, recipes, curves, stage);
            recipe.failure.clear();
            changed.push_back(recipe.id);
        } catch (const Cancelled&) {
            throw;
        } catch (const Error& error) {
            recipe.failure = error.what();
        }
    }
    return recipes;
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
    if (std::ranges::none_of(recipes, &Recipe::stale))
        return;
    const std::vector<Recipe> results = remade(recipes, document.curves, stage);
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
