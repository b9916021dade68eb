#pragma once

#include "core/envelope/level_mesh.hpp"

namespace loftsman {

struct CurvedTriangles {
    Model model;
    Vec2 values{0}; ///< the least and the greatest of the field on it
};

/// A patch with one collapsed side for each triangle, curved to the normals at its corners. Edges stay
/// straighter where it would otherwise fold, cross another, or stray by more than the tolerance.
/// Nothing if even flat ones cross.
std::optional<CurvedTriangles> curveTriangles(const LevelMesh& level, const DistanceField& field,
                                              double tolerance, Stage stage = {});

} // namespace loftsman
