#pragma once

#include "app/cli/subcommand.hpp"

namespace loftsman {

/// The options of the subcommands that can tessellate on either back end.
struct LevelOptions {
    std::string backend;
    std::string spacing;
    std::optional<double> level;
    std::optional<double> outerLevel;

    /// These, after the subcommand's own.
    std::vector<Option> after(std::vector<Option> options) {
        options.insert(
            options.end(),
            {
                {"--backend", &backend, "Where to tessellate", false, backendNames.all()},
                {"--level", &level, "Segments along each side of each patch; at most 64 on the GPU"},
                {"--outer-level", &outerLevel,
                 "On the GPU: segments along the sides, if not the same as inside"},
                {"--spacing", &spacing, "On the GPU: how a level that is not whole is spent", false,
                 spacingNames.all()},
            });
        return options;
    }

    [[nodiscard]] Tessellation settle(Backend byDefault) const {
        Tessellation result{backend.empty() ? byDefault : backendNames.parse(backend),
                            level ? Detail::Uniform : Detail::Adaptive};
        const bool onGpu = result.backend == Backend::Gpu;
        requireRange(onGpu ? "--level on the GPU" : "--level", level, 1, onGpu ? highestGpuLevel : 1e9);
        requireRange("--outer-level", outerLevel, 1, highestGpuLevel);
        if (!onGpu && (outerLevel || !spacing.empty()))
            throw UsageError("--outer-level and --spacing need --backend gpu");
        if ((outerLevel || !spacing.empty()) && !level)
            throw UsageError("--outer-level and --spacing need --level");
        if (!spacing.empty())
            result.spacing = spacingNames.parse(spacing);
        if (level && *level != std::floor(*level) && result.spacing == Spacing::Equal)
            throw UsageError("--level must be whole, unless the spacing is fractional");
        result.level = level.value_or(result.level);
        result.outerLevel = outerLevel.value_or(0);
        return result;
    }
};

} // namespace loftsman
