#pragma once

#include "core/mesh/mesh.hpp"

/// For triangles that were not made to be proved, such as the tessellation shaders' grids.
namespace loftsman {

/// The segments along u and v that an even grid probably needs, from samples of the patch's curvature and of
/// its sides'. Unlike a bound from its derivatives, it does not pay for sliding along the surface.
Vec2 likelyLevels(const Patch& patch, double tolerance);

/// A distance from a patch that no point of its triangles in a mesh exceeds. It tries no harder than it takes
/// to get below `wanted`.
double boundOfPatch(const Model& model, const Mesh& mesh, PatchId id, double wanted);

} // namespace loftsman
