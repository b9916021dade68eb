#pragma once

#include "core/document/document.hpp"
#include "core/surface/shape.hpp"

namespace loftsman {

/// A dimension as it is drawn: lines through its points, with an arrow at each end, and its text at a place.
struct DimensionMark {
    std::vector<Vec3> points;
    Vec3 place{0};
    std::string text;       ///< in the document's unit; empty if the dimension is loose
    bool standsOff = false; ///< it is a distance, whose line is drawn beside its points
};

std::vector<DimensionMark> dimensionMarks(const Shape& shape, const Document& document);

} // namespace loftsman
