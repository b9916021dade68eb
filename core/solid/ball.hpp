#pragma once

#include "core/solid/march.hpp"
#include "core/solid/wires.hpp"

namespace loftsman {

/// The way of a ball that rolls once round, touching two sheets.
struct Roll {
    /// u runs along the way as the tracks' parameter does, round and round, and v from the right-hand sheet
    /// to the left.
    std::shared_ptr<const Surface> surface;
    /// Where it touches the left-hand sheet, and the right.
    std::array<std::shared_ptr<const Track>, 2> contacts;
    std::array<Footprints, 2> prints;
};

/// Starts beside a point of an edge, which runs along `heading`. `heights` are the ball's centre's over the
/// two sheets. The contacts are within `reach` of the sheets. Throws where the ball does not fit.
Roll rollAlong(const Terrain& terrain, const std::array<Landing, 2>& start, const Vec3& heading,
               std::array<double, 2> heights, double reach);

[[noreturn]] void throwNoRoom(double radius, const Vec3& place);

} // namespace loftsman
