#pragma once

#include "app/gl/renderer.hpp"

namespace loftsman {

/// What draws the picture, and what the last one cost.
struct Figures {
    Driver driver;
    std::array<RenderStats, 2> stats{}; ///< by back end
    Backend drawnBy = Backend::Gpu;
    std::uint64_t framesDrawn = 0;
};

} // namespace loftsman
