#pragma once

#include "core/body/edges.hpp"

#include <map>

/// A model as a boundary representation: trimmed faces on true surfaces, with their loops, coedges and edges.
/// The patches carry the topology, and the supports the geometry, so this is never out of date.
namespace loftsman {

/// All of a face that lies on one surface.
struct BodyFace {
    std::vector<PatchId> patches; ///< in rising order
    std::shared_ptr<const TrueSurface> surface;
    bool reversed = false; ///< its front is against the surface's normal
    /// Seen from the front, each has the face on its left.
    std::vector<std::vector<Coedge>> loops;
    /// If its surface closes on itself, the (u, v) of the middle of each patch, with the face unrolled
    /// between its seams.
    std::vector<Vec2> places;
    bool hasOuterLoop = false; ///< the first; a face that runs all round its surface may have none
};

struct Body {
    std::vector<BodyFace> faces; ///< in the order of their first patches
    std::vector<BodyEdge> edges;
    std::vector<EdgeCurve> curves;    ///< of the edges
    std::map<PointId, Vec3> vertices; ///< by the numbers that the edges have for them
};

/// The body of a whole part, whose patches are in rising order. The front of a patch is its back where
/// `flip` says so.
Body bodyOf(const Model& model, const Topology& topology, std::span<const PatchId> patches,
            const std::vector<bool>& flip);
/// The body of a whole model as its patches have it, with no seams on faces that close on themselves.
Body seamlessBodyOf(const Model& model, const Topology& topology);

} // namespace loftsman
