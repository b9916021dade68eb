#pragma once

#include "core/envelope/level_mesh.hpp"

namespace loftsman {

/// Leaves as few triangles as follow the level within the tolerance, and finds its creases and corners.
/// They stay closed, and do not cross.
void decimate(LevelMesh& level, const DistanceField& field, double tolerance, Stage stage = {});

} // namespace loftsman
