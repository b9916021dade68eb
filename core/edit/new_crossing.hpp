#pragma once

#include "core/edit/editor.hpp"

namespace loftsman {

/// A warning if the last of these steps, which are done, have moved points so that a part crosses itself
/// where it did not. Edits that reach too many patches to be judged at once are left to `check`.
std::optional<std::string> warningOfNewCrossing(const Editor& editor, std::span<const Step> steps);

} // namespace loftsman
