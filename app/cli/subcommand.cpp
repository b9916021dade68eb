#include "app/cli/subcommand.hpp"

#include "app/system/system.hpp"

#include <fmt/core.h>

#include <future>
#include <iostream>
#include <thread>

namespace loftsman {

OpenOptions Invocation::openOptions() const {
    requireRange("--convert-tolerance", conversionTolerance, 1e-300, 1e300);
    requireRange("--convert-angle", conversionDegrees, 0.01, 20);
    return {format.empty() ? std::nullopt : std::optional(formatNames.parse(format)),
            conversionTolerance.value_or(0),
            conversionDegrees.value_or(defaultConversionDegrees),
            0,
            {},
            polygons.empty() ? std::nullopt : std::optional(polygonsNames.parse(polygons))};
}

Opened Invocation::open() const {
    Opened opened;
    withProgress([&](Stage stage) { opened = openModel(model, openOptions(), stage); });
    warn(opened.warnings);
    if (!opened.conversionNote().empty())
        streams.err << "note: " << opened.conversionNote() << '\n';
    if (opened.mostlyTriangles)
        streams.err << "note: " << triangleCageNote << '\n';
    return opened;
}

void Invocation::warn(const std::vector<std::string>& warnings) const {
    for (const std::string& warning : warnings)
        streams.err << "warning: " << warning << '\n';
}

void Invocation::print(const Report& report) const {
    streams.out << (json ? report.json() + "\n" : report.text());
}

void Invocation::withProgress(const std::function<void(Stage)>& work) const {
    if (&streams.err != &std::cerr || !errorsGoToTerminal()) {
        work({});
        return;
    }
    Progress progress;
    std::promise<void> done;
    // The work stays on this thread, which may have an OpenGL context.
    std::thread painter([&, finished = done.get_future()] {
        bool shown = false;
        for (; finished.wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout;
             shown = true) {
            const double share = std::clamp(progress.fraction.load(), 0.0, 1.0);
            std::cerr << fmt::format("\r[{:40}] {:3.0f}%",
                                     std::string(static_cast<std::size_t>(40 * share), '#'), 100 * share);
        }
        if (shown)
            std::cerr << fmt::format("\r{:47}\r", "");
    });
    const auto finish = [&] {
        done.set_value();
        painter.join();
    };
    try {
        work(Stage(progress));
    } catch (...) {
        finish();
        throw;
    }
    finish();
}

void requireRange(std::string_view option, std::optional<double> value, double low, double high) {
    if (!value || (*value >= low && *value <= high))
        return;
    throw UsageError(high >= 1e300
                         ? fmt::format("{} must be a number above 0, not {}", option, *value)
                         : fmt::format("{} must be from {} to {}, not {}", option, low, high, *value));
}

} // namespace loftsman
