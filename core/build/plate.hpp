#pragma once

#include "core/build/outline.hpp"
#include "core/region/region.hpp"

namespace loftsman {

/// A point that a plate passes through, with the normal that it has there, or zero for any.
struct PlateSupport {
    Vec3 point;
    Vec3 normal{0};
};

/// The surface over a plane that bends least and comes near the supports, as a thin sheet of metal would. Its
/// (u, v) are the plane's x and y.
std::shared_ptr<const Surface> plateSurface(const Plane& plane, std::span<const PlateSupport> supports);

} // namespace loftsman
