#pragma once

#include "core/envelope/level_mesh.hpp"
#include "core/envelope/raw_parallel.hpp"

namespace loftsman {

/// What can be seen of a raw parallel from where the field is above 0. Its points are first shaken a little,
/// by the seed, so that nothing meets exactly. Nothing if rounding has still left a gap in it. If the field
/// has openings, the rim must be square.
std::optional<LevelMesh> trimmedParallel(RawParallel raw, const DistanceField& field, double tolerance,
                                         unsigned seed, Stage stage = {});

} // namespace loftsman
