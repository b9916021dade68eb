#pragma once

#include "core/base/units.hpp"
#include "core/file/output_file.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// STEP AP214: a B-spline face for each patch, with shared edges. Closed parts are solids, the others open
/// shells.
void writeStep(OutputFile& out, const Model& model, Unit unit);

} // namespace loftsman
