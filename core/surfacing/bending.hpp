#pragma once

#include "core/surfacing/space_map.hpp"

/// The maps by which parts are twisted, tapered and bent. docs/methods/surfacing.md has the formulas.
namespace loftsman {

/// The stretch of an axis over which a map acts. What is before it stays, and what is beyond it moves as a
/// whole.
struct MapRange {
    Box box; ///< of the part; the axis runs through its middle
    int axis = 2;
    double from = 0;
    double to = 1; ///< below `from`, it is the high end that stays

    /// How much of the range is behind a height over the box's middle, from 0 to 1. It is straight, but for a
    /// short easing at an end that is within the part, which would otherwise get a crease there.
    [[nodiscard]] double shareAt(double height) const;
};

SpaceMap twistMap(const MapRange& range, double radians);
SpaceMap taperMap(const MapRange& range, double factor);
/// Towards the next axis. The middle line becomes an arc of its own length.
SpaceMap bendMap(const MapRange& range, double radians);

/// A box of points, with x running fastest. They are the control points of a cubic B-spline volume that has
/// no curvature at its faces, and so goes through its corners.
struct BendingLattice {
    Box box;
    std::array<std::size_t, 3> counts{};

    [[nodiscard]] std::size_t size() const { return counts[0] * counts[1] * counts[2]; }
    /// Where a point is while it bends nothing.
    [[nodiscard]] Vec3 restOf(std::size_t point) const;
};
SpaceMap latticeMap(const BendingLattice& lattice, std::vector<Vec3> points);

} // namespace loftsman
