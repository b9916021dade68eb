#pragma once

#include "core/region/region.hpp"

namespace loftsman {

/// Makes one edge of two that each bound only one face and run together within `tolerance`, cutting them
/// where they do so only in part. The nearest are sewn first. Faces that only touch at a corner stay apart.
void sew(Region& region, double tolerance);

} // namespace loftsman
