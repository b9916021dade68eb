#include "core/brep/advice.hpp"

#include "core/base/text.hpp"
#include "core/brep/brep.hpp"

#include <fmt/core.h>

namespace loftsman {

namespace {

/// How many times as long all work takes in this build.
#ifdef __SANITIZE_ADDRESS__
constexpr double buildSlowness = 20;
#else
constexpr double buildSlowness = 1;
#endif

} // namespace

std::optional<double> sizeThatWorks(double failed, double seconds, Stage stage,
                                    const std::function<void(double, Stage)>& attempt) {
    constexpr int mostTries = 6;
    constexpr double nearEnough = 0.8; // of the least size that has failed
    // Far smaller sizes often work only because they are lost in the tolerance, and are of no use.
    const double least = std::abs(failed) / 30;
    const Stage limited = stage.part(1, 1).within(buildSlowness * seconds);
    std::optional<double> good;
    for (int tries = 0; tries < mostTries; ++tries) {
        const double size =
            *toNumber(fmt::format("{:.2g}", good ? (*good + failed) / 2 : failed / (tries + 2)));
        if (std::abs(size) < least)
            break;
        try {
            limited.report(1);
            attempt(size, limited);
            good = size;
        } catch (const Overdue&) {
            break;
        } catch (const Misfit&) {
            failed = size;
        }
        if (good && *good / failed > nearEnough)
            break;
    }
    return good;
}

} // namespace loftsman
