#pragma once

#include "core/region/loops.hpp"

namespace loftsman {

/// The sheets of every face, in the faces' order. Where a surface has a crease of more than `radians` along a
/// knot, the region gets new edges along it, and those that cross it are cut.
std::vector<Sheet> cutAlongCreases(Region& region, double radians);

/// Takes away what lies outside a rectangle in (u, v), of a face that shares no edge and is not yet in the
/// region.
void clipFace(Region& region, RegionFace& face, const Domain& keep);

} // namespace loftsman
