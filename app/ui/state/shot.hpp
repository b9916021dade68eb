#pragma once

#include "app/gl/image.hpp"

#include <atomic>
#include <future>

namespace loftsman {

/// A picture of the view that a job waits for. Only the window's thread can draw it, a pass in each frame.
struct Shot {
    Vec2 size{1};
    std::string background;
    std::atomic<double> share{0}; ///< how much is done
    std::promise<Image> image;
};

} // namespace loftsman
