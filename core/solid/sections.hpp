#pragma once

#include "core/solid/march.hpp"
#include "core/solid/meetings.hpp"
#include "core/solid/overlay.hpp"

namespace loftsman {

using IdPair = std::array<std::uint32_t, 2>;

/// Two patches that may meet, one of each operand.
struct PatchPair {
    IdPair patches;
    Extremes extremes;
    std::vector<std::uint32_t> vertices; ///< those that lie on both
    std::vector<Bearing> bearings;       ///< at each of those
    std::vector<std::uint32_t> lying;    ///< links of the model's edges that lie on both
    std::vector<std::pair<std::shared_ptr<const Track>, IdPair>> sections;
    bool grazing = false;
};

/// Finds the curves in which the pair crosses, from its vertices and the links that lie on it.
void findSections(const Overlay& overlay, PatchPair& pair);

} // namespace loftsman
