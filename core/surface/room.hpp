#pragma once

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

#include <string>

namespace loftsman {

/// Throws if a model may not have that many patches.
inline void requireRoom(std::size_t patches) {
    if (patches > limits::patches)
        throw Error("this makes more than the limit of " + std::to_string(limits::patches) + " patches");
}

} // namespace loftsman
