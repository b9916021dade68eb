#pragma once

#include "core/blend/web.hpp"

namespace loftsman {

/// A place at which the border of a blend turns.
struct BorderCorner {
    Vec3 point{0};
    double gap = 0;                   ///< how far it may be from the wires that meet there
    std::vector<std::uint32_t> wires; ///< those that end there, even if they must be extended for it
};

/// An edge of the result, with a blend on its left.
struct BorderEdge {
    EdgePath path;
    FacePair faces{};
    std::array<BorderCorner, 2> ends;
    double sense = 0; ///< 1 if it is convex, −1 if it is concave, and 0 for a track
};

/// A point near which two faces are known to run into each other.
struct BlendClash {
    FacePair faces;
    Vec3 point;
};

struct BlendBorders {
    std::vector<BorderEdge> edges;
    /// Where a border that was begun did not close. That does no harm if it was begun on a piece of a track
    /// that another border has cut off.
    std::optional<Vec3> deadEnd;
    /// Where such a border came along a face to a track, whose own face has no edge with that one there.
    std::vector<BlendClash> lacking;
};

/// Walks round each blend: along its tracks as far as they are on their faces, and from there along the
/// curves in which it crosses whatever it meets.
BlendBorders traceBorders(const BlendWeb& web, std::span<const BlendClash> clashes, Stage stage);

} // namespace loftsman
