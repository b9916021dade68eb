#pragma once

#include "core/surface/patch.hpp"

namespace loftsman {

/// Whether Su × Sv is proved never to turn over: its component along `facing`, a polynomial, has no negative
/// Bernstein coefficient, or the same holds on each quarter along that quarter's own normal, and so on down.
/// It may vanish, as at a pole. After Mandad and Campen, "Bézier Guarding", 2020.
bool isProvedUnfolded(const Patch& patch, const Vec3& facing, int halvings = 4);

} // namespace loftsman
