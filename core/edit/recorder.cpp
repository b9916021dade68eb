#include "core/edit/recorder.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/document/recipe_words.hpp"
#include "core/document/recipes.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/edit/follow.hpp"
#include "core/edit/parts.hpp"

#include <fmt/core.h>

#include <numeric>
#include <set>

namespace loftsman {
namespace {

template <class Item>
std::uint32_t freeIdIn(const std::vector<Item>& items) {
    return items.empty() ? 1 : std::ranges::max_element(items, {}, &Item::id)->id + 1;
}

bool haveOneShape(Curve a, const Curve& b) {
    a.name = b.name;
    a.hidden = b.hidden;
    a.id = b.id;
    return a == b;
}

bool isTransform(std::string_view command) {
    return command == "move" || command == "rotate" || command == "scale";
}

/// Makes the recipe of a command that has just run.
class Recorder {
public:
    Recorder(const RecipeKind& kind, Call& call)
        : kind_(kind), call_(call), editor_(call.editor), words_(call.args.rest()) {
        if (kind.inputs == RecipeKind::SelectedParts)
            readSelection();
        if (kind.inputs == RecipeKind::NamedParts || (!groups_.empty() && !isTransform(kind.command)))
            before_ = editor_.document();
        size_ = editor_.model().size();
    }

    void record() {
        for (const std::string& word : call_.used.words) {
            if (const auto found = std::ranges::find(words_, word); found != words_.end())
                words_.erase(found);
        }
        if (std::ranges::count(call_.used.curves, none) > 0 ||
            (kind_.inputs == RecipeKind::SelectedParts && groups_.empty()) ||
            (kind_.command == "add" && std::ranges::count(words_, "cage") > 0))
            return;
        Document next{.curves = editor_.document().curves, .recipes = editor_.document().recipes};
        Recipe recipe{.command = std::string(kind_.command),
                      .arguments = argumentsOf(kind_, words_),
                      .marks = marks_,
                      .spared = spared_};
        for (const std::uint32_t index : call_.used.curves) {
            next.curves[index].id = next.curves[index].id > 0 ? next.curves[index].id : freeIdIn(next.curves);
            recipe.curves.push_back(next.curves[index].id);
        }
        if (isTransform(kind_.command)) {
            for (std::size_t k = 0; k < groups_.size(); ++k)
                addTransform(next, recipe, owners_[k], groups_[k]);
        } else {
            add(next, std::move(recipe));
        }
        editor_.setRecipes(next.recipes, next.curves);
    }

private:
    void readSelection() {
        const Document& document = editor_.document();
        const Selection& selection = editor_.selection;
        if (isTransform(kind_.command) &&
            (document.recipes.empty() || document.settings.symmetry != Symmetry::Off))
            return;
        std::vector<PatchId> patches = selection.patches;
        std::vector<SideId> sides =
            isTransform(kind_.command) || kind_.command == "mirror" ? std::vector<SideId>() : selection.sides;
        if (kind_.command == "fillet" || kind_.command == "cap")
            patches = wholeParts(sides);
        else if (kind_.command == "mirror" && patches.empty())
            patches = call_.patchesOrAll();
        const std::vector<PatchId> selected = patches;
        if (kind_.command == "mirror" && !widenToRecipes(patches))
            return;
        for (const Recipe& recipe : document.recipes) {
            if (recipe.anchors.size() > patches.size())
                continue;
            const std::vector<PatchId> owned = patchesOfRecipe(editor_.topology(), recipe);
            if (owned.empty() || !std::ranges::includes(patches, owned) ||
                (isTransform(kind_.command) &&
                 (hasPins(owned) || recipe.command.empty() || losesCurves(recipe))))
                continue;
            groups_.push_back(owned);
            owners_.push_back(recipe.id);
            std::erase_if(patches, [&](PatchId id) { return containsSorted(owned, id); });
        }
        if (!patches.empty() && !isTransform(kind_.command))
            groups_.push_back(patches);
        if (groups_.empty())
            return;
        findSpared(selected);
        if (groups_.size() != 1 || !patches.empty() || !selection.curves.empty())
            centre_ = selectedBox(editor_).centre();
        Box box;
        for (const std::vector<PatchId>& group : groups_) {
            for (const PatchId id : group)
                box.add(boxAround(editor_.model().patch(id)));
        }
        for (const SideId side : sides)
            marks_.push_back((pointAt(sideCurve(editor_.model(), side), 0.5) - box.min) /
                             glm::max(box.max - box.min, 1e-100));
    }

    /// A recipe's result is one input, even if only some of its parts are selected. Returns false if only
    /// some patches of one are, since those cannot be found again once it has changed.
    bool widenToRecipes(std::vector<PatchId>& patches) const {
        const Topology& topology = editor_.topology();
        const std::vector<PatchId> selected = patches;
        const auto isSelected = [&](PatchId id) { return containsSorted(selected, id); };
        for (const Recipe& recipe : editor_.document().recipes) {
            const std::vector<PatchId> owned = patchesOfRecipe(topology, recipe);
            if (std::ranges::none_of(owned, isSelected))
                continue;
            if (std::ranges::any_of(owned, [&](PatchId id) {
                    return isSelected(id) != isSelected(topology.patchesOf(topology.partOf(id))[0]);
                })) {
                call_.reply.notes.push_back("the image of some patches of " + inQuotes(labelOf(recipe)) +
                                            " does not follow its recipe; mirror whole parts for that");
                return false;
            }
            patches.insert(patches.end(), owned.begin(), owned.end());
        }
        patches = sortedUnique(std::move(patches));
        return true;
    }

    void findSpared(const std::vector<PatchId>& selected) {
        std::set<std::uint32_t> seen;
        for (std::size_t k = 0; k < owners_.size(); ++k) {
            for (const PatchId id : groups_[k]) {
                if (seen.insert(editor_.topology().partOf(id)).second && !containsSorted(selected, id))
                    spared_.push_back(static_cast<std::uint32_t>(seen.size() - 1));
            }
        }
    }

    [[nodiscard]] bool hasPins(const std::vector<PatchId>& patches) const {
        const std::vector<PointId>& pinned = editor_.document().pinned;
        return !pinned.empty() &&
               std::ranges::any_of(pointsOf(editor_.model(), {.patches = patches}),
                                   [&](PointId point) { return containsSorted(pinned, point); });
    }

    /// The parts that a fillet or a cap works on. If only some patches of those are selected for a fillet,
    /// their sharp sides are added to `sides`.
    std::vector<PatchId> wholeParts(std::vector<SideId>& sides) const {
        const Topology& topology = editor_.topology();
        std::vector<PatchId> owners = sides.empty() ? call_.patchesOrAll() : std::vector<PatchId>();
        for (const SideId side : sides)
            owners.push_back(patchOfSide(side));
        if (kind_.command == "cap")
            std::erase_if(owners, [&](PatchId id) { return topology.isClosed(topology.partOf(id)); });
        std::vector<PatchId> whole = wholeSolids(editor_, owners);
        const bool some = kind_.command == "fillet" && sides.empty() && owners.size() < whole.size();
        for (std::size_t k = 0; k < 4 * owners.size() && some; ++k) {
            const SideId side = 4 * owners[k / 4] + k % 4;
            if (topology.across(side) != none &&
                seamDegrees(editor_.model(), topology, topology.edgeOf(side)) > 2)
                sides.push_back(side);
        }
        return whole;
    }

    /// Whether curves that it follows are moved with it, so that it would move twice.
    [[nodiscard]] bool losesCurves(const Recipe& recipe) const {
        const Document& document = editor_.document();
        return std::ranges::any_of(handlesOf(document, editor_.selection),
                                   [&](const CurveHandle& h) {
                                       return std::ranges::count(recipe.curves, document.curves[h.curve].id) >
                                              0;
                                   }) ||
               std::ranges::any_of(recipe.parts, [&](std::uint32_t id) {
                   return losesCurves(document.recipes[indexOfRecipe(document.recipes, id)]);
               });
    }

    void add(Document& next, Recipe recipe) const {
        const bool inPlace = kind_.command == "cap" || kind_.command == "mirror";
        std::vector<PatchId> made(inPlace ? editor_.model().size() - size_ : 0);
        std::iota(made.begin(), made.end(), static_cast<PatchId>(size_));
        for (const std::vector<PatchId>& patches : groups_.empty() ? call_.used.parts : groups_) {
            const std::uint32_t id = sourceOfPatches(next, before_, patches);
            if (consumerOf(next.recipes, id) != 0)
                throw Error(
                    "a source is part of what was made from it, and cannot be used again; bake that first");
            next.recipes[indexOfRecipe(next.recipes, id)].anchors.clear();
            recipe.parts.push_back(id);
            made.insert(made.end(), patches.begin(), patches.end());
        }
        adoptPatches(editor_.model(), recipe,
                     inPlace ? sortedUnique(std::move(made)) : editor_.selection.patches);
        recipe.id = freeIdIn(next.recipes);
        next.recipes.push_back(std::move(recipe));
    }

    void addTransform(Document& next, Recipe recipe, std::uint32_t id,
                      const std::vector<PatchId>& patches) const {
        Recipe& input = next.recipes[indexOfRecipe(next.recipes, id)];
        const std::uint32_t consumer = consumerOf(next.recipes, id);
        if (recipe.command == "move" && input.command == "move" && input.failure.empty()) {
            for (std::size_t k = 0; k < 3; ++k) {
                std::string& word = input.arguments[0].words.at(k);
                word = fmt::format("{}", parseNumber(word) + parseNumber(recipe.arguments[0].words[k]));
            }
            adoptPatches(editor_.model(), input, patches);
        } else {
            if (centre_ && recipe.command != "move" && std::ranges::count(words_, "--about") == 0)
                recipe.arguments.push_back({"about", Arguments(asWords(*centre_)).rest()});
            input.anchors.clear();
            recipe.id = freeIdIn(next.recipes);
            if (consumer != 0)
                std::ranges::replace(next.recipes[indexOfRecipe(next.recipes, consumer)].parts, id,
                                     recipe.id);
            recipe.parts = {id};
            adoptPatches(editor_.model(), recipe, patches);
            next.recipes.push_back(std::move(recipe));
        }
        if (consumer != 0)
            next.recipes[indexOfRecipe(next.recipes, consumer)].stale = true;
    }

    const RecipeKind& kind_;
    Call& call_;
    Editor& editor_;
    std::vector<std::string> words_;
    Document before_;
    std::size_t size_ = 0;
    std::vector<std::vector<PatchId>> groups_; ///< the selected parts, each a recipe's own or else plain
    std::vector<std::uint32_t> owners_;        ///< the recipes of those that have one, which come first
    std::vector<Vec3> marks_;
    std::vector<std::uint32_t> spared_;
    std::optional<Vec3> centre_; ///< of the selection, if that is more than one group
};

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
                return each.id == id || each.anchors.empty() || indexOfRecipe(next.recipes, each.id) != none;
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
            alike = alike && face.colour == shape.faces[k].colour && face.hidden == shape.faces[k].hidden &&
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
        recipes_[indexOfRecipe(recipes_, consumer)].stale = true;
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

std::uint32_t sourceOfPatches(Document& document, const Document& from, const std::vector<PatchId>& patches) {
    const std::vector<std::vector<PatchId>> owned = patchesOfRecipes(from);
    if (const auto found = std::ranges::find(owned, patches); found != owned.end())
        return from.recipes[static_cast<std::size_t>(found - owned.begin())].id;
    Recipe source{.id = freeIdIn(document.recipes)};
    adoptPatches(from.model, source, patches);
    for (const Cage& cage : from.cages) {
        if (patchesOfCage(from.model, cage) ==
            std::pair<std::size_t, std::size_t>(patches[0], patches.size()))
            source.cage = Cage{cage.vertices, cage.faces, cage.creases};
    }
    document.recipes.push_back(std::move(source));
    return document.recipes.back().id;
}

void runWithRecipes(const Command& command, Call& call) {
    Editor& editor = call.editor;
    const RecipeKind* kind = editor.recipeMode.on ? recipeKindOf(command.name) : nullptr;
    if (kind == nullptr && editor.document().recipes.empty()) {
        command.run(call);
        return;
    }
    const std::vector<Curve> curves = editor.document().curves;
    const std::uint64_t revision = editor.revision();
    const std::size_t steps = editor.gestureSteps().size();
    std::optional<Recorder> recorder = kind != nullptr ? std::optional(Recorder(*kind, call)) : std::nullopt;
    command.run(call);
    call.args.requireEnd();
    if (editor.revision() == revision)
        return;
    if (recorder)
        recorder->record();
    Reconciler(call, curves, editor.gestureSteps().subspan(steps)).commit();
    if (!editor.recipeMode.deferred)
        followInputs(editor, call.reply, call.stage);
}

} // namespace loftsman
