#pragma once

#include "core/base/progress.hpp"
#include "core/fit/triangle_mesh.hpp"

namespace loftsman {

/// The closed mesh of the points at a distance from a closed mesh that faces outward: outside it, or below 0
/// inside. It is sampled on a grid of cubes of that size, so it may be empty, or in several pieces.
TriangleMesh parallelMesh(const TriangleMesh& closed, double distance, double cell, Stage stage = {});

} // namespace loftsman
