#pragma once

#include <cstddef>

namespace loftsman {

/// Beyond this many patches, the window leaves work that grows with the model to another thread.
inline constexpr std::size_t largeModel = 10'000;

} // namespace loftsman
