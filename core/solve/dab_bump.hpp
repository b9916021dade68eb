#pragma once

#include "core/geometry/bump.hpp"
#include "core/solve/brush.hpp"

/// Sculpting by a smooth displacement of finite reach, for patches that stand for true faces.
/// docs/methods/faces.md has the method.
namespace loftsman {

/// A brush reaches this far, in radii. Its bump is then as wide at half its height as the dab that moves
/// control points, and ends without a jump in curvature.
inline constexpr double bumpReach = 1.25;

/// A bump's height, raised to the next of a few steps, so that a drag seldom needs new patches.
double heightStepOf(const Bump& bump);
/// The size of patches that follow a bump of that height within a fifth of a degree.
double patchSizeFor(const Bump& bump);
/// As a share of its height, the most by which such patches then stray from the displaced surface.
inline constexpr double bumpErrorShare = 1e-3;

/// If not, it folds nowhere.
bool mayFold(const Bump& bump);
/// Whether a surface with this normal is turned over onto itself at a point.
bool foldsAt(const Bump& bump, const Vec3& point, const Vec3& normal);

/// The bump that does to these patches what a dab would. `inward` marks those whose normals point into their
/// part.
Bump bumpOf(const Model& model, const std::vector<bool>& inward, std::span<const PatchId> patches,
            const Dab& dab);

} // namespace loftsman
