#pragma once

#include "core/blend/section.hpp"

namespace loftsman {

/// The way of a blend between one pair of faces.
struct BlendSpan {
    std::vector<BlendSection> sections; ///< in the chain's direction
    double gap = 0;                     ///< how far its ends may be from those of its neighbours
    bool alone = false;                 ///< as for SectionFinder
};

/// As far as a blend gets without a break. Its open ends go on beyond its edges.
struct BlendRun {
    std::vector<BlendSpan> spans;
    Vec2 range{0}; ///< of the chain that it is for
    bool closed = false;
    std::array<bool, 2> atEnd{}; ///< it reaches that end of the chain
    std::optional<Vec3> stuck;   ///< a place beyond which it found no room
};

/// Rolls along a chain, and on to the next face wherever a contact crosses a smooth edge. Where that face is
/// too tightly curved, one run ends and another begins beyond. With `restsOnCliffs`, a contact that comes to
/// a sharp edge stays on that; otherwise it goes on over the face's surface. `edgesOf` is by face.
std::vector<BlendRun> rollAlong(const Brep& brep, std::span<const std::vector<std::uint32_t>> edgesOf,
                                const BlendChain& chain, const SectionFinder& finder, bool restsOnCliffs);

} // namespace loftsman
