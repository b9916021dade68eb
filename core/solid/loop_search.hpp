#pragma once

#include "core/solid/probe.hpp"

namespace loftsman {

/// Points at which two patches cross, with at least one on every closed loop that lies inside both and is
/// deeper than `depth`. That is several times `reach`, within which things coincide.
std::vector<Vec3> loopSeedsOf(const Probe& first, const Probe& second, double reach, double depth);

} // namespace loftsman
