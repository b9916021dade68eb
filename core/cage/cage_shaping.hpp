#pragma once

#include "core/cage/cage_edits.hpp"

#include <map>

/// Edits of a cage that place its edges: mirroring, bevelling and sliding.
namespace loftsman {

/// The side of a coordinate plane on which `sign` times the coordinate is positive, and its mirror image. A
/// cage that is symmetrical already keeps its polygons.
EditedCage symmetrized(const Cage& cage, int axis, double sign);

/// Each edge becomes a face, whose sides are at a distance from it in the faces beside it.
EditedCage bevelEdges(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges,
                      double width);

/// How the vertices of the edges move, to go a share of the way to the next loop. All that hang together go
/// to one side, and below 0 to the other.
std::map<std::uint32_t, Vec3> slideOf(const Cage& cage, const HalfEdges& mesh,
                                      const std::vector<std::uint32_t>& edges, double share);

/// Cuts each ring into equal parts.
EditedCage cutEvenLoops(const Cage& cage, std::vector<EdgeRing> rings, std::uint32_t count);

} // namespace loftsman
