#pragma once

#include "core/base/limits.hpp"
#include "core/base/progress.hpp"
#include "core/mesh/mesh.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {

/// The tolerance where the user names none, as a share of the bounding diagonal.
inline constexpr double relativeMeshTolerance = 5e-4;

double defaultTolerance(const Model& model);

struct MeshTolerance {
    double distance = 0;     ///< in model units
    double angleDegrees = 0; ///< the most that the normal turns along a mesh edge; 0 for no limit
    std::size_t triangleLimit = limits::triangles;
};

/// A mesh of which no point is farther from the surface than the tolerance: every cell is proved to be within
/// it. The angle holds except beside singular points, where no density would do. The result does not depend
/// on the number of threads. Throws, before any large allocation, where it would take more triangles than the
/// limit.
BoundedMesh meshWithin(const Model& model, const Topology& topology, const MeshTolerance& tolerance,
                       Stage stage = {});

} // namespace loftsman
