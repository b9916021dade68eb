#pragma once

#include <algorithm>
#include <chrono>

namespace loftsman {

class Stopwatch {
public:
    [[nodiscard]] double milliseconds() const {
        return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The shortest of `runs` timings of `work`, in milliseconds.
template <class Work>
double bestTime(int runs, const Work& work) {
    double best = 0;
    for (int run = 0; run < runs; ++run) {
        const Stopwatch watch;
        work();
        const double time = watch.milliseconds();
        best = run == 0 ? time : std::min(best, time);
    }
    return best;
}

} // namespace loftsman
