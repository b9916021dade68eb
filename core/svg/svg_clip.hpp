#pragma once

#include "core/build/filled_region.hpp"
#include "core/svg/svg.hpp"

namespace loftsman {

/// As a fill closes it.
Profile closedByChord(Profile path);

/// Cuts off what is in none of the regions. A shape that is all inside stays as it is. Throws if the pieces
/// cannot be told apart.
void clipShape(SvgShape& shape, std::span<const FilledRegion> clip);

} // namespace loftsman
