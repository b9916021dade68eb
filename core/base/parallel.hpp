#pragma once

#include <cstddef>
#include <functional>

namespace loftsman {

/// Calls `body(begin, end)` on ranges that together cover 0 .. count-1. Up to `grain` items run on the
/// caller's thread.
void parallelRanges(std::size_t count, std::size_t grain,
                    const std::function<void(std::size_t, std::size_t)>& body);

template <class Body>
void parallelFor(std::size_t count, std::size_t grain, const Body& body) {
    parallelRanges(count, grain, [&](std::size_t begin, std::size_t end) {
        for (std::size_t k = begin; k < end; ++k)
            body(k);
    });
}

/// Runs `work` with at most `threads` threads; 0 means all of them.
void withThreads(int threads, const std::function<void()>& work);

} // namespace loftsman
