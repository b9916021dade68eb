#pragma once

#include "core/base/progress.hpp"
#include "core/edit/editor.hpp"
#include "core/solve/brush.hpp"

/// Brushes and pulls on parts whose patches stand for true faces. They add patches where those are too
/// coarse, and change nothing beyond their reach.
namespace loftsman {

/// Returns false, having done nothing, where control points are to be moved instead: on the user's own
/// patches, near pins, and unless smooth seams are to keep G1.
bool brushFaces(Editor& editor, const Dab& dab, Stage stage = {});

/// Likewise; with a radius above 0 it serves for the user's own patches too. The number is that which the
/// patch had when the drag began.
bool pullFaces(Editor& editor, double patchNumber, Vec2 uv, const Vec3& offset, double radius,
               Stage stage = {});

} // namespace loftsman
