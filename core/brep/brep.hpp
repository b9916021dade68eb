#pragma once

#include "core/body/edges.hpp"
#include "core/brep/edge_path.hpp"
#include "core/surface/placed_error.hpp"

#include <atomic>

/// A part as faces, edges and vertices that can be reworked, and then turned into patches again. Unlike a
/// Body it has no seams and no loops: an edge only knows the face on each side of it.
namespace loftsman {

/// Faces that meet at a smaller angle, in radians, meet smoothly. Files have such kinks where they mean none.
inline constexpr double leastSharpAngle = toRadians(3);

/// The work cannot be done, because of what is at a place.
class Misfit : public PlacedError {
public:
    Misfit(const std::string& cause, const Vec3& where)
        : PlacedError(cause + " at " + placeText(where), {where}) {}
};

struct BrepVertex {
    Vec3 point;
    PointId corner = none; ///< of the model's patches, if it has not moved
};

struct BrepEdge {
    EdgePath path;
    std::array<std::uint32_t, 2> vertices{};
    /// To its left and to its right, seen from the front. An open border has `none` for one.
    std::array<std::uint32_t, 2> faces{none, none};
    /// The model's, in order. There are none once it has changed.
    std::vector<DirectedSide> sides;
    std::shared_ptr<const TrueEdge> given; ///< null unless it is still within an edge of a file
    double smoothDegrees = 0;              ///< as in RegionEdge

    [[nodiscard]] std::uint32_t across(std::uint32_t face) const { return faces[faces[0] == face ? 1 : 0]; }
};

struct BrepFace {
    std::shared_ptr<const TrueSurface> surface;
    bool reversed = false;        ///< its front is against the surface's normal
    std::vector<PatchId> patches; ///< of the model; none for a new face
    Face look;                    ///< the name, colour and source of its patches
    std::shared_ptr<const TrueFace> identity;
    bool changed = false;                                ///< its patches must be made anew
    bool gone = false;                                   ///< it has been used up
    mutable std::shared_ptr<const TrueSurface> extended; ///< made when it is first needed
};

struct Brep {
    std::shared_ptr<const Model> model; ///< that it was taken from
    std::vector<BrepVertex> vertices;
    std::vector<BrepEdge> edges;
    std::vector<BrepFace> faces;
    double size = 0;      ///< its diagonal
    double precision = 0; ///< of new curves and surfaces
    double overhang = 0;  ///< how far surfaces are carried on beyond their borders

    /// The work that has been done on it and on its copies, in about microseconds. It is counted and not
    /// timed, so that what is given up is the same on every machine.
    std::shared_ptr<std::atomic<std::size_t>> effort = std::make_shared<std::atomic<std::size_t>>(0);

    /// From now on it is counted apart from that of earlier copies.
    void resetEffort() { effort = std::make_shared<std::atomic<std::size_t>>(0); }
    void spend(std::size_t amount) const { effort->fetch_add(amount, std::memory_order_relaxed); }
    /// Sets the precision and the overhang for work on features of about this size.
    void prepareFor(double feature);
    /// Points that are nearer to each other are one.
    [[nodiscard]] double reach() const { return 10 * precision; }

    [[nodiscard]] const std::shared_ptr<const TrueSurface>& surfaceOf(std::uint32_t face) const;
    /// On the extended surface, with the normal of the face's front. The guess is a (u, v) that is near.
    [[nodiscard]] Foot footOn(std::uint32_t face, const Vec3& point, std::optional<Vec2> guess = {}) const;
    [[nodiscard]] double heightOver(std::uint32_t face, const Vec3& point) const;
    /// With the signs of the face's front; all 0 at a pole.
    [[nodiscard]] Curvature curvatureOf(std::uint32_t face, Foot foot) const;
    /// The angle between the normals at a point of an edge: above 0 where it is convex, and 0 on a border.
    [[nodiscard]] double angleAt(const BrepEdge& edge, double t) const;
    /// How far the edge is from its surfaces and its vertices.
    [[nodiscard]] double gapOf(const BrepEdge& edge) const;

    std::uint32_t addVertex(const Vec3& point);
    /// A new face that looks like another.
    std::uint32_t addFace(std::shared_ptr<const TrueSurface> surface, bool reversed, std::uint32_t like,
                          std::uint32_t role);
    /// Something that tells the face from others, and outlasts a change of dimensions.
    [[nodiscard]] std::uint32_t roleOf(std::uint32_t face) const;

    [[nodiscard]] std::vector<std::vector<std::uint32_t>> edgesByFace() const;
    /// A closed edge is there twice.
    [[nodiscard]] std::vector<std::vector<std::uint32_t>> edgesByVertex() const;
};

/// Its faces face outward. Throws for a surface that has no two sides.
Brep brepOf(Model source);
/// The edges that have any of the sides of the model that the brep was taken from.
std::vector<std::uint32_t> edgesWithSides(const Brep& brep, const Model& source,
                                          std::span<const SideId> sides);

/// Where a point of a face's surface is, as the nearest of the face's edges tells.
struct FacePlace {
    double depth = infinity;     ///< how far inside the face; below 0 outside
    std::uint32_t smooth = none; ///< a smooth edge that it is beyond
    std::uint32_t sharp = none;  ///< a sharp edge that it is beyond, and not just beyond an end of
};
FacePlace placeInFace(const Brep& brep, std::uint32_t face, std::span<const std::uint32_t> edges,
                      const Foot& foot);
/// How far a point is on the face's side of one of its edges, or of the line in which that ends.
double depthFromEdge(const Brep& brep, std::uint32_t face, const BrepEdge& edge, const Foot& foot);

} // namespace loftsman
