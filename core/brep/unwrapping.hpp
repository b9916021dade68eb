#pragma once

#include "core/geometry/true_surface.hpp"

namespace loftsman {

/// Gives a face of a region its surface, and its trims their (u, v). They must have the face on their left as
/// seen against the surface's normal, and be within about `reach` of it. Where the face runs all round a
/// closed surface it gets a seam, for which edges may be cut. With `smooth`, the surface's knots are hidden.
void unwrapFace(Region& region, std::uint32_t face, std::shared_ptr<const TrueSurface> surface, double reach,
                bool smooth);

} // namespace loftsman
