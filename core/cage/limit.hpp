#pragma once

#include "core/cage/half_edges.hpp"

#include <unordered_map>

namespace loftsman {

/// A cage's polygons, and those after one and two steps of subdivision.
using CageLevels = std::array<HalfEdges, 3>;
CageLevels levelsOf(const Cage& cage);

/// The control points of the four patches at one corner of a face, row by row from the corner.
using BlockNet = std::array<Vec3, 49>;
/// The slot of point (i, j), as counted from the block's corner k.
constexpr unsigned blockSlot(unsigned k, unsigned i, unsigned j) {
    const std::array<unsigned, 4> slots{7 * j + i, 7 * i + 6 - j, 48 - 7 * j - i, 7 * (6 - i) + j};
    return slots[k];
}

/// Works out the points of a Catmull-Clark surface as they are asked for, and remembers them.
class LimitPoints {
public:
    /// Both must outlive this.
    LimitPoints(const CageLevels& levels, std::span<const Vec3> vertices)
        : levels_(levels), vertices_(vertices) {}

    Vec3 point(unsigned level, std::uint32_t vertex);
    /// The limit surface itself, but for the patch at an irregular vertex, which is only near it.
    const BlockNet& block(std::uint32_t corner);

    /// What is left of a semi-sharp crease after two steps is sharp if it would outlast a third.
    [[nodiscard]] bool isSharp(std::uint32_t finestHalfEdge) const {
        return levels_[2].sharpness[levels_[2].edge[finestHalfEdge]] >= 1;
    }
    /// The number of sharp edges at a vertex of the finest level; 3 at the corner of a sheet too.
    [[nodiscard]] unsigned sharpAt(std::uint32_t vertex) const;

private:
    Vec3 vertexPoint(unsigned level, std::uint32_t v);
    Vec3 inner(std::uint32_t h);
    Vec3 cornerPoint(std::uint32_t v);

    const CageLevels& levels_;
    std::span<const Vec3> vertices_;
    std::array<std::unordered_map<std::uint32_t, Vec3>, 2> points_;
    std::unordered_map<std::uint32_t, Vec3> inner_;
    std::unordered_map<std::uint32_t, BlockNet> blocks_;
};

} // namespace loftsman
