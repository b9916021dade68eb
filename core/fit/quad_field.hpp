#pragma once

#include "core/fit/remesher.hpp"

namespace loftsman {

/// A square grid in the tangent plane of a vertex.
struct LocalGrid {
    Vec3 way{0};    ///< of one of its two families of lines
    Vec3 origin{0}; ///< its point that is nearest to the vertex
};

/// For each vertex of a compact mesh, a grid of its size that agrees with those of its neighbours as far as
/// it can, and runs along the lines and the directions of curvature. After Jakob, Tarini, Panozzo and
/// Sorkine-Hornung, "Instant Field-Aligned Meshes", 2015.
std::vector<LocalGrid> gridsOf(const Remesher& mesh);

} // namespace loftsman
