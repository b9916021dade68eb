#pragma once

#include "core/surface/topology.hpp"

namespace loftsman {

/// Which caps continue their neighbours, where they can.
enum class HoleCaps : std::uint8_t { Plain, SmoothUnlessFlat, Smooth };

struct ClosedHoles {
    std::size_t count = 0;
    PatchId firstPatch = 0;       ///< of the caps
    std::vector<PatchId> tangent; ///< the patches of caps that are to be tangent to their neighbours
    std::vector<Vec3> notTangent; ///< where one was to be, and could not
};

/// Caps the loops of open edges that any of the sides is in. A flat cap has holes where other loops lie
/// inside it. The border of a flat sheet is no hole. Neighbours are split where a cap needs more corners, and
/// keep their shape.
ClosedHoles closeHoles(Model& model, std::span<const SideId> sides, HoleCaps kind);
/// Caps all the holes of a model that is to become one solid: a loop may be inside one of another part.
ClosedHoles closeAsOne(Model& model);

} // namespace loftsman
