#pragma once

#include "core/region/cell_side.hpp"

namespace loftsman {

struct CellFit {
    Patch patch{};
    double distance = 0; ///< the largest found, less the gap
    double radians = 0;
    double gap = 0;
    double width = 0;     ///< about the least distance between opposite sides
    double excess = 0;    ///< the larger share of what is allowed; above 1 the cell fails
    bool folded = false;  ///< not proved otherwise
    bool pinched = false; ///< it tilts though the surface hardly turns in it, so its outline is to blame
    Vec2 middle{0};

    bool coarse = false;

    [[nodiscard]] bool passes() const { return !folded && !coarse && excess <= 1; }
};

/// The patch between four sides, which run anticlockwise. The first becomes its side 0, and only that and the
/// third may be collapsed. With `thorough`, a patch that fails is measured to the end too.
CellFit fitCell(const Chart& chart, const std::array<CellSide, 4>& sides, const Accuracy& accuracy,
                bool thorough = false);

} // namespace loftsman
