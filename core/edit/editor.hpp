#pragma once

#include "core/edit/selection.hpp"
#include "core/edit/step.hpp"
#include "core/solve/constraints.hpp"
#include "core/surface/shape.hpp"

#include <functional>
#include <memory>

namespace loftsman {

class CageSurface;
struct DragMemory;
struct Affine;
struct EditedCage;
struct Glide;
struct Gliding;

/// A document with its selection and its history. Edits come through core/commands/commands.hpp.
class Editor {
public:
    explicit Editor(Document document = {});

    [[nodiscard]] const Document& document() const { return document_; }
    [[nodiscard]] const Model& model() const { return document_.model; }
    [[nodiscard]] const Topology& topology() const { return topology_; }
    [[nodiscard]] Shape shape() const { return {document_.model, topology_, fittedTree()}; }
    /// The box around the patches, the curves and the meshes.
    [[nodiscard]] Box bounds() const;
    /// For each patch, whether it faces against its part.
    [[nodiscard]] const std::vector<bool>& inward();

    /// Works out now what would else be worked out when it is first asked for.
    void workAhead();

    [[nodiscard]] const CageSurface& cageSurface(std::uint32_t cage) const;
    [[nodiscard]] PatchId firstPatchOf(std::uint32_t cage) const;
    /// The cage that a patch is of, or `none`.
    [[nodiscard]] std::uint32_t cageOf(PatchId patch) const {
        return cageWithPoint(model().faces[patch].points[5]);
    }

    /// The view is saved with the document, but is no part of its history.
    [[nodiscard]] Camera& camera() { return document_.camera; }
    [[nodiscard]] Display& display() { return document_.display; }

    Selection selection;

    /// How commands treat recipes.
    struct RecipeMode {
        bool on = false;       ///< new parts get one
        bool lenient = false;  ///< a part that cannot follow is marked, and that is no error
        bool deferred = false; ///< parts are only made stale, and the caller has them follow
    };
    RecipeMode recipeMode;
    /// Of the commands: 2 does just what release 0.2 did, and the command `version` chooses another.
    int version = 2;
    /// Whether commands pick, cut and sculpt true faces. In version 2 they only keep them up.
    [[nodiscard]] bool hasTrueFaces() const { return version > 2; }

    /// Every transaction gives this number to the faces that it makes, if it is above 0.
    std::uint32_t fixedStep = 0;
    /// The number that this transaction gives them. No other step of the document has it.
    [[nodiscard]] std::uint32_t stepNumber();

    /// Runs `work` as one step of the history. If it throws, nothing has changed.
    void transact(const std::string& label, const std::function<void()>& work);
    /// The kinds of change, for use inside transact(). The first two drop any cage whose patches they
    /// reshape.
    void movePoints(const Motion& motion);
    void editModel(const std::function<void(Model&)>& change);
    /// The same as movePoints(), for whole parts that the motion takes where the map does. Their true faces
    /// go along.
    void moveParts(const Motion& motion, std::span<const PatchId> patches, const Affine& map);
    /// The same for points that no cage has, and that are at the starts of a glide, with new contents for
    /// some supports.
    void glide(const Gliding& to, std::vector<std::pair<std::size_t, Support>> supports);
    /// `change` sees the document without its model.
    void editRest(const std::function<void(Document&)>& change);
    /// Moves vertices, and works out only the patches that depend on them.
    void moveCage(std::uint32_t cage, const Motion& motion);
    /// Its new patches go where the old ones were. One without faces is taken out. Leaves nothing selected.
    void replaceCage(std::uint32_t cage, const EditedCage& edited);
    /// Changes no patch: each cage must already have its own in the model.
    void setCages(const std::vector<Cage>& cages);
    /// The curves may differ from the document's in their ids.
    void setRecipes(const std::vector<Recipe>& recipes, const std::vector<Curve>& curves);
    /// `change` may alter the model, the curves, the cages and the recipes, and must keep them in step.
    void editWhole(const std::function<void(Document&)>& change);

    /// Everything between begin and end is one step. A drag rewinds before each new try, so that it is always
    /// solved from where it started; a brush stroke does not.
    void beginGesture();
    void rewindGesture();
    void endGesture();
    void cancelGesture();
    /// What the gesture has done so far stays when it is rewound, as the patches do that a drag has added. It
    /// goes if nothing follows it.
    void keepAsPreparation() { prepared_ = gestureSteps().size(); }
    /// Whether the gesture has done nothing else.
    [[nodiscard]] bool isOnlyPrepared() const { return gestureSteps().size() == prepared_; }
    /// If so, takes it back. Returns whether the gesture is now at its start.
    bool undoPreparation();
    [[nodiscard]] bool inGesture() const { return gesture_.has_value(); }
    /// The same for each try of a drag, and empty once the gesture has changed something.
    [[nodiscard]] std::shared_ptr<DragMemory> dragMemory();
    /// The same for the whole gesture, whatever it has changed.
    [[nodiscard]] std::shared_ptr<DragMemory> gestureMemory();
    [[nodiscard]] std::span<const Step> gestureSteps() const {
        return gesture_ ? std::span(gesture_->steps) : std::span<const Step>();
    }

    struct Entry {
        std::string label;
        std::vector<Step> steps;
        Selection selection; ///< as it is on the other side of the entry
        std::uint64_t id = 0;
    };
    /// These throw where there is nothing to undo or redo.
    void undo();
    void redo();
    [[nodiscard]] const std::vector<Entry>& history() const { return history_; }
    /// How many entries of the history are done.
    [[nodiscard]] std::size_t done() const { return done_; }

    [[nodiscard]] bool modified() const { return stateId() != savedId_; }
    void markSaved() { savedId_ = stateId(); }
    void markUnsaved() { savedId_ = ~std::uint64_t{0}; }

    /// What has changed since the last call.
    Changes takeChanges();
    /// It has no glide once the gesture has ended.
    [[nodiscard]] Gliding gliding() const;
    /// Differs after every change to the document, also from that of any other editor, or of a copy.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }
    /// The same, for the patches alone.
    [[nodiscard]] std::uint64_t modelRevision() const { return modelRevision_; }

private:
    [[nodiscard]] std::uint32_t cageWithPoint(PointId point) const;
    [[nodiscard]] std::vector<Cage> cagesKeptBy(const Model& next) const;
    [[nodiscard]] Step stepOf(const Motion& motion) const;
    void withDimensionsFollowing(const std::function<void()>& work);
    void perform(Step step);
    void toggle(Step& step);
    void toggleGlide(Step& step, const Gliding& to);
    [[nodiscard]] const PatchTree& fittedTree() const;
    void rollBackTo(std::size_t steps);
    void cross(Entry& entry, bool backwards);
    [[nodiscard]] std::uint64_t stateId() const { return done_ == 0 ? 0 : history_[done_ - 1].id; }

    Document document_;
    Topology topology_;
    mutable PatchTree tree_;
    /// A drag rewinds its glide only to make it again, so the tree follows when it is next needed.
    mutable std::shared_ptr<const Glide> unfitted_;
    std::shared_ptr<const Glide> glide_; ///< if that is what has moved points last
    Vec3 glideScale_{0};
    std::size_t glideStep_ = 0; ///< its number in the gesture, unless the scale is 0
    mutable std::vector<std::shared_ptr<const CageSurface>> surfaces_; ///< made when they are first needed
    std::vector<bool> inward_;
    std::vector<std::uint32_t>
        supportUses_; ///< how many patches have each support; counted when first needed
    std::uint32_t step_ = 0;
    int transactions_ = 0; ///< how many are under way, one within another
    /// The points of the last step and their patches, which the next step of a drag has again.
    std::vector<PointId> lastPoints_;
    Changes lastMoved_;
    Changes changes_{true, {}};
    std::vector<Entry> history_;
    std::size_t done_ = 0;
    std::optional<Entry> gesture_;
    std::size_t prepared_ = 0; ///< how many of its steps a rewind keeps
    /// It refers to this editor's members, so a copy starts without.
    struct Remembered {
        std::shared_ptr<DragMemory> memory;

        Remembered() = default;
        Remembered(const Remembered& /*other*/) noexcept {}
        Remembered& operator=(const Remembered& other) noexcept {
            if (this != &other)
                memory.reset();
            return *this;
        }
    } remembered_;
    std::uint64_t revision_;
    std::uint64_t modelRevision_ = revision_;
    std::uint64_t savedId_ = 0;
};

} // namespace loftsman
