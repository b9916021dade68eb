#pragma once

#include "core/geometry/bump.hpp"
#include "core/solve/brush.hpp"
#include "core/solve/stencil.hpp"

/// Sculpting by a smooth displacement of finite reach, for patches that stand for true faces. docs/faces.md
/// has the method.
namespace loftsman {

/// A brush reaches this far, in radii. Its bump is then as wide at half its height as the dab that moves
/// control points, and ends without a jump in curvature.
inline constexpr double bumpReach = 1.25;

/// The size of patches that follow a bump within a fifth of a degree. It changes in steps, so that a drag
/// seldom needs new ones.
double patchSizeFor(const Bump& bump);
/// As a share of its height, the most by which such patches then stray from the displaced surface.
inline constexpr double bumpErrorShare = 1e-3;
/// How far a control point goes.
Vec3 motionUnder(const Bump& bump, const Stencil& stencil);
/// The slots of a patch's inner points.
inline constexpr std::array<unsigned, 4> innerSlots{5, 6, 9, 10};
/// How much farther those must go, for the moved patch to have the bump's normals along its sides. It matters
/// where a patch is thin or sheared, which magnifies the error of motionUnder().
std::array<Vec3, 4> innerCorrection(const Bump& bump, const Patch& before, const Patch& moved);
/// Whether a surface with this normal is turned over onto itself at a point.
bool foldsAt(const Bump& bump, const Vec3& point, const Vec3& normal);

/// The bump that does to these patches what a dab would. `inward` marks those whose normals point into their
/// part.
Bump bumpOf(const Model& model, const std::vector<bool>& inward, std::span<const PatchId> patches,
            const Dab& dab);

} // namespace loftsman
