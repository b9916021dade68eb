#pragma once

#include "core/brep/brep.hpp"

namespace loftsman {

/// The parallel of a face that is tangent to an opening never comes to the opening's surface. So each such
/// edge gets a face of no width that stands on it, as high as `distance` along the normal.
void addRimFaces(Brep& brep, const std::vector<std::uint32_t>& openings, double distance);

} // namespace loftsman
