#pragma once

#include "core/analysis/thickness.hpp"
#include "core/document/document.hpp"
#include "core/view/drawing.hpp"
#include "core/view/tile_plan.hpp"

#include <memory>
#include <optional>

namespace loftsman {

/// The colour at t from 0 to 1. Both maps are even in Oklab lightness: the plain one rises throughout, and
/// the diverging one rises to its middle and falls again.
Colour mapColour(double t, bool diverging);

/// What the colours of a shading stand for.
struct Legend {
    std::string title;
    std::string unit;
    double range = 1;                              ///< the value at the upper end
    bool diverging = false;                        ///< the lower end is −range rather than 0
    std::shared_ptr<const ThicknessMap> thickness; ///< the values, for the shading that shows them
};

/// Nothing for a shading without a colour map. A range fitted to the model leaves out the most curved
/// 15% of its area.
std::optional<Legend> legendFor(const Model& model, const Display& display, const Projection& projection);
/// The same, and for the distance to the meshes.
std::optional<Legend> legendFor(const Model& model, const Display& display, const Projection& projection,
                                std::span<const ReferenceMesh> meshes);

} // namespace loftsman
