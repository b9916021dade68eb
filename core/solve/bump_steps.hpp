#pragma once

#include "core/geometry/bump.hpp"
#include "core/surface/shape.hpp"

namespace loftsman {

/// How control points move so that their patches follow a bump. docs/methods/faces.md has the method.
struct BumpSteps {
    std::vector<PointId> points; ///< in rising order
    std::vector<Vec3> steps;     ///< each coordinate is linear in that of the bump's motion
    double strain = 0;           ///< the most by which keeping seams smooth takes a patch off the bump
};

/// The patches are in rising order, and are those that have a corner within the bump's reach.
BumpSteps stepsUnder(const Shape& shape, std::span<const PatchId> patches, const Bump& bump);

} // namespace loftsman
