#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/follow.hpp"
#include "core/recipe/followers.hpp"
#include "core/recipe/recording.hpp"
#include "core/recipe/sketches.hpp"
#include "core/recipe/steps.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// Finds what a command has done to the inputs and the results of recipes.
class Reconciler {
public:
    Reconciler(Call& call, const std::vector<Curve>& curvesBefore, std::span<const Step> steps)
        : call_(call), document_(call.editor.document()), recipes_(document_.recipes),
          curves_(document_.curves) {
        keepIds(curvesBefore);
        const std::optional<std::vector<PointId>> moved = anchorsMovedBy(steps);
        for (Recipe& recipe : recipes_) {
            for (const std::uint32_t id : recipe.curves) {
                const auto now = std::ranges::find(curves_, id, &Curve::id);
                const auto was = std::ranges::find(curvesBefore, id, &Curve::id);
                if (now == curves_.end())
                    toBake_.push_back(recipe.id);
                else if (was != curvesBefore.end() && !haveOneShape(*was, *now))
                    recipe.stale = true;
            }
            recipe.stale = refreshValues(recipe.values, document_.values) || recipe.stale;
            if (moved)
                judgeMoved(recipe, *moved);
            else if (!recipe.anchors.empty())
                judge(recipe);
        }
    }

    void commit() {
        call_.editor.setRecipes(recipes_, curves_);
        for (const std::uint32_t id : toBake_) {
            const std::uint32_t index = indexOfRecipe(document_.recipes, id);
            if (index == none)
                continue;
            if (!containsSorted(sortedUnique(gone_), id))
                call_.reply.notes.push_back(
                    inQuotes(labelOf(document_.recipes[index])) +
                    " is baked, and follows nothing now; undo brings its recipe back");
            bake(id);
        }
    }

private:
    /// The model changes only where a ghost goes.
    void bake(std::uint32_t id) {
        Document next{.recipes = document_.recipes};
        bakeRecipe(next, id);
        if (std::ranges::all_of(document_.recipes, [&](const Recipe& each) {
                const std::uint32_t index = indexOfRecipe(next.recipes, each.id);
                return each.id == id || each.anchors.empty() ||
                       (index != none && !next.recipes[index].anchors.empty());
            }))
            call_.editor.setRecipes(next.recipes, document_.curves);
        else
            rearrange(call_.editor, [&](Document& document) { bakeRecipe(document, id); });
    }

    /// Those of the patches that the steps reshape, in rising order; nothing if they do more to the model.
    [[nodiscard]] std::optional<std::vector<PointId>> anchorsMovedBy(std::span<const Step> steps) const {
        std::vector<PointId> points;
        for (const Step& step : steps) {
            if (step.changesStructure() || step.names.size() > 0)
                return std::nullopt;
            for (const ListDiff<Vec3>::Entry& entry : step.points.swapped)
                points.push_back(static_cast<PointId>(entry.first));
        }
        std::vector<PointId> anchors;
        for (const PatchId id : call_.editor.topology().patchesAt(points))
            anchors.push_back(document_.model.faces[id].points[5]);
        return sortedUnique(std::move(anchors));
    }

    void judgeMoved(Recipe& recipe, const std::vector<PointId>& moved) {
        const auto anchor = std::ranges::find_if(recipe.anchors, [&](PointId point) {
            return !moved.empty() && point >= moved.front() && point <= moved.back() &&
                   containsSorted(moved, point);
        });
        if (anchor == recipe.anchors.end())
            return;
        const Model& shape = *recipe.shape.model;
        const auto k = static_cast<std::size_t>(anchor - recipe.anchors.begin());
        if (consumerOf(recipes_, recipe.id) == 0 && k < shape.size() &&
            document_.model.patch(call_.editor.topology().slotsOf(*anchor)[0] / 16) != shape.patch(k))
            toBake_.push_back(recipe.id);
        else
            judge(recipe);
    }

    /// A command may make a curve anew under its old name, or copy one with its id.
    void keepIds(const std::vector<Curve>& before) {
        for (const Curve& old : before) {
            auto heir = std::ranges::find(curves_, old.name, &Curve::name);
            heir = heir != curves_.end() ? heir : std::ranges::find(curves_, old.id, &Curve::id);
            for (auto curve = curves_.begin(); curve != curves_.end() && old.id > 0; ++curve)
                curve->id = curve == heir ? old.id : (curve->id == old.id ? 0 : curve->id);
        }
    }

    void judge(Recipe& recipe) {
        const Model& model = document_.model;
        const Topology& topology = call_.editor.topology();
        std::vector<PatchId> patches = patchesOfRecipe(topology, recipe);
        const auto cage = std::ranges::find(document_.cages, recipe.id, &Cage::recipe);
        std::vector<std::uint32_t> parts;
        if (cage != document_.cages.end()) {
            const auto [first, count] = patchesOfCage(model, *cage);
            patches.resize(count);
            std::iota(patches.begin(), patches.end(), static_cast<PatchId>(first));
        }
        parts.reserve(patches.size());
        for (const PatchId id : patches)
            parts.push_back(topology.partOf(id));
        std::vector<PatchId> whole;
        for (const std::uint32_t part : sortedUnique(std::move(parts)))
            whole.insert(whole.end(), topology.patchesOf(part).begin(), topology.patchesOf(part).end());
        const Model& shape = *recipe.shape.model;
        bool same = whole.size() == shape.size() && patches.size() == shape.size();
        bool alike = same;
        for (std::size_t k = 0; k < patches.size() && same; ++k) {
            const Face& face = model.faces[patches[k]];
            same = model.patch(patches[k]) == shape.patch(k);
            alike = alike && face.isPaintedLike(shape.faces[k]) && face.hidden == shape.faces[k].hidden &&
                    model.nameOf(patches[k]) == shape.nameOf(k);
        }
        const std::uint32_t consumer = consumerOf(recipes_, recipe.id);
        if (same) {
            if (!alike || cage != document_.cages.end())
                adoptPatches(model, recipe, patches);
            return;
        }
        if (whole.empty())
            gone_.push_back(recipe.id);
        if (consumer == 0 || whole.empty()) {
            toBake_.push_back(consumer == 0 ? recipe.id : consumer);
            return;
        }
        adoptPatches(model, recipe, sortedUnique(std::move(whole)));
        recipe.cage = cage != document_.cages.end()
                          ? std::optional(Cage{cage->vertices, cage->faces, cage->creases})
                          : std::nullopt;
        for (Recipe& follower : recipes_)
            follower.stale = follower.stale || std::ranges::count(follower.parts, recipe.id) > 0;
        if (!recipe.command.empty())
            toBake_.push_back(recipe.id);
    }

    Call& call_;
    const Document& document_;
    std::vector<Recipe> recipes_;
    std::vector<Curve> curves_;
    std::vector<std::uint32_t> toBake_;
    std::vector<std::uint32_t> gone_; ///< recipes none of whose patches is left
};

} // namespace

bool haveOneShape(Curve a, const Curve& b) {
    a.name = b.name;
    a.hidden = b.hidden;
    a.id = b.id;
    a.seat = b.seat;
    return a == b;
}

void watchRecipes(Call& call, const std::function<void()>& work) {
    Editor& editor = call.editor;
    const std::vector<Curve> curves = editor.document().curves;
    const std::vector<Sketch> sketches = editor.document().sketches;
    CurveFollowers followers(editor.document());
    const std::uint64_t revision = editor.revision();
    // A rewind brings back the recipes, but not the patches, that a preparation has replaced.
    const std::size_t steps = editor.isOnlyPrepared() ? 0 : editor.gestureSteps().size();
    work();
    if (editor.revision() == revision)
        return;
    Reconciler(call, curves, editor.gestureSteps().subspan(steps)).commit();
    reconcileSketches(call, sketches, curves);
    followers.follow(call, curves);
    if (!editor.recipeMode.deferred)
        followInputs(editor, call.reply, call.stage);
}

} // namespace loftsman
