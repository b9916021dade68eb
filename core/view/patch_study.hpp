#pragma once

#include "core/surface/topology.hpp"
#include "core/view/drawing.hpp"

/// The steps by which a point of a patch is evaluated, for those who teach them.
namespace loftsman {

/// Of the 16 control points, at (u, v).
struct PatchWeights {
    std::array<double, 16> point{};
    std::array<double, 16> du{};
    std::array<double, 16> dv{};
};
PatchWeights patchWeights(Vec2 uv);
Vec3 weightedSum(const Patch& patch, const std::array<double, 16>& weights);

/// The patches that have a control point, and for each the bits of its places in their nets.
std::vector<std::pair<PatchId, unsigned>> usesOfPoint(const Model& model, const Topology& topology,
                                                      PointId point);

/// The most weight that such a point has anywhere.
double peakWeightOf(std::span<const std::pair<PatchId, unsigned>> uses);

/// De Casteljau's construction takes three steps along u and three along v.
inline constexpr int constructionSteps = 6;

struct ConstructionStep {
    std::size_t columns = 4; ///< the points are a grid, with this many along u
    std::vector<Vec3> points;
};
/// Step 0 is the net, and the last is the point of the surface.
ConstructionStep constructionStep(const Patch& patch, Vec2 uv, int step);
/// The points of a step, on the lines of the one before.
void drawConstructionStep(Drawing& drawing, const Patch& patch, Vec2 uv, int step);
/// Su / 3, Sv / 3 and the normal, from the point.
std::array<Vec3, 3> tangentArrows(const Patch& patch, Vec2 uv);

} // namespace loftsman
