#pragma once

#include "core/build/profile.hpp"

namespace loftsman {

/// Turns, restarts and cuts the sections of a loft until cubic k of each goes with cubic k of the others:
/// corners with corners, and what lies between them by length. Where their own segments pair about as well,
/// and neither crease nor twist the surface, those are used. Otherwise curved sections are fitted anew,
/// within Profile::fitTolerance, so that the surface is as smooth as they are; those marked `exact` are only
/// cut.
void pairSections(std::vector<Profile>& sections, const std::vector<bool>& exact = {});

/// Whether a section is only a point.
inline bool isPoint(const Profile& section) {
    return section.hull().diagonal() == 0;
}

} // namespace loftsman
