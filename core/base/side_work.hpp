#pragma once

#include "core/base/progress.hpp"

#include <functional>
#include <future>

namespace loftsman {

/// Work on another thread, which is cancelled unless it is awaited.
class SideWork {
public:
    explicit SideWork(const std::function<void(Stage)>& work)
        : result_(std::async(std::launch::async, work, Stage(progress_))) {}
    ~SideWork() { progress_.cancelled = true; }
    SideWork(const SideWork&) = delete;
    SideWork& operator=(const SideWork&) = delete;

    void await(Stage stage) {
        while (result_.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
            stage.report(progress_.fraction);
        result_.get();
    }

private:
    Progress progress_;
    std::future<void> result_;
};

} // namespace loftsman
