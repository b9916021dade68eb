#include "core/recipe/remake.hpp"

#include "core/analysis/seam.hpp"
#include "core/body/edge_names.hpp"
#include "core/body/face_marks.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/rerun.hpp"
#include "core/recipe/steps.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/walk.hpp"

#include <map>
#include <set>
#include <utility>

namespace loftsman {
namespace {

/// Fewer steps are as quickly made one by one.
constexpr std::size_t fewestStepsAtOnce = 4;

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

/// A boolean whose tools may be taken in any order, and that does nothing else.
bool isPlainBoolean(const Recipe& recipe) {
    return !recipe.command.empty() && recipe.version > 2 && recipe.arguments.empty() &&
           recipe.borrowed.empty() && !recipe.parts.empty() &&
           declarationOf(recipe).has(Declaration::AnyOrder);
}

/// Whether nothing needs a step's shape but the next step, which can do the work of both.
bool maySkip(const std::vector<Recipe>& recipes, const Recipe& recipe) {
    const auto isShown = [&](std::uint32_t id) {
        return !recipes[indexOfRecipe(recipes, id)].anchors.empty();
    };
    if (!isPlainBoolean(recipe) || !recipe.anchors.empty() || !recipe.failure.empty() ||
        std::ranges::any_of(recipe.parts, isShown) || isBorrowed(recipes, recipe.id))
        return false;
    const std::uint32_t next = indexOfRecipe(recipes, consumerOf(recipes, recipe.id));
    return next != none && isPlainBoolean(recipes[next]) && recipes[next].parts[0] == recipe.id &&
           &declarationOf(recipes[next]) == &declarationOf(recipe);
}

class Remaker {
public:
    Remaker(std::vector<Recipe> recipes, const std::vector<Curve>& curves, Stage stage)
        : recipes_(std::move(recipes)), curves_(curves), stage_(stage) {}

    std::vector<Recipe> run(Skipping skipping) && {
        std::set<std::uint32_t> changed;
        for (const std::uint32_t k : buildOrder(recipes_)) {
            Recipe& recipe = recipes_[k];
            const bool outdated =
                std::exchange(recipe.stale, false) ||
                std::ranges::any_of(recipe.parts, [&](std::uint32_t id) { return changed.contains(id); });
            if (!outdated && !recipe.skipped)
                continue;
            if (skipping == Skipping::Allowed && maySkip(recipes_, recipe))
                recipe.skipped = true;
            else
                make(recipe);
            if (outdated && recipe.failure.empty())
                changed.insert(recipe.id);
        }
        return std::move(recipes_);
    }

private:
    Recipe& recipeWith(std::uint32_t id) { return recipes_[indexOfRecipe(recipes_, id)]; }

    /// A face without a name would be named after the step that takes it.
    bool hasNamedFaces(std::uint32_t id) {
        const Model& model = *recipeWith(id).shape.model;
        return std::ranges::all_of(allPatchesOf(model), [&](PatchId patch) {
            return model.trueFaceOf(patch) != nullptr && !model.trueFaceOf(patch)->names.empty();
        });
    }

    /// Adds the boxes of a step's tools, if they meet none of those. One boolean can then take them all.
    bool addTools(const Recipe& step, std::vector<Box>& boxes) {
        return std::ranges::all_of(std::span(step.parts).subspan(1), [&](std::uint32_t id) {
            const Box box = controlBox(*recipeWith(id).shape.model);
            const bool apart =
                std::ranges::none_of(boxes, [&](const Box& other) { return boxesMeet(box, other); });
            boxes.push_back(box);
            return apart && hasNamedFaces(id);
        });
    }

    /// With the skipped steps before it.
    void make(Recipe& last) {
        if (last.parts.empty() || !recipeWith(last.parts[0]).skipped) {
            makeFrom(last, last);
            return;
        }
        std::vector<std::vector<Recipe*>> runs{{&last}}; // backwards, and so is each
        std::vector<Box> boxes;
        bool open = addTools(last, boxes);
        for (Recipe* step = &last; !step->parts.empty() && recipeWith(step->parts[0]).skipped;) {
            step = &recipeWith(step->parts[0]);
            if (!open || !addTools(*step, boxes)) {
                boxes.clear();
                open = addTools(*step, boxes);
                runs.emplace_back();
            }
            runs.back().push_back(step);
        }
        std::ranges::reverse(runs);
        for (std::vector<Recipe*>& steps : runs) {
            std::ranges::reverse(steps);
            if (steps.size() >= fewestStepsAtOnce && hasNamedFaces(steps[0]->parts[0]) && makeAtOnce(steps))
                continue;
            for (Recipe* step : steps)
                makeFrom(*step, *step);
        }
    }

    /// Where that fails, one step at a time names the one to blame.
    bool makeAtOnce(std::span<Recipe* const> steps) {
        Recipe all = *steps.back();
        all.parts = {steps[0]->parts[0]};
        for (const Recipe* step : steps)
            all.parts.insert(all.parts.end(), step->parts.begin() + 1, step->parts.end());
        makeFrom(*steps.back(), all);
        return steps.back()->failure.empty();
    }

    void makeFrom(Recipe& recipe, const Recipe& work) {
        recipe.skipped = false;
        try {
            if (!work.command.empty())
                recipe.shape = shapeOf(work, recipes_, curves_, stage_);
            recipe.failure.clear();
        } catch (const Cancelled&) {
            throw;
        } catch (const Error& error) {
            recipe.failure = error.what();
        }
    }

    std::vector<Recipe> recipes_;
    const std::vector<Curve>& curves_;
    Stage stage_;
};

} // namespace

bool needsRemaking(const std::vector<Recipe>& recipes, Skipping skipping) {
    return std::ranges::any_of(recipes, [&](const Recipe& recipe) {
        return recipe.stale || (recipe.skipped && (skipping == Skipping::Never || !maySkip(recipes, recipe)));
    });
}

std::vector<Recipe> remadeWith(Skipping skipping, std::vector<Recipe> recipes,
                               const std::vector<Curve>& curves, Stage stage) {
    return Remaker(std::move(recipes), curves, stage).run(skipping);
}

} // namespace loftsman
