#pragma once

#include "core/solid/subpatch.hpp"

namespace loftsman {

/// The parameters at which a cubic passes through a patch. None is missed where the cubic goes further than
/// `reach` on both sides; one may be offered twice.
std::vector<double> crossingsOf(const Cubic& curve, SubpatchTree& patch, double reach);

} // namespace loftsman
