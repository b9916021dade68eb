#pragma once

#include "core/cage/cage.hpp"
#include "core/fit/remesher.hpp"

#include <map>

/// From a fine mesh with sizes to a cage of quads. A layout is a coarse mesh of triangles, whose vertices are
/// on the grids of the fine one. Most pair up into quads, and each quad or triangle is then cut at its
/// middle.
namespace loftsman {

Remesher layoutOf(Remesher fine, const FitTarget& target);

struct LaidCage {
    Cage cage; ///< its vertices are on the target, and the first are the layout's
    std::map<std::array<std::uint32_t, 2>, std::uint32_t>
        lines;                          ///< of the edges that are on one, by their ends in rising order
    std::vector<std::uint32_t> corners; ///< vertices that must stay where they are
    std::vector<std::array<std::uint32_t, 2>>
        longest; ///< for each face, the longest edge of the layout at it
};
LaidCage cageOfLayout(const Remesher& layout, const FitTarget& target);
std::size_t cageFacesOf(const Remesher& layout);

/// Adds a vertex on the target between the ends of each of these edges that is still there.
void refineLayout(Remesher& layout, const FitTarget& target,
                  std::span<const std::array<std::uint32_t, 2>> edges);

} // namespace loftsman
