#pragma once

#include "core/base/progress.hpp"
#include "core/mesh/patch_mesh.hpp"

namespace loftsman {

/// Fills a patch with triangles that are each proved to be within the tolerance, from its sides inward. The
/// sag of the sides is left to the caller. The bound is infinite where it gives up: at a fold, or beyond
/// `mostPoints`. With `apart`, no inner edge joins two points of the sides.
PatchMesh meshByFront(const Patch& patch, const SideKnots& sides, double tolerance, bool apart,
                      std::size_t mostPoints, Stage stage = {});

/// The thickness of a slab that holds the patch; infinite if the patch has no mean normal.
double thicknessOf(const Patch& patch);

/// Triangles for a patch that is as good as flat, with few inner points or none. Its bound is the thickness
/// of the patch, to which the sag of the sides adds at right angles, and infinite where it gives up.
PatchMesh meshFlat(const Patch& patch, const SideKnots& sides);

} // namespace loftsman
