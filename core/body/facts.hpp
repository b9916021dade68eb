#pragma once

#include "core/analysis/true_point.hpp"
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

} // namespace loftsman
