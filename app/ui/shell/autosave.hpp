#pragma once

#include "app/system/system.hpp"
#include "app/ui/state/session.hpp"
#include "core/base/stopwatch.hpp"
#include "core/document/gradual_copy.hpp"

#include <filesystem>
#include <future>

namespace loftsman {

/// Unsaved work that a program which is no longer running left behind.
struct Recoverable {
    std::filesystem::path file;
    std::filesystem::path original; ///< empty for untitled work

    void discard() const;
};

/// The newest first.
std::vector<Recoverable> recoverables();

/// Keeps a copy of unsaved work in the state folder, under a lock that ends with the process.
class Autosave {
public:
    Autosave() = default;
    /// The copy stays unless discard() was called, so that work survives a failure too.
    ~Autosave();
    Autosave(const Autosave&) = delete;
    Autosave& operator=(const Autosave&) = delete;

    /// Returns the seconds until it wants to be called again. Throws where the copy could not be written.
    double update(Session& session);
    /// Copies a large document on another thread for as long as `wait` takes, which must change nothing.
    void copyDuring(const Session& session, const std::function<void()>& wait);
    /// Writes the copy at once.
    void writeNow(const Editor& editor, const std::filesystem::path& original);
    void discard();

private:
    void start(Document document, const std::filesystem::path& original);

    Recoverable own_;
    std::optional<FileLock> lock_;
    std::uint64_t written_ = 0;
    std::optional<Stopwatch> stale_;
    std::optional<GradualCopy> copy_;
    std::future<void> writing_;
};

} // namespace loftsman
