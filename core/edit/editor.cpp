#include "core/edit/editor.hpp"

#include "core/base/parallel.hpp"
#include "core/body/true_face.hpp"
#include "core/curve/spline.hpp"
#include "core/document/meshes.hpp"
#include "core/edit/dimensions.hpp"
#include "core/solve/deform.hpp"
#include "core/surface/glide.hpp"
#include "core/surface/orientation.hpp"

#include <atomic>
#include <utility>

namespace loftsman {
namespace {

/// With fewer, the topology and the tree are both built before a second thread would have started.
constexpr std::size_t fewestSharedPatches = 300;

std::uint64_t nextRevision() {
    static std::atomic<std::uint64_t> last = 0;
    return ++last;
}

void addMove(Step& step, const Model& model, PointId point, const Vec3& offset) {
    const Vec3 moved = model.points[point] + offset;
    requireUsable(moved);
    if (moved != model.points[point])
        step.points.swapped.emplace_back(point, moved);
}

} // namespace

Editor::Editor(Document document)
    : document_(std::move(document)), topology_(document_.model), tree_(document_.model),
      revision_(nextRevision()) {}

Box Editor::bounds() const {
    Box box = fittedTree().bounds();
    for (const Curve& curve : document_.curves)
        box.add(toSpline(curve).hull());
    for (const ReferenceMesh& mesh : document_.meshes)
        box.add(boxOfMesh(mesh));
    // A cage reaches beyond its surface; a dense one hardly does.
    for (const Cage& cage : document_.cages) {
        if (cage.faces.size() <= 2000)
            box.add(boxOfCage(cage));
    }
    return box;
}

const std::vector<bool>& Editor::inward() {
    if (inward_.size() != model().size())
        inward_ = orient(model(), topology_).flip;
    return inward_;
}

const PatchTree& Editor::fittedTree() const {
    if (unfitted_)
        tree_.update(model(), std::exchange(unfitted_, nullptr)->patches);
    return tree_;
}

void Editor::workAhead() {
    static_cast<void>(fittedTree());
    static_cast<void>(inward());
    for (std::uint32_t cage = 0; cage < document_.cages.size(); ++cage)
        static_cast<void>(cageSurface(cage));
    for (const ReferenceMesh& mesh : document_.meshes)
        static_cast<void>(mesh.triangles->tree());
}

void Editor::toggleGlide(Step& step, const Gliding& to) {
    if (unfitted_ != to.glide)
        static_cast<void>(fittedTree());
    step.toggle(document_);
    modelRevision_ = revision_ = nextRevision();
    changes_.add({false, to.glide->patches});
    unfitted_ = to.glide;
    glide_ = to.glide;
    glideScale_ = to.scale;
}

Gliding Editor::gliding() const {
    return {glide_, glideScale_};
}

void Editor::toggle(Step& step) {
    if (step.points.size() + step.faces.size() > 0) {
        static_cast<void>(fittedTree());
        glide_.reset();
    }
    // As when a part is named or painted.
    const bool keepsPatches =
        step.points.size() == 0 && !step.faces.resizes() &&
        std::ranges::all_of(step.faces.swapped, [&](const ListDiff<Face>::Entry& entry) {
            return entry.second.points == model().faces[entry.first].points;
        });
    step.toggle(document_);
    revision_ = nextRevision();
    if (step.points.size() > 0 || step.faces.size() > 0)
        modelRevision_ = revision_;
    if (step.cages.size() > 0)
        surfaces_.clear();
    if (step.changesStructure()) {
        if (!keepsPatches) {
            parallelFor(2, model().size() < fewestSharedPatches ? 2 : 1, [&](std::size_t k) {
                k == 0 ? static_cast<void>(topology_ = Topology(model()))
                       : static_cast<void>(tree_ = PatchTree(model()));
            });
            inward_.clear();
        }
        supportUses_.clear();
        changes_.add({true, {}});
        lastPoints_.clear();
        lastMoved_ = {};
        return;
    }
    std::vector<PointId> points;
    points.reserve(step.points.swapped.size());
    for (const ListDiff<Vec3>::Entry& entry : step.points.swapped)
        points.push_back(static_cast<PointId>(entry.first));
    if (points != lastPoints_) {
        lastMoved_ = {false, topology_.patchesAt(points)};
        lastPoints_ = std::move(points);
    }
    tree_.update(model(), lastMoved_.patches);
    changes_.add(lastMoved_);
}

void Editor::perform(Step step) {
    if (step.size() > 0)
        toggle(gesture_.value().steps.emplace_back(std::move(step)));
}

Step Editor::stepOf(const Motion& motion) const {
    Step step;
    for (const auto& [point, offset] : motion)
        addMove(step, model(), point, offset);
    return step;
}

void Editor::moveParts(const Motion& motion, std::span<const PatchId> patches, const Affine& map) {
    Step step = stepOf(motion);
    if (step.size() == 0)
        return;
    if (supportUses_.size() != model().supports.size()) {
        supportUses_.assign(model().supports.size(), 0);
        for (const Face& face : model().faces) {
            if (face.support < supportUses_.size())
                ++supportUses_[face.support];
        }
    }
    std::size_t uses = 0;
    for (auto& [number, support] : transformedSupports(model(), patches, map)) {
        uses += supportUses_[number];
        step.supports.swapped.emplace_back(number, std::move(support));
    }
    if (uses == static_cast<std::size_t>(std::ranges::count_if(
                    patches, [&](PatchId id) { return model().supportOf(id) != nullptr; }))) {
        perform(std::move(step));
        return;
    }
    // They share some supports with a part that stays.
    editModel([&](Model& next) {
        transformSupports(next, patches, map);
        step.points.toggle(next.points);
    });
}

void Editor::glide(const Gliding& to, std::vector<std::pair<std::size_t, Support>> supports) {
    const Glide& way = *to.glide;
    if (to.scale * way.longestStep == Vec3(0))
        return;
    Step step;
    step.points.swapped.resize(way.points.size());
    Vec3 farthest(0);
    for (std::size_t k = 0; k < way.points.size(); ++k) {
        step.points.swapped[k] = {way.points[k], way.starts[k] + to.scale * way.steps[k]};
        farthest = glm::max(glm::abs(step.points.swapped[k].second), farthest);
    }
    requireUsable(to.scale);
    requireUsable(farthest);
    step.supports.swapped = std::move(supports);
    glideStep_ = gestureSteps().size();
    toggleGlide(gesture_.value().steps.emplace_back(std::move(step)), to);
    static_cast<void>(fittedTree());
}

std::uint32_t Editor::stepNumber() {
    if (fixedStep > 0 || step_ > 0)
        return fixedStep > 0 ? fixedStep : step_;
    step_ = lastStepIn(model());
    for (const Recipe& recipe : document_.recipes)
        step_ = std::max({step_, recipe.step, recipe.command.empty() ? lastStepIn(*recipe.shape.model) : 0});
    return ++step_;
}

void Editor::movePoints(const Motion& motion) {
    Step step = stepOf(motion);
    const auto isCaged = [&](const ListDiff<Vec3>::Entry& entry) {
        return cageWithPoint(static_cast<PointId>(entry.first)) != none;
    };
    if (std::ranges::any_of(step.points.swapped, isCaged)) {
        editModel([&](Model& next) { step.points.toggle(next.points); });
        return;
    }
    perform(std::move(step));
}

void Editor::editModel(const std::function<void(Model&)>& change) {
    // With room for a small addition, which would else copy all the points again.
    Model next;
    next.points.reserve(model().points.size() + model().points.size() / 16);
    next = model();
    change(next);
    if (next.supports.size() > model().supports.size())
        numberFaces(next, model().supports.size(), stepNumber());
    for (const Vec3& point : next.points)
        requireUsable(point);
    perform({.points = {model().points, next.points},
             .faces = {model().faces, next.faces},
             .names = {model().names, next.names},
             .cages = {document_.cages, cagesKeptBy(next)},
             .supports = {model().supports, next.supports}});
    // Joining, splitting and deleting leave points that no patch uses.
    std::erase_if(selection.points, [&](PointId point) { return topology_.slotsOf(point).empty(); });
}

void Editor::setRecipes(const std::vector<Recipe>& recipes, const std::vector<Curve>& curves) {
    perform({.curves = {document_.curves, curves}, .recipes = {document_.recipes, recipes}});
}

void Editor::editWhole(const std::function<void(Document&)>& change) {
    Document next = document_;
    change(next);
    perform({.points = {model().points, next.model.points},
             .faces = {model().faces, next.model.faces},
             .names = {model().names, next.model.names},
             .curves = {document_.curves, next.curves},
             .cages = {document_.cages, next.cages},
             .recipes = {document_.recipes, next.recipes},
             .supports = {model().supports, next.model.supports}});
}

void Editor::editRest(const std::function<void(Document&)>& change) {
    Document next{{},
                  document_.curves,
                  document_.pinned,
                  document_.settings,
                  document_.animation,
                  document_.camera,
                  {},
                  document_.unit,
                  {},
                  document_.pictures,
                  {},
                  document_.values,
                  document_.sketches,
                  document_.meshes,
                  document_.dimensions};
    change(next);
    requireValid(next.settings);
    requireValid(next.animation);
    for (const Curve& curve : next.curves)
        toSpline(curve);
    for (const Picture& picture : next.pictures)
        requireValid(picture);
    Step step{.curves = {document_.curves, next.curves},
              .pinned = {document_.pinned, next.pinned},
              .pictures = {document_.pictures, next.pictures},
              .values = {document_.values, next.values},
              .sketches = {document_.sketches, next.sketches},
              .meshes = {document_.meshes, next.meshes},
              .dimensions = {document_.dimensions, next.dimensions}};
    if (next.settings != document_.settings)
        step.settings = next.settings;
    if (next.animation != document_.animation)
        step.animation = next.animation;
    if (next.unit != document_.unit)
        step.unit.emplace(next.unit);
    perform(std::move(step));
    std::erase_if(selection.handles, [&](const CurveHandle& h) {
        return h.curve >= next.curves.size() || h.index >= next.curves[h.curve].points.size();
    });
}

void Editor::transact(const std::string& label, const std::function<void()>& work) {
    const bool own = !gesture_;
    if (own)
        beginGesture();
    const std::size_t steps = gesture_->steps.size();
    const bool prepared = isOnlyPrepared();
    const Selection before = selection;
    step_ = transactions_++ == 0 ? 0 : step_;
    try {
        if (transactions_ == 1 && !document_.dimensions.empty())
            withDimensionsFollowing(work);
        else
            work();
        --transactions_;
    } catch (...) {
        --transactions_;
        rollBackTo(prepared ? (own ? 0 : prepared_) : steps);
        selection = prepared_ > 0 ? selection : before;
        if (own)
            gesture_.reset();
        throw;
    }
    if (gesture_->steps.size() > (prepared ? prepared_ : steps))
        gesture_->label = label;
    if (own)
        endGesture();
}

void Editor::withDimensionsFollowing(const std::function<void()>& work) {
    const DimensionSeats seats(shape(), document_.dimensions);
    const std::uint64_t before = modelRevision_;
    work();
    if (modelRevision_ == before || document_.dimensions != seats.before())
        return;
    if (const std::vector<Dimension> moved = seats.on(shape()); moved != document_.dimensions)
        perform({.dimensions = {document_.dimensions, moved}});
}

void Editor::rollBackTo(std::size_t steps) {
    for (; gesture_->steps.size() > steps; gesture_->steps.pop_back()) {
        if (glide_ && glideScale_ != Vec3(0) && glideStep_ + 1 == gesture_->steps.size())
            toggleGlide(gesture_->steps.back(), {glide_});
        else
            toggle(gesture_->steps.back());
    }
    prepared_ = std::min(prepared_, steps);
}

bool Editor::undoPreparation() {
    if (prepared_ > 0 && isOnlyPrepared()) {
        rollBackTo(0);
        selection = gesture_->selection;
    }
    return gestureSteps().empty();
}

void Editor::beginGesture() {
    endGesture();
    gesture_ = Entry{{}, {}, selection};
}

std::shared_ptr<DragMemory> Editor::dragMemory() {
    return gestureSteps().empty() ? gestureMemory() : std::make_shared<DragMemory>();
}

std::shared_ptr<DragMemory> Editor::gestureMemory() {
    if (!gesture_)
        return std::make_shared<DragMemory>();
    if (!remembered_.memory)
        remembered_.memory = std::make_shared<DragMemory>();
    return remembered_.memory;
}

void Editor::rewindGesture() {
    if (!gesture_)
        return;
    rollBackTo(prepared_);
    selection = prepared_ > 0 ? Selection() : gesture_->selection;
}

void Editor::endGesture() {
    undoPreparation();
    prepared_ = 0;
    remembered_.memory.reset();
    glide_.reset();
    static_cast<void>(fittedTree());
    std::optional<Entry> entry = std::exchange(gesture_, std::nullopt);
    if (!entry || entry->steps.empty())
        return;
    compact(entry->steps);
    entry->id = revision_ = nextRevision();
    history_.resize(done_++);
    history_.push_back(std::move(*entry));
}

void Editor::cancelGesture() {
    prepared_ = 0;
    rewindGesture();
    gesture_.reset();
    glide_.reset();
    static_cast<void>(fittedTree());
}

void Editor::cross(Entry& entry, bool backwards) {
    for (std::size_t k = 0; k < entry.steps.size(); ++k)
        toggle(entry.steps[backwards ? entry.steps.size() - 1 - k : k]);
    std::swap(selection, entry.selection);
}

void Editor::undo() {
    endGesture();
    if (done_ == 0)
        throw Error("there is nothing to undo");
    cross(history_[--done_], true);
}

void Editor::redo() {
    endGesture();
    if (done_ == history_.size())
        throw Error("there is nothing to redo");
    cross(history_[done_++], false);
}

Changes Editor::takeChanges() {
    static_cast<void>(fittedTree());
    return std::exchange(changes_, {});
}

} // namespace loftsman
