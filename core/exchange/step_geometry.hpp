#pragma once

#include "core/exchange/step_file.hpp"
#include "core/geometry/true_surface.hpp"

/// Each keeps its direction, or the side of its normal.
namespace loftsman {

StepEntity writeAxes(StepFile& file, const Axes& axes);
StepEntity writeCurve(StepFile& file, const TrueCurve& curve);
/// Its x and y are the (u, v) of a surface that has been written.
StepEntity writePcurve(StepFile& file, const NurbsCurve& curve, StepEntity surface);
StepEntity writeSurface(StepFile& file, const TrueSurface& surface);

} // namespace loftsman
