#include "core/solid/operand.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/parallel.hpp"
#include "core/build/restructure.hpp"
#include "core/build/split.hpp"
#include "core/solid/overlay.hpp"
#include "core/surface/measure.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// Cuts across patches that have one point at two corners, other than along a pole.
std::vector<Cut> cutsOfRings(const Model& model, const Topology& topology) {
    std::vector<Cut> cuts;
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        const std::array<PointId, 4> ids = sidePoints(model, side);
        if (ids[0] == ids[3] && topology.kind(topology.edgeOf(side)) != EdgeKind::Collapsed)
            cuts.push_back({patchOfSide(side), sideAxis(side % 4), 0.5});
    }
    return cuts;
}

} // namespace

Operand::Operand(Model surface) : model(std::move(surface)), size(controlBox(model).diagonal()) {
    if (model.size() == 0)
        throw Error("the part has no patches");
    faceOutward(model);
    const Topology topology(model);
    for (EdgeId edge = 0; edge < topology.edgeCount(); ++edge) {
        const auto place = [&] { return pointAt(sideCurve(model, topology.sidesOf(edge)[0]), 0.5); };
        if (topology.kind(edge) == EdgeKind::Branching)
            throw Error("more than two patches share the edge at " + placeText(place()));
        if (topology.kind(edge) == EdgeKind::Seam && !topology.orientedAlike(edge))
            throw Error("the surface has only one side; it turns over at " + placeText(place()));
        if (topology.kind(edge) == EdgeKind::Open && !opening)
            opening = place();
    }
    if (topology.partCount() > 1 && !opening) {
        const std::vector<Intersection> crossings =
            findIntersections(model, topology, {},
                              [&](PatchId a, PatchId b) { return topology.partOf(a) != topology.partOf(b); });
        if (!crossings.empty())
            throw Error("parts of one name cross each other at " + placeText(crossings[0].point) +
                        "; give them different names, or name each by a patch number");
    }
    if (std::vector<Cut> cuts = cutsOfRings(model, topology); !cuts.empty())
        split(model, topology, std::move(cuts));
}

void Operand::requireClosed(std::string_view role) const {
    if (opening)
        throw Error(std::string(role) + " is open at " + placeText(*opening) +
                    "; close it with cap, or give it a wall with thicken");
}

bool hasRings(const Model& model, const Topology& topology) {
    return !cutsOfRings(model, topology).empty();
}

double volumeOf(const Model& model) {
    return volumeOf(model, controlBox(model).centre());
}

double volumeOf(const Model& model, const Vec3& apex) {
    std::vector<double> cones(model.size());
    parallelFor(cones.size(), 64, [&](std::size_t id) { cones[id] = coneVolume(model.patch(id), apex); });
    return std::accumulate(cones.begin(), cones.end(), 0.0);
}

void untilUntangled(std::size_t attempts, const std::function<void(std::size_t)>& work) {
    std::exception_ptr first;
    for (std::size_t attempt = 0; attempt < attempts; ++attempt) {
        try {
            work(attempt);
            return;
        } catch (const Tangle&) {
            first = first ? first : std::current_exception();
        }
    }
    std::rethrow_exception(first);
}

std::optional<Vec3> crossingOf(const Model& model, const std::vector<bool>& marked, Stage stage) {
    const std::vector<Intersection> crossings = findIntersections(
        model, Topology(model), stage, [&](PatchId a, PatchId b) { return marked[a] || marked[b]; });
    return crossings.empty() ? std::nullopt : std::optional(crossings[0].point);
}

} // namespace loftsman
