#pragma once

#include "core/base/names.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/topology.hpp"
#include <functional>

namespace loftsman {

/// The control points on both sides of a seam, lined up along the edge.
struct SeamNet {
    /// rows[side][depth][k]; depth 0 is the edge itself.
    std::array<std::array<std::array<PointId, 4>, 3>, 2> rows;

    SeamNet(const Model& model, const Topology& topology, EdgeId seam);
};

enum class Continuity : std::uint8_t { Position, Tangent, Curvature };
inline constexpr Names<Continuity, 3> continuityWords{"continuity", {"g0", "g1", "g2"}};
inline constexpr Names<Continuity, 3> geometricNames{"continuity", {"G0", "G1", "G2"}};
inline constexpr Names<Continuity, 3> parametricNames{"continuity", {"C0", "C1", "C2"}};

struct SeamTolerances {
    double degrees = 0.1;
    double curvatureShare = 0.01; ///< of the largest curvature at the same point

    bool strict = false; ///< converted patches get no more than `degrees` either

    bool operator==(const SeamTolerances&) const = default;
};

struct SeamReport {
    EdgeId edge = none;
    std::array<PatchId, 2> patches{};
    double gap = 0;           ///< each of the three is the largest along the seam
    double degrees = 0;       ///< between the tangent planes
    double curvatureJump = 0; ///< of the normal curvature across the seam, in 1 / model unit
    Continuity geometric = Continuity::Position;
    Continuity parametric = Continuity::Position;
};

SeamReport measureSeam(const Model& model, const Topology& topology, EdgeId seam,
                       const SeamTolerances& tolerances = {});
/// The same with the curvature at a place on either patch given by a function.
SeamReport measureSeam(const Model& model, const Topology& topology, EdgeId seam,
                       const SeamTolerances& tolerances,
                       const std::function<Curvature(PatchId, Vec2)>& curvatureAt);
/// Its angle alone, which is quicker.
double seamDegrees(const Model& model, const Topology& topology, EdgeId seam);
/// The same with other shapes for the patches of its first and its second side.
double seamDegrees(const Model& model, const Topology& topology, EdgeId seam,
                   const std::array<Patch, 2>& patches);

/// The angle up to which this seam is smooth: the tolerance, or more between converted patches.
double smoothLimit(const Model& model, const Topology& topology, EdgeId seam,
                   const SeamTolerances& tolerances);

bool isMarkedCrease(const Model& model, const Topology& topology, EdgeId edge);
/// The seams of the patches, in rising order.
std::vector<EdgeId> seamsOf(const Topology& topology, std::span<const PatchId> patches);

} // namespace loftsman
