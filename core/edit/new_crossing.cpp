#include "core/edit/new_crossing.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/sorted.hpp"
#include "core/build/restructure.hpp"

namespace loftsman {
namespace {

/// So many are judged in about a tenth of a second.
constexpr std::size_t mostJudgedPatches = 4000;

} // namespace

std::optional<std::string> warningOfNewCrossing(const Editor& editor, std::span<const Step> steps) {
    std::map<PointId, Vec3> before;
    for (auto step = steps.rbegin(); step != steps.rend() && !step->changesStructure(); ++step) {
        if (step->points.swapped.size() > 16 * mostJudgedPatches)
            return std::nullopt;
        for (const auto& [point, place] : step->points.swapped)
            before[static_cast<PointId>(point)] = place;
    }
    std::vector<PointId> points;
    points.reserve(before.size());
    for (const auto& [point, place] : before)
        points.push_back(point);
    const Model& model = editor.model();
    const Topology& topology = editor.topology();
    const std::vector<PatchId> moved = topology.patchesAt(points);
    // Parts that move whole keep their shape.
    if (moved.size() > mostJudgedPatches ||
        (moved == editor.selection.patches && topology.patchesAt(pointsOf(model, editor.selection)) == moved))
        return std::nullopt;
    std::vector<PatchId> near;
    for (const PatchId id : moved) {
        const Box own = boxAround(model.patch(id));
        editor.shape().tree.search(
            [&](const Box& box) {
                return glm::all(glm::lessThanEqual(glm::max(box.min, own.min), glm::min(box.max, own.max)));
            },
            [&](PatchId other) {
                if (topology.partOf(other) == topology.partOf(id))
                    near.push_back(other);
            });
    }
    near = sortedUnique(std::move(near));
    if (near.empty() || near.size() > mostJudgedPatches)
        return std::nullopt;
    Model local = extracted(model, near);
    const Topology joined(local);
    const auto isWanted = [&](PatchId a, PatchId b) {
        return topology.partOf(near[a]) == topology.partOf(near[b]) &&
               (containsSorted(moved, near[a]) || containsSorted(moved, near[b]));
    };
    const std::vector<Intersection> now = findIntersections(local, joined, {}, isWanted);
    for (std::size_t k = 0; k < 16 * near.size() && !now.empty(); ++k) {
        if (const auto found = before.find(model.faces[near[k / 16]].points[k % 16]); found != before.end())
            local.points[local.faces[k / 16].points[k % 16]] = found->second;
    }
    if (now.empty() || !findIntersections(local, joined, {}, isWanted).empty())
        return std::nullopt;
    return "the part now crosses itself at " + placeText(now[0].point);
}

} // namespace loftsman
