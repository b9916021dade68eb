#pragma once

#include "core/mesh/sizing.hpp"
#include "core/mesh/square_tiling.hpp"

#include <optional>

namespace loftsman {

/// The largest bulge over the triangle (0, 0), (1, 0), (1/2, 1), where an edge d bulges by b.squared(d) in
/// its middle.
double deepestIn(const Metric& b);

/// Rows of inner points, each half a step out of line with the next. That takes a quarter fewer than a grid.
struct Lattice {
    int axis = 0;  ///< that the rows run along
    Knots columns; ///< in half steps; an odd number
    Knots rows;

    /// Nothing where it would take many more points than the curvature asks for, as where that lies askew.
    static std::optional<Lattice> fitted(const Sizing& sizing);

    /// Gives a tiling that has just been reset these points, and triangles. Those of the margin come first,
    /// and are not well shaped: their number is returned.
    std::uint32_t fill(SquareTiling& tiling) const;
};

} // namespace loftsman
