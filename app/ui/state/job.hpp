#pragma once

#include "core/base/progress.hpp"

#include <functional>
#include <future>
#include <string>

namespace loftsman {

/// Long work on another thread. The work returns what is then to be done on the window's own.
class Job {
public:
    using Finish = std::function<void()>;

    Job(std::string what, std::function<Finish(Stage)> work)
        : label(std::move(what)), result_(std::async(std::launch::async, std::move(work), Stage(progress))) {}
    ~Job() { progress.cancelled = true; }
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    [[nodiscard]] bool endsWithin(int milliseconds) const {
        return result_.wait_for(std::chrono::milliseconds(milliseconds)) == std::future_status::ready;
    }
    /// Throws what the work threw.
    Finish take() { return result_.get(); }

    std::string label;
    Progress progress;

private:
    std::future<Finish> result_;
};

} // namespace loftsman
