#include "app/ui/shell/autosave.hpp"

#include "app/ui/shell/user_files.hpp"
#include "core/base/system.hpp"
#include "core/file/source.hpp"
#include "core/io/save.hpp"

#include <fstream>
#include <utility>

namespace loftsman {
namespace {

namespace fs = std::filesystem;

/// Beside each autosave is a file that is locked while its program runs, and holds the document's own path.
fs::path lockOf(fs::path file) {
    return file.replace_extension(".lock");
}

} // namespace

void Recoverable::discard() const {
    std::error_code ignored;
    fs::remove(file, ignored);
    fs::remove(lockOf(file), ignored);
}

std::vector<Recoverable> recoverables() {
    std::vector<Recoverable> found;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(stateFolder() / "autosave", ignored)) {
        if (entry.path().extension() != ".loft")
            continue;
        const std::vector<fs::path> original = pathsIn(lockOf(entry.path()));
        if (!FileLock::isHeld(lockOf(entry.path())))
            found.push_back({entry.path(), original.empty() ? fs::path() : original[0]});
    }
    std::sort(found.begin(), found.end(),
              [](const Recoverable& a, const Recoverable& b) { return a.file > b.file; });
    return found;
}

Autosave::~Autosave() {
    if (writing_.valid())
        writing_.wait();
}

void Autosave::start(Document document, const fs::path& original) {
    copy_.reset();
    stale_.reset();
    std::error_code ignored;
    if (!lock_) {
        fs::create_directories(stateFolder() / "autosave", ignored);
        own_.file = stateFolder() / "autosave" /
                    fmt::format("{}-{}.loft", std::chrono::system_clock::now().time_since_epoch().count(),
                                processId());
        lock_.emplace(lockOf(own_.file));
    }
    std::ofstream(lockOf(own_.file)) << (original.empty()
                                             ? ""
                                             : escapeName(fs::absolute(original, ignored).string()));
    writing_ = std::async(std::launch::async, [file = own_.file, document = std::move(document)]() mutable {
        // Its memory is freed on this thread too.
        saveDocument(file, std::exchange(document, {}));
    });
}

double Autosave::update(Session& session) {
    const Editor& editor = session.editor;
    constexpr double soon = 0.2;
    if (writing_.valid()) {
        if (writing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
            return soon;
        writing_.get();
    }
    if (!editor.modified() && !editor.inGesture())
        discard();
    if (copy_ && copy_->done()) {
        start(copy_->take(), session.path);
        return soon;
    }
    if (copy_) {
        copy_->note(session.takeUncopied());
        return soon;
    }
    if ((!editor.modified() && !editor.inGesture()) || editor.revision() == written_)
        return infinity;
    if (!stale_)
        stale_.emplace();
    // A large document takes long to write, so it waits longer.
    const double left = 1.5 + std::min(60.0, static_cast<double>(editor.model().size()) / 4000) -
                        stale_->milliseconds() / 1000;
    if (left > 0)
        return std::max(left, soon);
    if (isLarge(editor)) {
        copy_.emplace().note(session.takeUncopied());
    } else {
        written_ = editor.revision();
        start(editor.document(), session.path);
    }
    return soon;
}

void Autosave::copyDuring(const Session& session, const std::function<void()>& wait) {
    // The changes before a job are not all told until it ends.
    if (!copy_ || copy_->done() || session.job || session.previewing()) {
        wait();
        return;
    }
    std::atomic<bool> waiting = true;
    std::future<void> copying = std::async(std::launch::async, [&] {
        // One step at least, so that the copy also ends in a window that is never idle.
        do
            copy_->step(session.editor.document());
        while (waiting && !copy_->done());
    });
    wait();
    waiting = false;
    copying.get();
    if (copy_->done())
        written_ = session.editor.revision();
}

void Autosave::writeNow(const Editor& editor, const fs::path& original) {
    if (writing_.valid())
        writing_.wait();
    written_ = editor.revision();
    start(editor.document(), original);
    writing_.get();
}

void Autosave::discard() {
    if (writing_.valid())
        writing_.wait();
    copy_.reset();
    stale_.reset();
    if (!lock_)
        return;
    lock_.reset();
    own_.discard();
    written_ = 0;
}

} // namespace loftsman
