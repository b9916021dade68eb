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
    Cage cage;                ///< its first vertices are the layout's
    std::vector<Vec3> laidAt; ///< where they were on the target, before they were solved for
    /// Of a piece of a cage: the vertices that stay, and the faces that lack their neighbours.
    std::vector<bool> held, ignored;
    std::map<std::array<std::uint32_t, 2>, std::uint32_t>
        lines;                          ///< of the edges that are on one, by their ends in rising order
    std::vector<std::uint32_t> corners; ///< vertices that must stay where they are
    std::vector<std::array<std::uint32_t, 2>>
        longest; ///< for each face, the longest edge of the layout at it
};
LaidCage cageOfLayout(const Remesher& layout, const FitTarget& target);
std::size_t cageFacesOf(const Remesher& layout);

/// Evens out the triangles round a vertex and its neighbours.
void relaxLayout(Remesher& layout, const FitTarget& target, std::uint32_t centre);

/// Two for each.
TriangleMesh trianglesOfQuads(const Cage& cage);

/// Takes out vertices, whatever becomes of the shape, and then creases, until its cage has no more than so
/// many faces. Throws if the topology alone needs more.
void coarsenLayout(Remesher& layout, std::size_t mostFaces);

struct LayoutSplit {
    std::array<std::uint32_t, 2> ends;
    std::optional<Vec3> place; ///< which the fit has missed
};
/// Adds a vertex on the target for each of these edges that is still there: at the place, if it can be.
void refineLayout(Remesher& layout, const FitTarget& target, std::span<const LayoutSplit> splits);

} // namespace loftsman
