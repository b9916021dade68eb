#pragma once

#include "core/brep/surface_crossing.hpp"

/// Where some edges end, once their faces have moved or what was between them has gone.
namespace loftsman {

/// An edge that comes to a junction.
struct Spoke {
    std::uint32_t face; ///< on its left; that on its right is the last spoke's
    Vec3 end;           ///< about where it ends
    Vec3 way;           ///< about how it arrives
    /// Where its faces are tangent they do not say where it is, so it must stay over this.
    const EdgePath* rail = nullptr;
};

struct Junction {
    std::vector<Vec3> vertices;
    std::vector<std::size_t> ends; ///< the vertex of each spoke
    struct Link {
        std::array<std::size_t, 2> vertices;
        FacePair faces;
    };
    std::vector<Link> links; ///< new edges
};

/// One vertex if all the faces pass through a point, and otherwise a tree of new edges.
std::optional<Junction> junctionOf(const Brep& brep, std::span<const Spoke> spokes);

} // namespace loftsman
