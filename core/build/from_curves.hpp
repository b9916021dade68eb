#pragma once

#include "core/build/cap.hpp"

/// Surfaces from curves, as joined bicubic patches. Each throws, saying why, for curves that make no surface.
namespace loftsman {

/// How far from circular a revolved surface may be by default, as a share of the radius.
inline constexpr double defaultRoundness = 5e-6;

/// About a coordinate axis through the origin. Where the profile touches the axis there is a pole. With
/// `cap`, an open profile is closed by way of the axis, and the ends of less than a full turn are filled.
Model revolve(Profile profile, int axis, double degrees = 360, double roundness = defaultRoundness,
              bool cap = false);
/// A place at which a profile passes through a coordinate axis.
std::optional<Vec3> axisCrossing(const Profile& profile, int axis);

/// With `cap`, the ends of a closed profile are filled.
Model extrude(const Profile& profile, const Vec3& offset, bool cap = false);
/// Profiles that meet end to end are one. With `cap`, those inside others are holes, and inside those,
/// islands.
Model extrudeAll(std::vector<Profile> profiles, const Vec3& offset, bool cap = false);

struct LoftOptions {
    bool loop = false; ///< it returns to the first section
    bool cap = false;
    bool uniform = false;     ///< the sections are evenly spaced in the parameter, however far apart
    bool straight = false;    ///< ruled from each section to the next
    std::array<Lean, 2> ends; ///< how it leaves the first section and the last, into the loft; empty for free
    std::vector<bool> exact;  ///< as for pairSections()
};

/// C² through the sections, which are paired as core/build/pairing.hpp says, and spaced by their distance
/// unless that is about even.
Model loft(std::vector<Profile> sections, const LoftOptions& options);
Model loft(std::vector<Profile> sections, bool loop = false, bool cap = false);

/// Along rotation-minimising frames; on a closed rail, the twist left over is spread along its length.
/// Corners are mitred. A profile that stands across the start of the rail stays where it is; any other is
/// moved there. With an `upright` axis it always stays, and is turned about that axis only.
Model sweep(const Profile& profile, const Profile& rail, bool cap = false, std::optional<int> upright = {});

/// Passes smoothly from each profile to the next, from the first on the rail to the last, or all round a
/// closed one. They stay where they are, and may come in any order.
Model sweepThrough(const std::vector<Profile>& profiles, const Profile& rail, bool cap = false);

/// The ends of an open profile follow the rails, or of a closed one the points nearest to their starts. It is
/// scaled as a whole by their distance.
Model sweepBetween(const Profile& profile, std::vector<Profile> rails, bool cap = false,
                   const std::vector<bool>& exact = {});

/// Spans curves that make a loop, in any order and direction: by their Coons surface if there are up to four
/// and that does not fold, or else by one in each corner, or as Cap::trimmed() does. The last two are one
/// face, whose seams blendNew() can level.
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
