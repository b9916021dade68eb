#pragma once

#include "app/ui/state/follower.hpp"
#include "app/ui/state/grip.hpp"
#include "app/ui/state/long_work.hpp"
#include "app/ui/state/transcript.hpp"
#include "core/commands/commands.hpp"
#include "core/document/meshes.hpp"
#include "core/view/picking.hpp"

#include <deque>
#include <filesystem>
#include <utility>

namespace loftsman {

struct Message {
    enum Kind : std::uint8_t { Command, Note, Warning, Failure } kind;
    std::string text;
    std::vector<Vec3> place{}; ///< of its cause: a point, or a line along an edge
};

/// The document as it is being worked on: its commands, gestures, messages and long jobs.
class Session {
public:
    Session();

    Editor editor;
    std::filesystem::path path; ///< where Save writes; empty until there is a .loft file
    std::string title = "Untitled";

    PatchId focus = none; ///< the patch whose grid the inspector shows
    std::optional<SurfaceHit> probe;
    std::optional<MeshHit> meshProbe; ///< in its place, where a mesh is in front
    std::optional<double> playhead;   ///< set while the animation plays

    std::deque<Message> log;
    Transcript transcript;
    std::optional<Message> status;
    std::unique_ptr<Job> job;

    /// The text with the document's unit in place of the words "units" and "unit".
    [[nodiscard]] std::string inUnits(std::string text) const {
        return withUnit(std::move(text), editor.document().unit);
    }

    void say(Message::Kind kind, const std::string& text);
    void say(const Reply& reply);
    /// Runs `work`, and shows its error if it has one. Returns whether it succeeded.
    bool attempt(const std::function<void()>& work);

    /// Runs a command, or several lines of them, as a step of its own; as a job, if it may take long. Returns
    /// false if it has already failed.
    bool run(const std::string& line);
    /// One more try within a drag or a stroke. The line is made after the rewind. If it may restructure a
    /// large model, it is postponed until the gesture ends.
    bool adjust(const std::function<std::string()>& lineOf, bool rewind = true);
    [[nodiscard]] bool postponing() const { return postponed_; }
    /// The outlines of the parts of a large model that will follow the drag when it ends.
    [[nodiscard]] const Drawing& followingOutlines() const { return follower_->outlines(); }
    /// Ends the gesture at once; letGo() leaves any work that is still to be done to a job.
    void endGesture();
    void letGo();
    void cancelGesture();
    /// Shows how parts have followed a drag so far. Returns whether they are still at it.
    bool follow();

    /// Shows the result of a command until it is confirmed, or anything else is done.
    void preview(const std::string& line);
    [[nodiscard]] bool previewing() const { return !previewed_.empty(); }
    void confirmPreview();
    /// Set by whoever began the preview.
    std::optional<Grip> grip;
    [[nodiscard]] const Editor& beforePreview() const { return unpreviewed_ ? *unpreviewed_ : editor; }

    void select(const Selection& selection, bool toggle = false);
    /// Forgets a focus or a probe on a patch that is gone.
    void dropStale();
    /// What has changed in the model since the last call. Unlike the editor's own, it may be called during a
    /// job.
    Changes takeChanges();
    /// The same for the autosave.
    Changes takeUncopied();
    /// Whether those changes are of the structure.
    [[nodiscard]] bool restructured();
    /// The box around the selection, worked out again only after a change.
    [[nodiscard]] Box selectionBox() const;
    /// The last curve selected, or the one with a selected point.
    [[nodiscard]] const Curve* activeCurve() const;

    /// Returns at once if the work takes long; nothing else happens to the document until it ends.
    void startJob(const std::string& label, std::function<Job::Finish(Stage)> work);
    /// The same while there is no job, and without ending a gesture or a preview.
    void launch(const std::string& label, std::function<Job::Finish(Stage)> work);
    /// A job that changes a copy of the editor, which then takes its place.
    using Edit = std::function<Job::Finish(Editor&, Stage)>;
    void editAside(const std::string& label, Edit edit);
    void finishJobIfDone();

    /// Does `then` at once, or leaves it in `afterQuestion` until the user has saved or given up unsaved
    /// work.
    void guard(std::function<void()> then);
    std::function<void()> afterQuestion;

    /// `lines` would have made the other editor.
    void replace(Editor other, const std::filesystem::path& file, const std::string& name,
                 const std::string& lines);
    /// Puts into the console and the transcript lines whose work has been done in another way.
    void record(const std::string& lines);
    /// Frames the selection, or else everything, as soon as the viewport has its size.
    void frame(bool selectionFirst = true);
    std::vector<Vec3> toFrame;
    std::vector<Vec3> unfinished; ///< the points that a tool has been given so far, which are framed too

private:
    void begin(const std::string& lines);
    /// A copy of the editor, for a job to ask for.
    std::function<std::shared_ptr<Editor>()> copier();
    void launchEdit(const std::string& label, Edit edit);
    void adopt(Editor other);
    void noteChanges();
    /// Hands over what a gesture has left to do.
    Edit restOfGesture();
    void previewAsJob(const std::string& line);

    struct Boxed {
        std::uint64_t revision = 0;
        Selection selection;
        Box box;
    };
    mutable Boxed boxed_;
    Changes unseen_;
    Changes uncopied_;
    std::shared_ptr<Follower> follower_ = std::make_shared<Follower>();
    std::string previewed_;
    std::shared_ptr<Editor> unpreviewed_; ///< as it was before a job's preview, so that nothing needs undoing
    std::string lastTried_;
    Transcript::Passage kept_; ///< of the gesture, before its last try
    Transcript::Passage tried_;
    bool postponed_ = false;
    std::future<void> disposal_; ///< of a large editor's memory
};

} // namespace loftsman
