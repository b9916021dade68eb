#pragma once

#include "core/offset/changes.hpp"

namespace loftsman {

struct Draft {
    double degrees = 0; ///< above 0, faces lean inward on the far side of the plane
    int axis = 2;
    double at = 0;
};

/// A face tilted about where it crosses the plane. Throws a Misfit for one that cannot be.
FaceChange draftChange(const Brep& brep, std::uint32_t face, const Draft& draft);

} // namespace loftsman
