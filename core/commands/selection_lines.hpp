#pragma once

#include "core/edit/editor.hpp"

namespace loftsman {

/// Lines that select just what is selected now, each with its line end.
std::string selectionLines(const Editor& editor);

} // namespace loftsman
