#pragma once

#include "core/body/edges.hpp"

/// Finding an edge again, by the names of its faces, in a part that has been made anew.
namespace loftsman {

/// One for each edge that has any of the sides. Sides that are neither open nor sharp get none.
std::vector<EdgeName> namesOfEdges(const Model& part, std::span<const SideId> sides);
/// The sides of the marked edges, in rising order. Throws if one is gone, or cannot be told from another.
std::vector<SideId> namedSides(const Model& part, std::span<const EdgeName> marks);

/// From 0 to 1 along each axis of the box, unless it is flat.
Vec3 sharesOfBox(const Box& box, const Vec3& point);

} // namespace loftsman
