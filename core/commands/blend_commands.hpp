#pragma once

#include "core/blend/blend.hpp"
#include "core/script/call.hpp"
#include "core/solid/unite.hpp"

namespace loftsman {

/// A boolean whose new edges are blended.
Combined combineAndBlend(const Operand& first, const Operand& second, Boolean kind, const BlendShape& shape,
                         Stage stage, CutFrom from, Reply& reply);

} // namespace loftsman
