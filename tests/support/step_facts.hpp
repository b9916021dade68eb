#pragma once

#include <array>
#include <string>

/// What Open CASCADE finds in a STEP file.
struct StepFacts {
    explicit StepFacts(const std::string& path);

    std::array<std::size_t, 6> kinds{}; ///< how many faces are of each SurfaceKind
    bool valid = false;
    double volume = 0;
};
