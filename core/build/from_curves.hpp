#pragma once

#include "core/build/profile.hpp"
#include "core/surface/model.hpp"

/// Surfaces from curves, as joined bicubic patches. Each throws, saying why, for curves that make no surface.
namespace loftsman {

/// How far from circular a revolved surface may be by default, as a share of the radius.
inline constexpr double defaultRoundness = 5e-6;

/// About a coordinate axis through the origin. Where the profile touches the axis there is a pole.
Model revolve(Profile profile, int axis, double degrees = 360, double roundness = defaultRoundness);

/// With `cap`, the ends of a closed profile are filled, which needs each to be visible from its own centre.
Model extrude(const Profile& profile, const Vec3& offset, bool cap = false);

/// C² through the sections, which are reversed and, if closed, restarted to line up. With `loop` it returns
/// to the first.
Model loft(std::vector<Profile> sections, bool loop = false, bool cap = false);

/// Along rotation-minimising frames; on a closed rail, the twist left over is spread along its length.
/// A profile that stands across the start of the rail stays where it is; any other is moved there.
Model sweep(const Profile& profile, const Profile& rail, bool cap = false);

/// The Coons surface of four curves that meet end to end, in any order and direction.
Model fill(std::vector<Profile> sides);

/// The surface that a grid of points makes, row by row, in the basis of that kind of curve. For Hermite,
/// points and tangents alternate in both directions.
Model gridSurface(CurveKind kind, std::size_t columns, const std::vector<Vec3>& points,
                  std::array<bool, 2> closed = {});

/// Joins patches that were made to meet, drops those without area, and turns closed parts outward.
Model assemblePatches(std::vector<Patch> patches);
/// Adds the fan of patches that fills a closed profile.
void addCap(const Profile& profile, std::vector<Patch>& patches);

} // namespace loftsman
