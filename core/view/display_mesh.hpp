#pragma once

#include "core/document/display.hpp"
#include "core/mesh/mesh.hpp"
#include "core/view/tile_plan.hpp"

namespace loftsman {

/// Triangles as the renderer takes them: floats, relative to an origin.
struct DisplayMesh {
    std::vector<Vec3f> positions;
    std::vector<Vec3f> normals;
    std::vector<Vec3f> places; ///< u, v and the number of the patch
    std::vector<Triangle> triangles;
};

DisplayMesh displayMesh(const Mesh& mesh, const Vec3& origin);

/// The CPU's counterpart of the tessellation shaders: the same tiles, and the same levels on their sides.
DisplayMesh adaptiveMesh(const Shape& shape, const RateTable& rates, const Allowance& allowance,
                         const TilePlan& plan, const Vec3& origin);

/// What the CPU draws with adaptive or uniform levels, of one patch or of all.
DisplayMesh displayedTriangles(const Shape& shape, const RateTable& rates, const Tessellation& tessellation,
                               const Projection& projection, const Vec3& origin, PatchId only = none);

} // namespace loftsman
