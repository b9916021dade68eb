#include "core/base/parallel.hpp"

#include "core/base/system.hpp"

#include <tbb/blocked_range.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <utility>

namespace loftsman {

void parallelRanges(std::size_t count, std::size_t grain,
                    const std::function<void(std::size_t, std::size_t)>& body) {
    if (count <= grain) {
        body(0, count);
        return;
    }
    using Range = tbb::blocked_range<std::size_t>;
    // Exceptions are carried here, since oneTBB may be built on another C++ library than the program.
    std::atomic<bool> failed = false;
    std::exception_ptr failure;
    // Linux may start a worker on its caller's processor, and leave the two to share it for longer than most
    // jobs take. So a new caller gives way once, and the worker then moves aside.
    const int home = currentProcessor();
    const std::thread::id caller = std::this_thread::get_id();
    tbb::parallel_for(Range(0, count, grain), [&](const Range& range) {
        thread_local bool gaveWay = false;
        if (std::this_thread::get_id() != caller)
            leaveProcessor(home);
        else if (!std::exchange(gaveWay, true))
            std::this_thread::sleep_for(std::chrono::microseconds(30));
        try {
            if (!failed)
                body(range.begin(), range.end());
        } catch (...) {
            if (!failed.exchange(true))
                failure = std::current_exception();
        }
    });
    if (failure)
        std::rethrow_exception(failure);
}

void withThreads(int threads, const std::function<void()>& work) {
    const int available = tbb::info::default_concurrency();
    tbb::task_arena(threads > 0 ? std::min(threads, available) : available).execute(work);
}

} // namespace loftsman
