#pragma once

#include "core/build/profile.hpp"

/// What can be wrong with the way that the sections of a loft are paired. They are cut alike, and cubic k of
/// each goes with cubic k of the others.
namespace loftsman {

/// In radians: about the largest crease of the loft along a joint at which all sections are smooth.
double creaseOfPairing(std::span<const Profile> sections);

/// How far the curve halfway between two sections is from having a symmetry that both have, as a share of
/// their size. A twist shows as that.
double asymmetryOfPairing(const Profile& first, const Profile& second);

} // namespace loftsman
