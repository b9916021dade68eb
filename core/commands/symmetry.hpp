#pragma once

#include "core/script/call.hpp"

/// Under symmetry, an edit whose points have no mirror image changes one side only. These warn of that, and
/// are called before the edit.
namespace loftsman {

/// A point of a cage's surface stands for the nearest vertex.
void warnOfMissingImages(Call& call, std::span<const PointId> points);
/// For what is selected.
void warnOfMissingImages(Call& call);

} // namespace loftsman
