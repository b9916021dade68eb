#pragma once

#include "core/surface/patch.hpp"

#include <vector>

namespace loftsman {

/// Where a patch crosses the plane on which coordinate `axis` is `level`: short pieces, each by the (u, v) of
/// its ends, which lie on the plane.
std::vector<std::array<Vec2, 2>> section(const Patch& patch, int axis, double level);

/// The curvature vector of that section at one of its points; zero where the plane is tangent to the patch.
Vec3 sectionCurvature(const Patch& patch, Vec2 uv, int axis);

/// The curve at v = t (axis 0, running along u) or at u = t (axis 1).
Cubic isoCurve(const Patch& patch, unsigned axis, double t);

/// Points towards the centre of curvature, and is as long as the curvature is large.
Vec3 curvatureVector(const Vec3& first, const Vec3& second);

} // namespace loftsman
