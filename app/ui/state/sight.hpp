#pragma once

#include "core/document/camera.hpp"
#include "core/view/curve_study.hpp"

#include <optional>

namespace loftsman {

/// How the viewport sees the document, and what it explains on top of it.
struct Sight {
    Projection projection; ///< in window units
    CurveStudy study;
    std::optional<Vec2> construction; ///< the (u, v) at which the focused patch's construction is drawn
    Drawing faults;                   ///< what the Check tab has found, while it shows
};

/// In a large model, a patch shows its control points once it is this many pixels across.
double legibleSize();

} // namespace loftsman
