#include "core/view/edge_marks.hpp"

#include "core/analysis/true_seam.hpp"
#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// The sharp edges of a converted part are creases too, but its faces show them already.
bool isBetweenFaces(const Shape& shape, EdgeId edge) {
    const std::span<const SideId> sides = shape.topology.sidesOf(edge);
    return std::ranges::all_of(sides, [&](SideId side) {
        const Face& face = shape.model.faces[patchOfSide(side)];
        return face.source != none || face.smoothDegrees > 0;
    });
}

} // namespace

EdgeMark markOf(const Shape& shape, EdgeId edge, const Marking& marking) {
    const EdgeKind kind = shape.topology.kind(edge);
    if (!marking.seams || kind == EdgeKind::Collapsed)
        return isMarkedCrease(shape.model, shape.topology, edge) && !isBetweenFaces(shape, edge)
                   ? EdgeMark::Crease
                   : EdgeMark::Plain;
    if (kind != EdgeKind::Seam)
        return EdgeMark::Open;
    constexpr std::array grades{EdgeMark::Broken, EdgeMark::Tangent, EdgeMark::Curvature};
    return grades[static_cast<std::size_t>(
        judgeSeam(shape.model, shape.topology, edge, marking.smooth).geometric)];
}

std::vector<PatchId> EdgeMarks::update(const Shape& shape, const Changes& changes, const Marking& marking) {
    std::vector<EdgeId> edges(changes.structure ? shape.topology.edgeCount() : 4 * changes.patches.size());
    if (changes.structure) {
        words_.assign(shape.model.size(), 0);
        std::iota(edges.begin(), edges.end(), 0U);
    } else {
        for (std::size_t k = 0; k < edges.size(); ++k)
            edges[k] = shape.topology.edgeOf(4 * changes.patches[k / 4] + k % 4);
        edges = sortedUnique(std::move(edges));
    }
    std::vector<EdgeMark> marks(edges.size());
    parallelFor(edges.size(), marking.seams ? 32 : 4096,
                [&](std::size_t k) { marks[k] = markOf(shape, edges[k], marking); });
    std::vector<PatchId> changed;
    for (std::size_t k = 0; k < edges.size(); ++k) {
        for (const SideId side : shape.topology.sidesOf(edges[k])) {
            std::uint16_t& word = words_[patchOfSide(side)];
            const unsigned flipped = (word >> side % 4 * 4 & 15U) ^ static_cast<unsigned>(marks[k]);
            word ^= flipped << side % 4 * 4;
            if (flipped != 0 && !changes.structure)
                changed.push_back(patchOfSide(side));
        }
    }
    return sortedUnique(std::move(changed));
}

} // namespace loftsman
