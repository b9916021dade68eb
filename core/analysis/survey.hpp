#pragma once

#include "core/analysis/crossings.hpp"
#include "core/analysis/seam.hpp"
#include "core/base/progress.hpp"
#include "core/surface/join.hpp"

#include <optional>

namespace loftsman {

/// Everything that `check` reports about a model.
struct Survey {
    std::vector<SeamReport> seams; ///< by edge number
    std::vector<SideId> openEdges;
    std::vector<CurveMatch> nearMisses; ///< pairs of open sides
    std::vector<EdgeId> branching;
    std::vector<EdgeId> flipped; ///< seams whose patches face opposite ways
    std::vector<PatchId> folded;
    double area = 0;
    std::vector<std::optional<double>>
        volumes; ///< for each part; nothing unless it has an inside, and below 0 for a cavity
    std::vector<Intersection> intersections;

    [[nodiscard]] bool closed() const {
        return !volumes.empty() &&
               std::all_of(volumes.begin(), volumes.end(),
                           [](const std::optional<double>& volume) { return volume.has_value(); });
    }
};

Survey survey(const Model& model, const Topology& topology, const SeamTolerances& tolerances = {},
              Stage stage = {});

/// Whether the normal turns over somewhere inside the patch, judged on a grid of samples.
bool isFolded(const Patch& patch);

} // namespace loftsman
