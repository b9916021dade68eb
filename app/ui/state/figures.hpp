#pragma once

#include "app/gl/renderer.hpp"

namespace loftsman {

/// What draws the picture, and what the last one cost.
struct Figures {
    Driver driver;
    std::array<RenderStats, 2> stats{}; ///< by back end
    Backend drawnBy = Backend::Gpu;
    std::uint64_t framesDrawn = 0;
    bool tooDense = false;                            ///< for any patch to show its guides
    bool meshing = false;                             ///< a mesh is being made on another thread
    bool casting = false;                             ///< so is the exact picture
    bool refining = false;                            ///< the next frame will show more
    std::optional<std::array<double, 2>> pixelErrors; ///< by back end, against the exact picture
    std::array<DisplayMesh, 2> studied; ///< by back end, the triangles that a lesson has asked for
};

} // namespace loftsman
