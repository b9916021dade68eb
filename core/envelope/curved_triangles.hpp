#pragma once

#include "core/envelope/distance_field.hpp"
#include "core/envelope/level_mesh.hpp"

namespace loftsman {

struct CurvedTriangles {
    Model model;                  ///< in the order of the triangles
    Vec2 values{0};               ///< the least and the greatest of the field that were measured on it
    std::vector<PatchId> tangled; ///< those that meet though they are flat, or have no size
    bool degenerate = false;      ///< some have no size
};

/// A patch with one collapsed side for each triangle, curved to the normals at its corners. Edges stay
/// straighter where it would otherwise fold, cross another, or stray by more than the tolerance.
CurvedTriangles curveTriangles(const LevelMesh& level, const DistanceField& field, double tolerance,
                               Stage stage = {});

} // namespace loftsman
