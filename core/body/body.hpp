#pragma once

#include "core/body/edges.hpp"

#include <map>

/// A model as a boundary representation: trimmed faces on true surfaces, with their loops, coedges and edges.
/// The patches carry the topology, and the supports the geometry, so this is never out of date.
namespace loftsman {

/// One use of an edge by a face. The seam of a cylinder has two.
struct Coedge {
    std::uint32_t edge;
    bool reversed;
};

/// All of a face that lies on one surface.
struct BodyFace {
    std::vector<PatchId> patches; ///< in rising order
    std::shared_ptr<const TrueSurface> surface;
    bool reversed = false; ///< its front is against the surface's normal
    /// Seen from the front, each has the face on its left.
    std::vector<std::vector<Coedge>> loops;
};

struct Body {
    std::vector<BodyFace> faces; ///< in the order of their first patches
    std::vector<BodyEdge> edges;
    std::vector<EdgeCurve> curves; ///< of the edges
    std::map<PointId, Vec3> vertices;
};

/// The body of some whole parts, whose patches are in rising order. The front of a patch is its back where
/// `flip` says so.
Body bodyOf(const Model& model, const Topology& topology, std::span<const PatchId> patches,
            const std::vector<bool>& flip);

} // namespace loftsman
