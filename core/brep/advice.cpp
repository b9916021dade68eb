#include "core/brep/advice.hpp"

#include "core/base/stopwatch.hpp"
#include "core/base/text.hpp"
#include "core/brep/brep.hpp"

#include <fmt/core.h>

namespace loftsman {

std::optional<double> sizeThatWorks(double failed, double seconds,
                                    const std::function<void(double)>& attempt) {
    constexpr int mostTries = 6;
    constexpr double nearEnough = 0.8; // of the least size that has failed
    const Stopwatch watch;
    std::optional<double> good;
    for (int tries = 0;
         tries < mostTries && (tries == 0 || watch.milliseconds() / 1000 * (tries + 1) < seconds * tries);
         ++tries) {
        const double size =
            *toNumber(fmt::format("{:.2g}", good ? (*good + failed) / 2 : failed / (tries + 2)));
        try {
            attempt(size);
            good = size;
        } catch (const Misfit&) {
            failed = size;
        }
        if (good && *good / failed > nearEnough)
            break;
    }
    return good;
}

} // namespace loftsman
