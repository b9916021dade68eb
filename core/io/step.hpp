#pragma once

#include "core/base/names.hpp"
#include "core/io/output_file.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// What one model unit stands for.
enum class Unit : std::uint8_t { Millimetre, Centimetre, Metre, Inch };
inline constexpr Names<Unit, 4> unitNames{"unit", {"mm", "cm", "m", "in"}};

/// STEP AP214: a B-spline face for each patch, with shared edges. Closed parts are solids, the others open
/// shells.
void writeStep(OutputFile& out, const Model& model, Unit unit);

} // namespace loftsman
