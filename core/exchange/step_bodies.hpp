#pragma once

#include "core/exchange/step.hpp"

namespace loftsman {

/// STEP AP214 with a trimmed face for each face, on its true surface. Assemblies keep their trees, and a part
/// that is there many times is written once.
void writeStepBodies(OutputFile& out, const Model& model, Unit unit);

} // namespace loftsman
