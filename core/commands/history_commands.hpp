#pragma once

#include "core/edit/editor.hpp"

namespace loftsman {

/// Shows the last source for which `wanted` holds, if there is one, and returns its patches.
std::vector<PatchId> showSourceWhere(Editor& editor, const std::function<bool(const Recipe&)>& wanted);

} // namespace loftsman
