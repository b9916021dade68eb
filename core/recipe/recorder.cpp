#include "core/recipe/recorder.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/edge_names.hpp"
#include "core/body/face_marks.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipes.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/recipe/edge_inputs.hpp"
#include "core/recipe/follow.hpp"
#include "core/recipe/followers.hpp"
#include "core/recipe/pieces.hpp"
#include "core/recipe/recording.hpp"
#include "core/recipe/sketches.hpp"
#include "core/recipe/steps.hpp"
#include "core/script/expression.hpp"
#include "core/script/inputs.hpp"
#include "core/surface/patch_box.hpp"

#include <fmt/core.h>

#include <numeric>
#include <set>

namespace loftsman {
namespace {

/// In degrees. Of the sides of patches that are selected for a fillet, those that are sharper are marked.
constexpr double leastMarkedAngle = 2;

/// What a command is about to take.
struct Taken {
    std::vector<std::uint32_t> curves; ///< `none` for edges
    std::vector<EdgeInput> chains;     ///< those, if all can be found again
    std::vector<std::vector<PatchId>> parts;
    std::vector<bool> borrowed; ///< for each of those
    std::vector<PatchId> selected;
    std::vector<SideId> sides;
    std::vector<PatchId> faces; ///< of parts that are not selected whole
    bool addsToParts = false;   ///< its result is the parts of its chains, and what it adds
};

/// The parts that hold the selected edges. If only some patches are selected for sharp edges, theirs are
/// taken.
void takeEdges(const Call& call, Declaration::Takes takes, Taken& taken) {
    const Editor& editor = call.editor;
    const Topology& topology = editor.topology();
    taken.sides = editor.selection.sides;
    std::vector<PatchId> owners = taken.sides.empty() ? call.patchesOrAll() : std::vector<PatchId>();
    for (const SideId side : taken.sides)
        owners.push_back(patchOfSide(side));
    if (takes == Declaration::OpenEdges)
        std::erase_if(owners, [&](PatchId id) { return topology.isClosed(topology.partOf(id)); });
    taken.selected = wholeSolids(editor, owners);
    const bool some =
        takes == Declaration::SharpEdges && taken.sides.empty() && owners.size() < taken.selected.size();
    for (std::size_t k = 0; k < 4 * owners.size() && some; ++k) {
        const SideId side = 4 * owners[k / 4] + k % 4;
        if (topology.across(side) != none &&
            seamDegrees(editor.model(), topology, topology.edgeOf(side)) > leastMarkedAngle)
            taken.sides.push_back(side);
    }
}

void takeFaces(const Editor& editor, Taken& taken) {
    taken.selected = wholeSolids(editor, editor.selection.patches);
    if (editor.selection.patches.size() < taken.selected.size())
        taken.faces = editor.selection.patches;
}

/// The same sides in the patches of these groups, taken one after another.
std::vector<SideId> sidesWithin(const std::vector<PatchId>& patches, std::span<const SideId> sides) {
    std::vector<SideId> within;
    for (const SideId side : sides) {
        if (const auto found = std::ranges::find(patches, patchOfSide(side)); found != patches.end())
            within.push_back(4 * static_cast<SideId>(found - patches.begin()) + side % 4);
    }
    return within;
}

std::vector<PatchId> oneAfterAnother(const std::vector<std::vector<PatchId>>& groups) {
    std::vector<PatchId> patches;
    for (const std::vector<PatchId>& group : groups)
        patches.insert(patches.end(), group.begin(), group.end());
    return patches;
}

/// Takes the parts whose edges are among the curves. A command that works on a part can have only its edges.
void takeChains(const Editor& editor, std::vector<CurveSource> sources, Taken& taken) {
    std::vector<std::vector<PatchId>> parts = taken.parts;
    for (const CurveSource& source : sources) {
        if (!source.sides.empty() && taken.parts.empty() &&
            sidesWithin(oneAfterAnother(parts), source.sides).empty())
            parts.push_back(wholeSolids(editor, std::array{patchOfSide(source.sides[0])}));
    }
    const std::vector<PatchId> patches = oneAfterAnother(parts);
    const Model inputs = extracted(editor.model(), patches);
    std::vector<EdgeInput> chains;
    for (std::uint32_t k = 0; k < sources.size(); ++k) {
        if (sources[k].curve != none)
            continue;
        sources[k].sides = sidesWithin(patches, sources[k].sides);
        const std::optional<EdgeInput> chain = edgeInputOf(inputs, sources[k], k);
        if (!chain || chain->edges.empty())
            return;
        chains.push_back(*chain);
    }
    std::erase(taken.curves, none);
    taken.addsToParts = taken.parts.empty();
    taken.chains = std::move(chains);
    taken.parts = std::move(parts);
    taken.borrowed.resize(taken.parts.size());
}

/// The patches of each recipe, if these are all of several; otherwise all as one.
std::vector<std::vector<PatchId>> byRecipes(const Editor& editor, const std::vector<PatchId>& patches) {
    std::vector<std::vector<PatchId>> each;
    std::size_t count = 0;
    for (const Recipe& recipe : editor.document().recipes) {
        std::vector<PatchId> own = patchesOfRecipe(editor.topology(), recipe);
        if (!own.empty() && std::ranges::includes(patches, own))
            count += each.emplace_back(std::move(own)).size();
    }
    return count == patches.size() ? each : std::vector<std::vector<PatchId>>{patches};
}

Taken takenBy(const Call& call, const Given& given) {
    const Editor& editor = call.editor;
    const Declaration& form = given.declaration();
    Taken taken;
    std::vector<CurveSource> sources;
    for (const Parameter& parameter : form.parameters) {
        if (parameter.type == Parameter::Curves)
            std::ranges::move(curvesOf(editor, given), std::back_inserter(sources));
        for (const std::string& word : given.words(parameter.name)) {
            if (parameter.type == Parameter::Curve)
                sources.push_back(parameter.isOption() ? curvesNamed(editor, word)[0]
                                                       : CurveSource{.curve = curveNamed(editor, word)});
            if (parameter.type != Parameter::Part)
                continue;
            const std::vector<PatchId> patches = patchesNamed(editor, word);
            if (form.has(Declaration::AnyOrder) && parameter.most > 1 && editor.hasTrueFaces())
                std::ranges::move(byRecipes(editor, patches), std::back_inserter(taken.parts));
            else
                taken.parts.push_back(patches);
            taken.borrowed.resize(taken.parts.size(), parameter.borrowed);
        }
    }
    std::ranges::transform(sources, std::back_inserter(taken.curves), &CurveSource::curve);
    if (std::ranges::count(taken.curves, none) > 0 && form.has(Declaration::HasRecipe) &&
        editor.hasTrueFaces())
        takeChains(editor, std::move(sources), taken);
    else if (form.takes == Declaration::OpenEdges || form.takes == Declaration::SharpEdges)
        takeEdges(call, form.takes, taken);
    else if (form.takes == Declaration::Faces)
        takeFaces(editor, taken);
    else if (form.takes == Declaration::PartsOrAll)
        taken.selected = call.patchesOrAll();
    else if (form.takes != Declaration::Nothing)
        taken.selected = editor.selection.patches;
    return taken;
}

/// Such a curve follows its values, and would move twice if it followed a face too.
bool isPlacedByValues(const Given& given) {
    return std::ranges::any_of(given.declaration().parameters, [&](const Parameter& parameter) {
        std::vector<NamedValue> used;
        for (const std::string& word :
             parameter.type == Parameter::Point ? given.words(parameter.name) : std::vector<std::string>()) {
            for (const std::string& coordinate : coordinatesOf(word))
                static_cast<void>(evaluate(coordinate, given.values(), &used));
        }
        return !used.empty();
    });
}

/// Makes the recipe of a command: it is built before the command runs, and told when it has.
class Recorder {
public:
    Recorder(Call& call, const Given& given, Taken taken)
        : form_(given.declaration()), given_(given), call_(call), editor_(call.editor),
          taken_(std::move(taken)), size_(editor_.model().size()),
          moves_(form_.takes == Declaration::MovedParts),
          copies_(form_.takes == Declaration::Parts && form_.has(Declaration::Borrows)) {
        if (!moves_ ||
            (!editor_.document().recipes.empty() && editor_.document().settings.symmetry == Symmetry::Off))
            readSelection();
        if (!taken_.parts.empty() || (!groups_.empty() && !moves_ && !copies_))
            before_ = editor_.document();
    }

    /// Returns whether there is a recipe.
    bool record() {
        if (std::ranges::count(taken_.curves, none) > 0 ||
            (form_.takes != Declaration::Nothing && groups_.empty()))
            return false;
        Document next{.curves = editor_.document().curves, .recipes = editor_.document().recipes};
        Recipe recipe{.command = std::string(form_.name()),
                      .arguments = given_.kept(),
                      .marks = marks_,
                      .values = given_.values(),
                      .version = editor_.version,
                      .step = moves_ ? 0 : editor_.stepNumber(),
                      .edges = edges_,
                      .chains = taken_.chains};
        for (const std::uint32_t index : taken_.curves) {
            next.curves[index].id = next.curves[index].id > 0 ? next.curves[index].id : freeIdIn(next.curves);
            recipe.curves.push_back(next.curves[index].id);
        }
        for (std::size_t k = 0; k < groups_.size() && (moves_ || copies_); ++k)
            moves_ ? addTransform(next, recipe, owners_[k], groups_[k])
                   : addCopy(next, recipe, owners_[k], groups_[k]);
        if (!moves_ && !copies_)
            add(next, std::move(recipe));
        editor_.setRecipes(next.recipes, next.curves);
        return true;
    }

private:
    void readSelection() {
        std::vector<PatchId> patches = taken_.selected;
        for (const Recipe& recipe : editor_.document().recipes) {
            if (recipe.anchors.size() > patches.size() && form_.takes != Declaration::PartsOrAll)
                continue;
            const std::vector<PatchId> owned = patchesOfRecipe(editor_.topology(), recipe);
            const bool whole = !owned.empty() && std::ranges::includes(patches, owned);
            // Some patches of a result cannot be found again once it has changed.
            if (!whole && form_.takes == Declaration::PartsOrAll &&
                std::ranges::any_of(owned, [&](PatchId id) { return containsSorted(patches, id); })) {
                call_.reply.notes.push_back("what is made of only some patches of " +
                                            inQuotes(labelOf(recipe)) + " does not follow its recipe");
                groups_.clear();
                return;
            }
            if (!whole || ((moves_ || copies_) && recipe.command.empty()) ||
                (moves_ && (hasPins(owned) || losesCurves(recipe))))
                continue;
            groups_.push_back(owned);
            owners_.push_back(recipe.id);
            std::erase_if(patches, [&](PatchId id) { return containsSorted(owned, id); });
        }
        if (!patches.empty() && !moves_ && !copies_)
            groups_.push_back(patches);
        if (groups_.empty())
            return;
        if (groups_.size() != 1 || !patches.empty() || !editor_.selection.curves.empty())
            centre_ = selectedBox(editor_).centre();
        if ((editor_.hasTrueFaces() && !taken_.sides.empty()) || !taken_.faces.empty()) {
            markEdges();
            return;
        }
        Box box;
        for (const std::vector<PatchId>& group : groups_)
            box.add(boxOfPatches(editor_.model(), group));
        for (const SideId side : taken_.sides)
            marks_.push_back((pointAt(sideCurve(editor_.model(), side), 0.5) - box.min) /
                             glm::max(box.max - box.min, 1e-100));
    }

    /// In the parts as they will stand when the step is run again.
    void markEdges() {
        const std::vector<PatchId> patches = oneAfterAnother(groups_);
        const std::vector<SideId> sides = sidesWithin(patches, taken_.sides);
        std::vector<PatchId> faces;
        for (PatchId id = 0; id < patches.size(); ++id) {
            if (containsSorted(taken_.faces, patches[id]))
                faces.push_back(id);
        }
        const Model part = extracted(editor_.model(), patches);
        edges_ = faces.empty() ? namesOfEdges(part, sides) : namesOfFaces(part, faces);
    }

    [[nodiscard]] bool hasPins(const std::vector<PatchId>& patches) const {
        const std::vector<PointId>& pinned = editor_.document().pinned;
        return !pinned.empty() &&
               std::ranges::any_of(pointsOf(editor_.model(), {.patches = patches}),
                                   [&](PointId point) { return containsSorted(pinned, point); });
    }

    /// Whether curves that it follows are moved with it, so that it would move twice.
    [[nodiscard]] bool losesCurves(const Recipe& recipe) const {
        std::set<std::uint32_t> seen;
        return losesCurves(recipe, seen);
    }
    bool losesCurves(const Recipe& recipe, std::set<std::uint32_t>& seen) const {
        const Document& document = editor_.document();
        return std::ranges::any_of(handlesOf(document, editor_.selection),
                                   [&](const CurveHandle& h) {
                                       return std::ranges::count(recipe.curves, document.curves[h.curve].id) >
                                              0;
                                   }) ||
               std::ranges::any_of(recipe.parts, [&](std::uint32_t id) {
                   return seen.insert(id).second &&
                          losesCurves(document.recipes[indexOfRecipe(document.recipes, id)], seen);
               });
    }

    void add(Document& next, Recipe recipe) const {
        const bool inPlace = form_.takes == Declaration::OpenEdges ||
                             form_.takes == Declaration::PartsOrAll || taken_.addsToParts;
        std::vector<PatchId> made(inPlace ? editor_.model().size() - size_ : 0);
        std::iota(made.begin(), made.end(), static_cast<PatchId>(size_));
        for (const std::vector<PatchId>& patches : groups_.empty() ? taken_.parts : groups_) {
            const std::size_t known = next.recipes.size();
            const std::uint32_t id = sourceOfPatches(next, before_, patches);
            if (editor_.hasTrueFaces() && next.recipes.size() > known &&
                std::ranges::any_of(patchesOfRecipes(before_), [&](const std::vector<PatchId>& own) {
                    return !own.empty() && std::ranges::includes(patches, own);
                }))
                call_.reply.warnings.push_back(fmt::format(
                    "the parts named {} are taken as they are now, and no longer follow their recipes; "
                    "give each a name of its own",
                    inQuotes(before_.model.nameOf(patches[0]))));
            // A plain part that is left in the model is kept as it is now.
            if (groups_.empty() && taken_.borrowed[recipe.parts.size()] && next.recipes.size() == known)
                recipe.borrowed.push_back(id);
            else if (consumerOf(next.recipes, id) != 0)
                throw Error(
                    "a source is part of what was made from it, and cannot be used again; bake that first");
            else
                next.recipes[indexOfRecipe(next.recipes, id)].anchors.clear();
            recipe.parts.push_back(id);
            made.insert(made.end(), patches.begin(), patches.end());
        }
        adoptPatches(editor_.model(), recipe,
                     inPlace ? sortedUnique(std::move(made)) : editor_.selection.patches);
        recipe.id = freeIdIn(next.recipes);
        next.recipes.push_back(std::move(recipe));
    }

    /// The copies are the first new patches, in the order of their originals.
    void addCopy(Document& next, Recipe recipe, std::uint32_t id, const std::vector<PatchId>& patches) const {
        std::vector<PatchId> made;
        for (auto copy = static_cast<PatchId>(size_); const PatchId original : taken_.selected) {
            if (copy == editor_.model().size() ||
                editor_.model().patch(copy) != editor_.model().patch(original))
                continue;
            if (containsSorted(patches, original))
                made.push_back(copy);
            ++copy;
        }
        recipe.id = freeIdIn(next.recipes);
        recipe.parts = recipe.borrowed = {id};
        adoptPatches(editor_.model(), recipe, made);
        next.recipes.push_back(std::move(recipe));
    }

    void addTransform(Document& next, Recipe recipe, std::uint32_t id,
                      const std::vector<PatchId>& patches) const {
        Recipe& input = next.recipes[indexOfRecipe(next.recipes, id)];
        const std::uint32_t consumer = consumerOf(next.recipes, id);
        if (form_.has(Declaration::AddsUp) && input.command == recipe.command && input.failure.empty() &&
            input.values.empty() && recipe.values.empty() && !isBorrowed(next.recipes, id)) {
            const Parameter& offset = *form_.parameterOf(Parameter::Offset);
            const Vec3 sum =
                givenOf(form_, input.arguments, {}).vector(offset.name) + given_.vector(offset.name);
            setArgument(input.arguments, offset, Arguments(asWords(sum)).rest());
            adoptPatches(editor_.model(), input, patches);
        } else {
            // Left to itself, each part would turn about its own centre.
            if (const Parameter* pivot = form_.parameterOf(Parameter::Point);
                centre_ && pivot != nullptr && !given_.has(pivot->name))
                setArgument(recipe.arguments, *pivot, Arguments(asWords(*centre_)).rest());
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

    const Declaration& form_;
    const Given& given_;
    Call& call_;
    Editor& editor_;
    Taken taken_;
    std::size_t size_;
    bool moves_;
    bool copies_;
    Document before_;
    std::vector<std::vector<PatchId>> groups_; ///< the selected parts, each a recipe's own or else plain
    std::vector<std::uint32_t> owners_;        ///< the recipes of those that have one, which come first
    std::vector<Vec3> marks_;
    std::vector<EdgeName> edges_;
    std::optional<Vec3> centre_; ///< of the selection, if that is more than one group
};

/// Curves can follow other curves, and parts that have recipes. Returns whether these do.
bool recordCurves(Editor& editor, const Given& given, std::size_t first, const Taken& taken) {
    std::vector<std::uint32_t> parts;
    for (const std::vector<PatchId>& patches : taken.parts) {
        for (const Recipe& recipe : editor.document().recipes) {
            if (patchesOfRecipe(editor.topology(), recipe) == patches)
                parts.push_back(recipe.id);
        }
    }
    if (parts.size() < taken.parts.size() || std::ranges::count(taken.curves, none) > 0)
        return false;
    recordSketch(editor, given, taken.curves.empty() ? 0 : first, taken.curves, std::move(parts));
    return true;
}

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

void runRecorded(Call& call, const Given& given) {
    Editor& editor = call.editor;
    const Declaration& form = given.declaration();
    const bool on = editor.recipeMode.on;
    const bool hasRecipe =
        on && form.has(Declaration::HasRecipe) && (mayBorrow(editor) || !form.has(Declaration::Borrows));
    const bool hasSketch = on && (form.has(Declaration::HasSketch) ||
                                  (form.has(Declaration::SketchForValues) && !given.values().empty()));
    const std::size_t curves = editor.document().curves.size();
    const Taken taken =
        hasRecipe || hasSketch || (on && form.takes == Declaration::Parts) ? takenBy(call, given) : Taken();
    // An image of some parts would be wrong without pieces, in any version.
    if (mayBorrow(editor) || form.takes == Declaration::PartsOrAll) {
        separatePieces(editor, taken.selected);
        for (const std::vector<PatchId>& patches : taken.parts)
            separatePieces(editor, patches);
    }
    bool kept = false;
    const std::uint64_t revision = editor.revision();
    const auto work = [&] {
        std::optional<Recorder> recorder;
        if (hasRecipe)
            recorder.emplace(call, given, taken);
        form.run(call, given);
        if (recorder && editor.revision() != revision)
            kept = recorder->record();
        if (hasSketch)
            kept = recordCurves(editor, given, curves, taken);
        if (on && editor.hasTrueFaces() && form.has(Declaration::HasSketch | Declaration::SketchForValues) &&
            taken.curves.empty() && taken.parts.empty() && !isPlacedByValues(given))
            seatCurves(editor, curves);
    };
    if (hasRecipe || !editor.document().recipes.empty() || !editor.document().sketches.empty())
        watchRecipes(call, work);
    else
        work();
    if (on && !kept && !given.values().empty() && editor.revision() != revision)
        call.reply.notes.push_back(
            fmt::format("this has no recipe, and will not follow {}", inQuotes(given.values()[0].name)));
    else if (hasRecipe && editor.hasTrueFaces() && std::ranges::count(taken.curves, none) > 0)
        call.reply.notes.emplace_back(
            "this has no recipe, since it is made from an edge that cannot be found again");
}

} // namespace loftsman
