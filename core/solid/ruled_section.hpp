#pragma once

#include "core/solid/probe.hpp"

namespace loftsman {

/// Where a plane cuts the wall of a prism, or a cone squarely, the section is a cubic and needs no marching.
struct RuledSection {
    Cubic curve;  ///< the only one. It may go on beyond the ends of the rulings.
    int axis = 0; ///< of the patch, whose parameter the curve has
};

/// Nothing unless one patch is flat, and the other is such a wall whose rulings plainly cross its plane.
std::optional<RuledSection> ruledSectionOf(const Probe& flat, const Patch& wall);

} // namespace loftsman
