#include "app/ui/state/session.hpp"

#include "core/edit/cage_selection.hpp"
#include "core/edit/new_crossing.hpp"
#include "core/file/source.hpp"
#include "core/script/given.hpp"
#include "core/surface/placed_error.hpp"
#include "core/view/framing.hpp"

#include <fmt/core.h>

namespace loftsman {

namespace {

Message failureOf(const Error& error) {
    const auto* placed = dynamic_cast<const PlacedError*>(&error);
    return {Message::Failure, error.what(), placed != nullptr ? placed->line : std::vector<Vec3>()};
}

/// The view is then about 200 mm high, or in metres as high as a room.
double distanceInNewDocument(std::optional<Unit> unit) {
    return !unit || unit == Unit::Metre
               ? Camera().distance
               : 100 * unitFactor(Unit::Millimetre, unit) / std::tan(toRadians(Camera::fieldOfView) / 2);
}

/// Several lines are one step, and fail together. `steps` counts those that change something.
Reply executeLines(Editor& editor, const std::string& lines, std::size_t& steps, Stage stage = {}) {
    Reply reply;
    const auto executeAll = [&] {
        for (std::string_view rest = lines; !rest.empty();) {
            const std::uint64_t before = editor.revision();
            reply = execute(editor, takeLine(rest), stage);
            steps += editor.revision() != before ? 1 : 0;
        }
    };
    if (const Declaration* last = lastCommandOf(lines);
        last != nullptr && lines.find('\n') != std::string::npos)
        editor.transact(std::string(last->name()), executeAll);
    else
        executeAll();
    return reply;
}

} // namespace

Changes Session::takeChanges() {
    static_cast<void>(restructured());
    return std::exchange(unseen_, {});
}

Changes Session::takeUncopied() {
    static_cast<void>(restructured());
    return std::exchange(uncopied_, {});
}

void Session::noteChanges() {
    const Changes changes = editor.takeChanges();
    unseen_.add(changes);
    uncopied_.add(changes);
    // Outside an autosave nobody takes them, and they would pile up.
    if (uncopied_.patches.size() > changes.patches.size() + largeModel)
        uncopied_ = {true, {}};
}

bool Session::restructured() {
    if (!job)
        noteChanges();
    return unseen_.structure;
}

std::function<std::shared_ptr<Editor>()> Session::copier() {
    if (!isLarge(editor))
        return [copy = std::make_shared<Editor>(editor)] { return copy; };
    // Even the copy is left to the job. Drawing must then find nothing in the editor to take or to work out.
    noteChanges();
    editor.workAhead();
    return [this] { return std::make_shared<Editor>(editor); };
}

void Session::adopt(Editor other) {
    if (isLarge(editor))
        disposal_ =
            std::async(std::launch::async,
                       [old = std::make_unique<Editor>(std::move(editor))]() mutable { old.reset(); });
    editor = std::move(other);
    uncopied_ = {true, {}};
}

void Session::editAside(const std::string& label, Edit edit) {
    previewing() ? cancelGesture() : endGesture();
    launchEdit(label, std::move(edit));
}

// On a copy, so that the window can go on drawing, and cancelling leaves nothing to take back.
void Session::launchEdit(const std::string& label, Edit edit) {
    if (job)
        return;
    launch(label, [this, edit = std::move(edit), makeCopy = copier()](Stage stage) -> Job::Finish {
        const std::shared_ptr<Editor> copy = makeCopy();
        const Job::Finish then = edit(*copy, stage);
        stage.report(1);
        copy->workAhead();
        return [this, copy, then] {
            adopt(std::move(*copy));
            then();
            dropStale();
        };
    });
}

Session::Session() {
    begin("");
}

void Session::begin(const std::string& lines) {
    editor.version = newestVersion;
    editor.recipeMode = {.on = true, .lenient = true};
    transcript = {};
    // A new document has no history until it is turned on.
    const Declaration* form = formOfLine(lines);
    const bool opens = form != nullptr && form->has(Declaration::NewDocument);
    record(fmt::format("version {}\n{}history on", newestVersion, opens ? lines + "\n" : ""));
    if (!opens && !lines.empty())
        record(lines);
}

void Session::record(const std::string& lines) {
    say(Message::Command, lines);
    transcript.add(editor, {lines});
}

bool Session::follow() {
    bool working = false;
    if (!job && editor.inGesture())
        attempt([&] { working = follower_->advance(editor); });
    return working;
}

void Session::say(Message::Kind kind, const std::string& text) {
    constexpr std::size_t longest = 500;
    if (log.empty() || log.back().text != text || kind == Message::Command)
        log.push_back({kind, text});
    if (log.size() > longest)
        log.pop_front();
    if (kind != Message::Command)
        status = log.back();
}

void Session::say(const Reply& reply) {
    for (const std::string& note : reply.notes)
        say(Message::Note, note);
    for (const std::string& warning : reply.warnings)
        say(Message::Warning, warning);
}

bool Session::attempt(const std::function<void()>& work) {
    try {
        work();
        return true;
    } catch (const Cancelled&) {
        say(Message::Note, "Cancelled");
    } catch (const PlacedError& error) {
        say(Message::Failure, error.what());
        status = failureOf(error);
    } catch (const std::bad_alloc&) {
        say(Message::Failure, "there is not enough memory for this");
    } catch (const std::exception& error) {
        say(Message::Failure, error.what());
    }
    return false;
}

bool Session::run(const std::string& line) {
    previewing() ? cancelGesture() : endGesture();
    status.reset();
    const auto passage = std::make_shared<Transcript::Passage>(transcript.passageFor(editor, line));
    say(Message::Command, passage->text);
    const auto conclude = [this, passage, wasEmpty = editor.bounds().empty(),
                           unit = editor.document().unit](const Reply& reply) {
        if (wasEmpty && editor.bounds().empty() && editor.document().unit != unit)
            editor.camera().distance = distanceInNewDocument(editor.document().unit);
        transcript.add(editor, *passage);
        say(reply);
        if (wasEmpty && !editor.model().faces.empty())
            frame(false);
        dropStale();
    };
    if (mayTakeLong(editor, line)) {
        launchEdit(line, [line, passage, conclude](Editor& copy, Stage stage) -> Job::Finish {
            return [conclude, reply = executeLines(copy, line, passage->steps, stage)] { conclude(reply); };
        });
        return true;
    }
    const auto work = [&] { conclude(executeLines(editor, line, passage->steps)); };
    if (!isLarge(editor))
        return attempt(work);
    // What is made from the edited part gets new patches, and so follows as it does after a drag.
    editor.beginGesture();
    editor.recipeMode.deferred = true;
    const bool done = attempt(work);
    editor.recipeMode.deferred = false;
    follower_->step(editor, true);
    letGo();
    return done;
}

bool Session::adjust(const std::function<std::string()>& lineOf, bool rewind) {
    if (previewing())
        cancelGesture();
    if (!editor.inGesture())
        editor.beginGesture();
    if (rewind)
        editor.rewindGesture();
    status.reset();
    if (!rewind && !lastTried_.empty())
        kept_ = {kept_.text + tried_.text + "\n", tried_.inStep, kept_.steps + tried_.steps};
    lastTried_ = lineOf();
    tried_ = transcript.passageFor(editor, lastTried_);
    postponed_ = isLarge(editor) && mayRestructure(lastTried_);
    if (postponed_)
        return true;
    bool done = true;
    editor.recipeMode.deferred = true;
    try {
        const Reply reply = executeLines(editor, lastTried_, tried_.steps);
        if (!reply.warnings.empty())
            status = {Message::Warning, reply.warnings.front()};
        else if (!reply.notes.empty() && reply.notes.back().find("undo brings") != std::string::npos)
            status = {Message::Note, reply.notes.back()};
    } catch (const Error& error) {
        status = failureOf(error);
        lastTried_.clear();
        done = false;
    }
    editor.recipeMode.deferred = false;
    follower_->step(editor, rewind);
    return done;
}

Session::Edit Session::restOfGesture() {
    const std::string line = std::exchange(postponed_, false) ? lastTried_ : "";
    Transcript::Passage passage = std::exchange(kept_, {});
    if (!std::exchange(lastTried_, {}).empty())
        passage = {passage.text + tried_.text, tried_.inStep, passage.steps + tried_.steps};
    if (!passage.text.empty())
        say(Message::Command, passage.text);
    return [this, line, passage, follower = std::exchange(follower_, std::make_shared<Follower>())](
               Editor& target, Stage stage) -> Job::Finish {
        Transcript::Passage done = passage;
        const std::optional<std::string> crossing = warningOfNewCrossing(target, target.gestureSteps());
        Reply reply =
            line.empty() ? follower->finish(target, stage) : executeLines(target, line, done.steps, stage);
        if (crossing)
            reply.warnings.push_back(*crossing);
        target.endGesture();
        return [this, done, reply] {
            if (!done.text.empty())
                transcript.add(editor, done);
            say(reply);
        };
    };
}

void Session::endGesture() {
    if (!editor.inGesture() || previewing() || job)
        return;
    attempt([&] { restOfGesture()(editor, {})(); });
    editor.endGesture();
}

void Session::letGo() {
    if (!editor.inGesture() || previewing() || job)
        return;
    if (!postponed_ && !follower_->behind()) {
        endGesture();
        return;
    }
    const std::string label = lastTried_.empty() ? "Following the change" : lastTried_;
    launchEdit(label, restOfGesture());
}

void Session::cancelGesture() {
    follower_->forget();
    if (unpreviewed_) {
        unpreviewed_->camera() = editor.camera();
        unpreviewed_->display() = editor.display();
        adopt(std::move(*std::exchange(unpreviewed_, nullptr)));
        unseen_.add({true, {}});
    }
    editor.cancelGesture();
    previewed_.clear();
    grip.reset();
    lastTried_.clear();
    kept_ = {};
    postponed_ = false;
}

void Session::preview(const std::string& line) {
    // The picture of a large model gets its turn between two previews.
    if (line == previewed_ || job || (previewing() && isLarge(editor) && restructured()))
        return;
    endGesture();
    if (mayTakeLong(editor, line)) {
        previewAsJob(line);
        return;
    }
    std::optional<Grip> kept = std::move(grip);
    adjust([&] { return line; });
    grip = std::move(kept);
    editor.selection = {};
    previewed_ = line;
}

// The last preview stays in view until the next is ready.
void Session::previewAsJob(const std::string& line) {
    if (!editor.inGesture())
        editor.beginGesture();
    previewed_ = line;
    const auto fromBefore = [before = unpreviewed_] { return std::make_shared<Editor>(*before); };
    launch(line, [this, line, makeCopy = unpreviewed_ ? fromBefore : copier()](Stage stage) -> Job::Finish {
        const std::shared_ptr<Editor> copy = makeCopy();
        std::optional<Message> said;
        copy->rewindGesture();
        try {
            std::size_t steps = 0;
            if (const Reply reply = executeLines(*copy, line, steps, stage); !reply.warnings.empty())
                said = {Message::Warning, reply.warnings.front()};
        } catch (const Cancelled&) {
            return [this] { cancelGesture(); };
        } catch (const Error& error) {
            said = failureOf(error);
        }
        copy->selection = {};
        copy->workAhead();
        return [this, line, copy, said] {
            if (previewed_ != line)
                return;
            copy->camera() = editor.camera();
            copy->display() = editor.display();
            if (!unpreviewed_)
                unpreviewed_ = std::make_shared<Editor>(std::exchange(editor, Editor()));
            adopt(std::move(*copy));
            unseen_.add({true, {}});
            status = said;
            dropStale();
        };
    });
}

void Session::confirmPreview() {
    if (previewing() && !job)
        run(std::string(previewed_));
}

void Session::select(const Selection& selection, bool toggle) {
    // The selection may name what only the preview has made.
    if (previewing())
        return;
    if (toggle)
        editor.selection.toggle(selection);
    else
        editor.selection = selection;
    if (!selection.patches.empty())
        focus = selection.patches.front();
    if (!selection.sides.empty())
        focus = patchOfSide(selection.sides.front());
    status.reset();
}

Box Session::selectionBox() const {
    if (boxed_.revision != editor.revision() || boxed_.selection != editor.selection)
        boxed_ = {editor.revision(), editor.selection, selectedBox(editor)};
    return boxed_.box;
}

void Session::dropStale() {
    if (focus >= editor.model().size() || editor.model().faces[focus].hidden)
        focus = none;
    if (meshProbe && meshProbe->mesh >= editor.document().meshes.size())
        meshProbe.reset();
    if (probe && probe->patch >= editor.model().size())
        probe.reset();
}

const Curve* Session::activeCurve() const {
    const Selection& selection = editor.selection;
    if (!selection.handles.empty())
        return &editor.document().curves[selection.handles.back().curve];
    return selection.curves.empty() ? nullptr : &editor.document().curves[selection.curves.back()];
}

void Session::startJob(const std::string& label, std::function<Job::Finish(Stage)> work) {
    if (job)
        return;
    previewing() ? cancelGesture() : endGesture();
    launch(label, std::move(work));
}

void Session::launch(const std::string& label, std::function<Job::Finish(Stage)> work) {
    playhead.reset();
    job = std::make_unique<Job>(label, std::move(work));
    // Short work shows no progress bar. Its result still waits for the next frame, when no panel is being
    // drawn.
    static_cast<void>(job->endsWithin(200));
}

void Session::finishJobIfDone() {
    if (!job || !job->endsWithin(0))
        return;
    const std::unique_ptr<Job> done = std::move(job);
    // What is left open by a job that failed is the drag that it was to end.
    if (!attempt([&] { done->take()(); }) && editor.inGesture())
        cancelGesture();
}

void Session::guard(std::function<void()> then) {
    previewing() ? cancelGesture() : endGesture();
    if (editor.modified())
        afterQuestion = std::move(then);
    else
        then();
}

void Session::replace(Editor other, const std::filesystem::path& file, const std::string& name,
                      const std::string& lines) {
    cancelGesture();
    adopt(std::move(other));
    begin(lines);
    path = file;
    title = name;
    focus = none;
    probe.reset();
    playhead.reset();
    status.reset();
    if (editor.camera().target == Camera().target && editor.camera().distance == Camera().distance)
        frame(false);
}

void Session::frame(bool selectionFirst) {
    const Box box = selectionFirst ? selectionBox() : Box();
    // With some of its surroundings.
    const std::array<Vec3, 8> corners =
        Box{box.min - 0.15 * box.diagonal(), box.max + 0.15 * box.diagonal()}.corners();
    toFrame = box.empty() ? outlineOf(editor.document()) : std::vector(corners.begin(), corners.end());
    if (box.empty())
        toFrame.insert(toFrame.end(), unfinished.begin(), unfinished.end());
}

} // namespace loftsman
