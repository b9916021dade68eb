#pragma once

#include "core/cage/cage_surface.hpp"

/// Edits that change the polygons of a cage. Faces and vertices keep their numbers unless some are taken out;
/// new ones go at the end. A result may still be no surface, which HalfEdges finds.
namespace loftsman {

struct EditedCage {
    Cage cage;
    std::vector<std::uint32_t> origins; ///< for each face, an old one whose name and colour it takes
    CageParts selected;                 ///< vertices and faces
    std::vector<std::array<std::uint32_t, 2>> selectedEdges; ///< by their ends

    explicit EditedCage(const Cage& old);
    std::uint32_t addVertex(const Vec3& point);
    void addFace(std::vector<std::uint32_t> face, std::uint32_t origin);
    void removeFaces(const std::vector<std::uint32_t>& faces);
};

/// Faces that share edges move together, each by `distance` along its normal.
EditedCage extrudeFaces(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
                        double distance);
/// Open edges grow outward, in the planes of their faces.
EditedCage extrudeEdges(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges,
                        double distance);
/// A band of new faces just inside the border of the faces, reaching that share of the way to their centres.
EditedCage insetFaces(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
                      double share);

/// The corners that share a vertex once their faces are extruded or inset.
struct LiftedVertex {
    std::vector<std::uint32_t> corners; ///< as the half-edges that leave them
    Vec3 point;
    bool onBorder; ///< it is then a new vertex, joined to the old by an edge
};
using Lift = std::vector<LiftedVertex>;

/// Where extrudeFaces() and insetFaces() put the faces, without making the cage.
Lift extrusionOf(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
                 double distance);
Lift insetOf(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces, double share);

/// Cuts each ring at its own share of the way along its rungs. The rings have no edge in common.
EditedCage cutLoops(const Cage& cage, const HalfEdges& mesh,
                    std::span<const std::pair<EdgeRing, double>> rings);

/// A tube between two groups of faces, which are taken out, or between the two holes that the edges are on.
EditedCage bridgeParts(const Cage& cage, const HalfEdges& mesh, const CageParts& parts);
/// One face for each hole that has any of the edges; with none, for every hole.
EditedCage fillHoles(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges);
/// Each group of vertices becomes one, at their mean.
EditedCage weldVertices(const Cage& cage, std::span<const std::vector<std::uint32_t>> groups);
/// Takes out the faces, and those at the vertices and the edges.
EditedCage deleteParts(const Cage& cage, const HalfEdges& mesh, const CageParts& parts);
EditedCage creaseEdges(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges,
                       double sharpness);
/// One step of Catmull-Clark subdivision, which leaves the limit surface as it is.
EditedCage subdivideCage(const Cage& cage, const CageSurface& surface);

} // namespace loftsman
