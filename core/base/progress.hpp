#pragma once

#include "core/base/error.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>

namespace loftsman {

/// Lets another thread watch long work and cancel it.
struct Progress {
    std::atomic<double> fraction{0};
    std::atomic<bool> cancelled{false};
};

class Cancelled : public Error {
public:
    Cancelled() : Error("cancelled") {}
};

/// Work that was given a limit of time has used it up.
class Overdue : public Cancelled {};

/// The share of a Progress that one stage of the work fills. By default nobody is watching.
class Stage {
public:
    Stage() = default;
    explicit Stage(Progress& progress) : progress_(&progress) {}

    [[nodiscard]] Stage part(double from, double to) const {
        Stage inner = *this;
        inner.start_ = start_ + from * width_;
        inner.width_ = (to - from) * width_;
        return inner;
    }

    /// For work that can be done without. Whoever asks for this catches Overdue.
    [[nodiscard]] Stage within(double seconds) const {
        Stage inner = *this;
        inner.deadline_ = std::min(deadline_, Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                                 std::chrono::duration<double>(seconds)));
        return inner;
    }

    /// Throws Cancelled once the watcher has asked for it.
    void report(double done, double total = 1) const {
        if (deadline_ != Clock::time_point::max() && Clock::now() > deadline_)
            throw Overdue();
        if (progress_ == nullptr)
            return;
        if (progress_->cancelled)
            throw Cancelled();
        progress_->fraction = start_ + width_ * (total > 0 ? done / total : 1);
    }

private:
    using Clock = std::chrono::steady_clock;

    Progress* progress_ = nullptr;
    Clock::time_point deadline_ = Clock::time_point::max();
    double start_ = 0;
    double width_ = 1;
};

} // namespace loftsman
