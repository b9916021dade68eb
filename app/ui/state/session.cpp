#include "app/ui/state/session.hpp"

#include "core/edit/cage_selection.hpp"
#include "core/io/source.hpp"
#include "core/view/framing.hpp"

namespace loftsman {

namespace {

std::string lastCommandOf(const std::string& lines) {
    const std::size_t start = lines.rfind('\n') + 1;
    return lines.substr(start, lines.find(' ', start) - start);
}

/// Several lines are one step, and fail together.
Reply executeLines(Editor& editor, const std::string& lines, Stage stage = {}) {
    if (lines.find('\n') == std::string::npos)
        return execute(editor, lines, stage);
    Reply reply;
    editor.transact(lastCommandOf(lines), [&] {
        for (std::string_view rest = lines; !rest.empty();)
            reply = execute(editor, takeLine(rest), stage);
    });
    return reply;
}

} // namespace

bool Session::mayTakeLong(const std::string& line) const {
    const std::string name = lastCommandOf(line);
    const auto among = [&](std::initializer_list<const char*> names) {
        return std::find(names.begin(), names.end(), name) != names.end();
    };
    if (among({"smooth", "fair", "export", "save", "import", "union", "difference", "intersection", "slice",
               "cut", "thicken", "fillet", "set"}))
        return true;
    if (editor.model().size() <= largeModel)
        return false;
    if (among({"undo", "redo"})) {
        const std::size_t entry = editor.done() - (name == "undo" ? 1 : 0);
        return entry < editor.history().size() &&
               std::ranges::any_of(editor.history()[entry].steps, [](const Step& step) {
                   return step.changesStructure() || step.size() > largeModel;
               });
    }
    if (among({"move", "rotate", "scale", "push"}))
        return 9 * editor.selection.patches.size() + editor.selection.points.size() > largeModel;
    // All others may change the model's structure.
    return !name.starts_with("curve") &&
           !among({"",         "animation", "arc",        "brush",     "cage-select", "circle",
                   "helix",    "help",      "history",    "keep",      "key",         "picture",
                   "pin",      "pull",      "recipe",     "rectangle", "select",      "soft",
                   "symmetry", "text",      "tolerances", "turntable", "units",       "unpin"});
}

Changes Session::takeChanges() {
    if (!job)
        unseen_.add(editor.takeChanges());
    return std::exchange(unseen_, {});
}

std::function<std::shared_ptr<Editor>()> Session::copier() {
    if (editor.model().size() <= largeModel)
        return [copy = std::make_shared<Editor>(editor)] { return copy; };
    // Even the copy is left to the job. Drawing must then find nothing in the editor to take or to work out.
    unseen_.add(editor.takeChanges());
    for (std::uint32_t cage = 0; cage < editor.document().cages.size(); ++cage)
        static_cast<void>(editor.cageSurface(cage));
    return [this] { return std::make_shared<Editor>(editor); };
}

Session::Session() {
    turnHistoryOn();
}

void Session::turnHistoryOn() {
    editor.recipeMode = {.on = true, .lenient = true};
    say(Message::Command, "history on");
}

bool Session::follow() {
    bool working = false;
    if (!job && editor.inGesture())
        attempt([&] { working = follower_.advance(editor); });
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
    say(Message::Command, line);
    const auto conclude = [this, wasEmpty = editor.bounds().empty()](const Reply& reply) {
        say(reply);
        if (wasEmpty && !editor.model().faces.empty())
            frame(false);
        dropStale();
    };
    if (!mayTakeLong(line))
        return attempt([&] { conclude(executeLines(editor, line)); });
    // On a copy, so that the window can go on drawing, and cancelling leaves nothing to take back.
    startJob(line, [this, line, conclude, makeCopy = copier()](Stage stage) -> Job::Finish {
        const std::shared_ptr<Editor> copy = makeCopy();
        const Reply reply = executeLines(*copy, line, stage);
        stage.report(1);
        return [this, conclude, copy, reply] {
            editor = std::move(*copy);
            conclude(reply);
        };
    });
    return true;
}

bool Session::adjust(const std::function<std::string()>& lineOf, bool rewind) {
    if (previewing())
        cancelGesture();
    if (!editor.inGesture())
        editor.beginGesture();
    if (rewind)
        editor.rewindGesture();
    status.reset();
    lastTried_ = lineOf();
    bool done = true;
    editor.recipeMode.deferred = true;
    try {
        const Reply reply = executeLines(editor, lastTried_);
        if (!reply.warnings.empty())
            status = {Message::Warning, reply.warnings.front()};
        else if (!reply.notes.empty() && reply.notes.back().find("undo brings") != std::string::npos)
            status = {Message::Note, reply.notes.back()};
    } catch (const Error& error) {
        status = {Message::Failure, error.what()};
        lastTried_.clear();
        done = false;
    }
    editor.recipeMode.deferred = false;
    follower_.step(editor, rewind);
    return done;
}

void Session::endGesture() {
    if (!editor.inGesture() || previewing())
        return;
    if (!lastTried_.empty())
        say(Message::Command, std::exchange(lastTried_, {}));
    attempt([&] { say(follower_.finish(editor)); });
    editor.endGesture();
}

void Session::cancelGesture() {
    follower_.forget();
    editor.cancelGesture();
    previewed_.clear();
    lastTried_.clear();
}

void Session::preview(const std::string& line) {
    if (line == previewed_ || job)
        return;
    endGesture();
    if (mayTakeLong(line)) {
        previewAsJob(line);
        return;
    }
    adjust([&] { return line; });
    editor.selection = {};
    previewed_ = line;
}

// The last preview stays in view until the next is ready.
void Session::previewAsJob(const std::string& line) {
    if (!editor.inGesture())
        editor.beginGesture();
    previewed_ = line;
    job = std::make_unique<Job>(
        line, [this, line, copy = std::make_shared<Editor>(editor)](Stage stage) -> Job::Finish {
            std::optional<Message> said;
            copy->rewindGesture();
            try {
                executeLines(*copy, line, stage);
            } catch (const Cancelled&) {
                return [this] { cancelGesture(); };
            } catch (const Error& error) {
                said = {Message::Failure, error.what()};
            }
            copy->selection = {};
            return [this, line, copy, said] {
                if (previewed_ != line)
                    return;
                copy->camera() = editor.camera();
                editor = std::move(*copy);
                status = said;
                dropStale();
            };
        });
    static_cast<void>(job->endsWithin(200));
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
    attempt([&] { done->take()(); });
}

void Session::guard(std::function<void()> then) {
    previewing() ? cancelGesture() : endGesture();
    if (editor.modified())
        afterQuestion = std::move(then);
    else
        then();
}

void Session::replace(Editor other, const std::filesystem::path& file, const std::string& name) {
    cancelGesture();
    editor = std::move(other);
    turnHistoryOn();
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
}

} // namespace loftsman
