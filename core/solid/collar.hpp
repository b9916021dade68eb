#pragma once

#include "core/surface/model.hpp"

namespace loftsman {

/// Continues a sheet, whose patches face one way, straight on beyond each open side. Neighbours share the
/// line that halves their corner.
void addCollar(Model& sheet, double width);

} // namespace loftsman
