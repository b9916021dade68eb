#pragma once

#include "core/geometry/true_surface.hpp"

namespace loftsman {

/// The very same surface, with the same (u, v), over a range of an axis on which it closes. The range may run
/// past the closure. Nothing if the weights do not close too.
std::optional<NurbsNet> netOver(const NurbsNet& closed, unsigned axis, Vec2 range);

} // namespace loftsman
