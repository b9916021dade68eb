#pragma once

#include "core/fit/quad_layout.hpp"

namespace loftsman {

/// How well each face of a cage fits, and the worst place.
struct FitErrors {
    std::vector<double> distances;
    std::vector<bool> unsound; ///< it folds, or passes through another
    double distance = 0;
    Vec3 place{0};

    void note(std::uint32_t face, double own, const Vec3& where) {
        distances[face] = std::max(distances[face], own);
        place = own > distance ? where : place;
        distance = std::max(distance, own);
    }
};

/// Moves the vertices until the surface is as near to the target as it needs to be, and otherwise fair. The
/// probes are points of the target that are to be near the surface. A rough fit has a quarter of the samples.
FitErrors solveCage(LaidCage& laid, const FitTarget& target, std::span<const Vec3> probes, bool rough,
                    Stage stage = {});

/// Measures the very patches of the cage, from 9 × 9 points of each face to the target and from the probes
/// back.
FitErrors measureCage(const Cage& cage, const FitTarget& target, std::span<const Vec3> probes,
                      Stage stage = {});

} // namespace loftsman
