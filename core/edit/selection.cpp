#include "core/edit/selection.hpp"

#include "core/base/sorted.hpp"
#include "core/curve/joints.hpp"
#include "core/document/meshes.hpp"

#include <set>

namespace loftsman {
namespace {

template <class Visit>
void sortedLists(Selection& own, const Selection& other, const Visit& visit) {
    visit(own.points, other.points);
    visit(own.sides, other.sides);
    visit(own.patches, other.patches);
    visit(own.handles, other.handles);
    visit(own.meshes, other.meshes);
}

} // namespace

void Selection::add(const Selection& other) {
    sortedLists(*this, other, [](auto& list, const auto& more) {
        list.insert(list.end(), more.begin(), more.end());
        list = sortedUnique(std::move(list));
    });
    for (const std::uint32_t curve : other.curves) {
        if (std::find(curves.begin(), curves.end(), curve) == curves.end())
            curves.push_back(curve);
    }
}

void Selection::toggle(const Selection& other) {
    const Selection before = *this;
    add(other);
    if (*this != before)
        return;
    sortedLists(*this, other, [](auto& list, const auto& less) {
        std::erase_if(list, [&](const auto& item) { return containsSorted(less, item); });
    });
    for (const std::uint32_t curve : other.curves)
        std::erase(curves, curve);
}

std::vector<PointId> pointsOf(const Model& model, const Selection& selection) {
    std::vector<PointId> points = selection.points;
    for (const SideId side : selection.sides) {
        for (const PointId point : sidePoints(model, side))
            points.push_back(point);
    }
    for (const PatchId id : selection.patches)
        points.insert(points.end(), model.faces[id].points.begin(), model.faces[id].points.end());
    return sortedUnique(std::move(points));
}

std::vector<CurveHandle> handlesOf(const Document& document, const Selection& selection) {
    std::vector<CurveHandle> handles = selection.handles;
    for (const std::uint32_t curve : selection.curves) {
        for (std::uint32_t index = 0; index < document.curves[curve].points.size(); ++index)
            handles.push_back({curve, index});
    }
    return sortedUnique(std::move(handles));
}

Box boxOf(const Document& document, const Selection& selection) {
    Box box;
    for (const PointId point : pointsOf(document.model, selection))
        box.add(document.model.points[point]);
    for (const CurveHandle& handle : handlesOf(document, selection))
        box.add(handlePosition(document.curves[handle.curve], handle.index));
    for (const std::uint32_t mesh : selection.meshes)
        box.add(boxOfMesh(document.meshes[mesh]));
    return box;
}

std::vector<PointId> rowThrough(const Model& model, const Topology& topology, SlotId slot, unsigned axis) {
    std::vector<PointId> points;
    std::set<std::pair<SideId, unsigned>> seen;
    // A row is named by the side that it starts from, and its place along that side.
    std::vector<std::pair<SideId, unsigned>> pending{
        {slot / 16 * 4 + 1 - axis, axis == 0 ? slot % 16 / 4 : slot % 4}};
    while (!pending.empty()) {
        const auto [start, k] = pending.back();
        pending.pop_back();
        for (unsigned depth = 0; depth < 4; ++depth)
            points.push_back(sidePoints(model, start, depth)[k]);
        for (const SideId side : {start, start ^ 2U}) {
            const SideId other = topology.across(side);
            if (other == none || !seen.emplace(side, k).second)
                continue;
            pending.emplace_back(
                other, topology.runsAgainstEdge(side) == topology.runsAgainstEdge(other) ? k : 3 - k);
        }
    }
    return sortedUnique(std::move(points));
}

} // namespace loftsman
