#pragma once

#include "core/build/profile.hpp"

/// Curves made from another. Each throws, naming the place, where it cannot be done.
namespace loftsman {

/// With an arc of that radius in every corner.
Profile withRoundCorners(const Profile& profile, double radius);

struct CornerShape {
    double size = 0;   ///< the radius of an arc
    bool flat = false; ///< a straight line instead, which starts and ends as far from the corner
};
/// Only the corners at those places, if there are any.
Profile withFinishedCorners(const Profile& profile, const CornerShape& shape, std::span<const Vec3> only);

/// The curves at a distance from a flat one, within 1e-5 of its size: outside a closed one, and to the right
/// of an open one seen from above, for a positive distance. Corners that open are rounded, or with `sharp`
/// mitred, and what would come nearer than the distance is cut away, which may leave several curves.
std::vector<Profile> parallelCurves(const Profile& profile, double offset, bool sharp = false);

} // namespace loftsman
