#pragma once

#include "core/geometry/true_surface.hpp"

namespace loftsman {

/// The same surface with the same (u, v), carried on beyond its borders by about `reach`, or as far as it
/// stays tame. It keeps its curvature at first, and then runs straight. It does not go on beyond a pole.
std::shared_ptr<const TrueSurface> extendedSurface(const std::shared_ptr<const TrueSurface>& surface,
                                                   double reach);

} // namespace loftsman
