#pragma once

#include "core/io/open.hpp"

namespace loftsman {

struct WindowOptions {
    std::string model;
    OpenOptions open;
    double scale = 0; ///< of the interface; 0 for that of the display
};

/// Returns when the user has closed the window.
void runWindow(const WindowOptions& options);

} // namespace loftsman
