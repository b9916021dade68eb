#pragma once

#include "core/blend/web.hpp"

namespace loftsman {

/// Gives a face of its own to each vertex at which three or more blends end, or a convex one meets a concave
/// one, and cuts them off there. Other blends are left to cross each other in a mitre.
void addCorners(BlendWeb& web, std::span<const BlendEnd> ends);

} // namespace loftsman
