#pragma once

#include "core/body/true_face.hpp"

/// Edges as users know them: the whole curve between two faces, or along an open border, from corner to
/// corner.
namespace loftsman {

struct DirectedSide {
    SideId side;
    bool reversed; ///< against the side's parameter
};

struct BodyEdge {
    std::vector<DirectedSide> sides; ///< in order; one of the sides of each seam
    std::array<PointId, 2> vertices{};
    std::shared_ptr<const TrueEdge> given; ///< null unless it still runs along an edge of a file
};

Cubic cubicOf(const Model& model, const DirectedSide& side);

/// The edge that a side is part of. `isBorder` says which of the topology's edges bound faces. It also ends
/// where `isVertex` holds.
BodyEdge edgeThrough(const Model& model, const Topology& topology, SideId side,
                     const std::function<bool(EdgeId)>& isBorder,
                     const std::function<bool(PointId)>& isVertex = {});

/// Whether it bounds a face, or is a crease in one.
bool isFaceBorder(const Model& model, const Topology& topology, EdgeId edge);
/// By those borders. A side inside a face is an edge by itself.
BodyEdge edgeThrough(const Model& model, const Topology& topology, SideId side);
/// Those that the sides are part of, each once.
std::vector<BodyEdge> edgesThrough(const Model& model, const Topology& topology,
                                   std::span<const SideId> sides);
/// The first side of each of its seams, in rising order.
std::vector<SideId> sidesOf(const Topology& topology, const BodyEdge& edge);

struct EdgeCurve {
    TrueCurve curve;       ///< it may go on beyond the edge
    bool reversed = false; ///< it runs against the edge
};

/// The curve of an edge on the surfaces of its faces, of which any may be null: a line, a circle or an
/// ellipse where it is one. The ends have been settled on all the faces that meet there.
EdgeCurve curveOfEdge(const Model& model, const BodyEdge& edge,
                      const std::vector<const TrueSurface*>& surfaces, const std::array<Vec3, 2>& ends,
                      double reach);

} // namespace loftsman
