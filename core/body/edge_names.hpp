#pragma once

#include "core/body/edges.hpp"

/// Finding an edge again, by the names of its faces, in a part that has been made anew.
namespace loftsman {

struct EdgeName {
    /// Its two faces, and then those at its ends. An open border, and a face without a name, have step 0.
    std::vector<FaceName> faces;
    /// How many edges the part had with all the same names.
    std::uint32_t count = 1;
    /// Its middle, by which those are told apart: in the axes of a round face, or else in shares of the
    /// part's box.
    Vec3 place{0};
    bool operator==(const EdgeName&) const = default;
};

/// One for each edge that has any of the sides. Sides that are neither open nor sharp get none.
std::vector<EdgeName> namesOfEdges(const Model& part, std::span<const SideId> sides);
/// The sides of the marked edges, in rising order. Throws if one is gone, or cannot be told from another.
std::vector<SideId> namedSides(const Model& part, std::span<const EdgeName> marks);

} // namespace loftsman
