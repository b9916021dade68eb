#pragma once

#include "app/gl/renderer.hpp"

namespace loftsman {

/// What draws the picture, and what the last one cost.
struct Figures {
    Driver driver;
    std::array<RenderStats, 2> stats{}; ///< by back end
    Backend drawnBy = Backend::Gpu;
    std::uint64_t framesDrawn = 0;
    bool tooDense = false; ///< for any patch to show its guides
    bool meshing = false;  ///< a mesh is being made on another thread
};

} // namespace loftsman
