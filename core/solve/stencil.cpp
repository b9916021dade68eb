#include "core/solve/stencil.hpp"

namespace loftsman {

Stencil stencilOf(const Shape& shape, PointId point) {
    // Of its uses, the one nearest to a corner: at a pole it is a corner in one place and a handle in
    // another.
    const auto depthOf = [](SlotId slot) {
        return (slot % 4 % 3 == 0 ? 0 : 1) + (slot % 16 / 4 % 3 == 0 ? 0 : 1);
    };
    const std::span<const SlotId> slots = shape.topology.slotsOf(point);
    const SlotId slot = *std::min_element(slots.begin(), slots.end(),
                                          [&](SlotId p, SlotId q) { return depthOf(p) < depthOf(q); });
    const auto at = [&](unsigned i, unsigned j) {
        return shape.model.points[shape.model.faces[slot / 16].points[4 * j + i]];
    };
    const unsigned i = slot % 4;
    const unsigned j = slot % 16 / 4;
    const Vec3 corner = at(i / 2 * 3, j / 2 * 3);
    return {corner, at(i, j) - corner, at(i, j / 2 * 3) - corner, at(i / 2 * 3, j) - corner};
}

} // namespace loftsman
