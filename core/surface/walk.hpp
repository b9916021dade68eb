#pragma once

#include "core/surface/topology.hpp"

/// Finding points on patches and curves from a start near them.
namespace loftsman {

/// The parameter of the point of a cubic that is nearest to another.
double nearestOnCubic(const Cubic& curve, const Vec3& point);

/// The (u, v) at which the distance to the point stops falling, going downhill from `uv`.
Vec2 nearestOnPatch(const Patch& patch, const Vec3& point, Vec2 uv);

struct Spot {
    PatchId patch = none;
    Vec2 uv{0};
    bool turned = false; ///< this patch faces against the one where the walk began

    [[nodiscard]] bool isOn(unsigned side) const { return uv == sideParameter(side, uv[sideAxis(side)]); }
};

/// The same place on the patch beyond a seam that the spot is on.
Spot stepAcross(const Topology& topology, const Spot& spot, unsigned side);

/// As nearestOnPatch(), but on across seams.
Spot walkTowards(const Model& model, const Topology& topology, const Spot& from, const Vec3& target);

} // namespace loftsman
