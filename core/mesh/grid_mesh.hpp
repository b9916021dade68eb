#pragma once

#include "core/mesh/density.hpp"
#include "core/mesh/patch_mesh.hpp"

namespace loftsman {

/// A graded grid, stitched to sides that are at least as dense. Where a cell is not within the tolerance, or
/// the normal turns by more than `angle` radians along an edge, the bound is infinite, and its row and column
/// grow denser for the next try: the more so, the higher the number of this one.
PatchMesh meshByGrid(const Patch& patch, const SideKnots& sides, PatchDensity& density, double tolerance,
                     double angle, int attempt);

} // namespace loftsman
