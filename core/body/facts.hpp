#pragma once

#include "core/body/edges.hpp"

/// What a face or an edge is, as a user would ask it.
namespace loftsman {

struct FaceFacts {
    std::optional<Analytic> surface;
    double area = 0;
    /// The normal of its patches points towards the axis, or the centre; on a plane, against its z.
    bool hollow = false;
    bool allRound = false; ///< it runs all round its axis
};
FaceFacts factsOfFace(const Model& model, const Topology& topology, std::span<const PatchId> patches);

struct EdgeFacts {
    double length = 0;
    std::optional<Vec3> direction;     ///< if it is straight
    std::optional<EllipticArc> circle; ///< if it is round
};
EdgeFacts factsOfEdge(const Model& model, const Topology& topology, const BodyEdge& edge);

/// How many faces there are of each kind, by its number.
std::array<std::size_t, 6> faceKindCounts(const Model& model, const Topology& topology);

/// A point of the true surface under a point of a patch.
struct TruePoint {
    Vec3 point;
    Vec3 normal; ///< on the side of the patch's
    Curvature curvature;
};
/// `surface` is what surfaceUnder() gives for the patch. Where that is null, or singular, the patch itself
/// answers. The guess is kept from call to call.
TruePoint truePointAt(const Patch& patch, Vec2 uv, const TrueSurface* surface, double reach,
                      std::optional<Vec2>& guess);
TruePoint truePointAt(const Model& model, PatchId patch, Vec2 uv);

} // namespace loftsman
