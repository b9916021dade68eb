#pragma once

#include "core/base/progress.hpp"
#include "core/solid/overlay.hpp"

namespace loftsman {

/// Draws on each of two operands where the other meets it: the curves in which they cross, and the other's
/// edges where those lie on it. The second operand's patches are those from `second` on.
/// Returns whether converted patches cross so gently somewhere that they may be meant to coincide.
bool crossOperands(Overlay& overlay, PatchId second, Stage stage = {});

} // namespace loftsman
