#pragma once

#include "core/surface/model.hpp"

namespace loftsman {

/// Around their control points.
inline Box boxOfPatches(const Model& model, std::span<const PatchId> patches) {
    Box box;
    for (const PatchId id : patches)
        box.add(boxAround(model.patch(id)));
    return box;
}

} // namespace loftsman
