#pragma once

#include "core/envelope/distance_field.hpp"
#include "core/envelope/level_mesh.hpp"

namespace loftsman {

/// Takes out specks, slivers and thin pieces, and leaves as few triangles as follow the level within the
/// tolerance. They stay closed, and do not cross.
void decimate(LevelMesh& level, const DistanceField& field, double tolerance, Stage stage = {});

/// Takes out these triangles if the level can do without them, even if it loses a crevice by that.
void dropTriangles(LevelMesh& level, std::span<const std::uint32_t> triangles, const DistanceField& field,
                   double tolerance);

} // namespace loftsman
