#include "core/analysis/survey.hpp"

#include "core/analysis/true_measures.hpp"
#include "core/analysis/true_seam.hpp"
#include "core/base/parallel.hpp"
#include "core/build/restructure.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/orientation.hpp"

namespace loftsman {
namespace {

/// A tight bend also turns the normal a long way between two samples, but halving the step makes that go
/// away.
bool turnsOver(const Patch& patch, Vec2 from, Vec2 to, int halvings) {
    if (dot(areaVector(patch, from), areaVector(patch, to)) >= 0)
        return false;
    const Vec2 middle = (from + to) / 2.0;
    return halvings == 0 || turnsOver(patch, from, middle, halvings - 1) ||
           turnsOver(patch, middle, to, halvings - 1);
}

} // namespace

bool isFolded(const Patch& patch) {
    constexpr int side = 12;
    const auto place = [](int k) { return (Vec2(k % side, k / side) + 0.13) / (side - 0.71); };
    std::array<Vec3, side * side> normals{};
    for (int k = 0; k < side * side; ++k) {
        normals[k] = areaVector(patch, place(k));
        for (const int before : {k % side == 0 ? -1 : k - 1, k - side}) {
            if (before >= 0 && dot(normals[before], normals[k]) < 0 &&
                turnsOver(patch, place(before), place(k), 4))
                return true;
        }
    }
    return false;
}

Survey survey(const Model& model, const Topology& topology, const SeamTolerances& tolerances, Stage stage) {
    Survey result;
    for (EdgeId edge = 0; edge < topology.edgeCount(); ++edge) {
        if (topology.kind(edge) == EdgeKind::Open)
            result.openEdges.push_back(topology.sidesOf(edge).front());
        if (topology.kind(edge) == EdgeKind::Branching)
            result.branching.push_back(edge);
        if (topology.kind(edge) != EdgeKind::Seam)
            continue;
        result.seams.push_back({edge});
        if (!topology.orientedAlike(edge))
            result.flipped.push_back(edge);
    }
    std::atomic<std::size_t> done = 0;
    const auto step = [&] {
        stage.part(0, 0.5).report(static_cast<double>(done++),
                                  static_cast<double>(result.seams.size() + model.size()));
    };
    parallelFor(result.seams.size(), 16, [&](std::size_t k) {
        step();
        result.seams[k] = judgeSeam(model, topology, result.seams[k].edge, tolerances);
    });
    std::vector<std::uint8_t> folded(model.size());
    parallelFor(model.size(), 16, [&](std::size_t id) {
        step();
        folded[id] = isFolded(model.patch(id)) ? 1 : 0;
    });
    for (PatchId id = 0; id < model.size(); ++id) {
        if (folded[id] != 0)
            result.folded.push_back(id);
    }
    result.nearMisses = nearMisses(model, topology, relativeNearMiss * controlBox(model).diagonal());
    result.intersections = findIntersections(model, topology, stage.part(0.5, 1));
    result.area = trueArea(model, topology, allPatchesOf(model));
    const Orientation orientation = orient(model, topology);
    for (std::size_t part = 0; part < topology.partCount(); ++part) {
        result.volumes.push_back(
            orientation.solid[part] ? std::optional(trueVolume(model, topology, part,
                                                               (orientation.cavityOf[part] == none ? 1 : -1) *
                                                                   orientation.volume[part],
                                                               orientation.flip))
                                    : std::nullopt);
    }
    return result;
}

} // namespace loftsman
