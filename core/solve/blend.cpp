#include "core/solve/blend.hpp"

#include "core/solve/level_seams.hpp"

#include <numeric>

namespace loftsman {

Blend blendNew(const Model& model, const Topology& topology, PatchId first,
               const std::function<bool(SideId)>& tangent, Stage stage) {
    std::vector<PatchId> patches(model.size() - first);
    std::iota(patches.begin(), patches.end(), first);
    std::vector<EdgeId> seams = seamsOf(topology, patches);
    double widest = 0;
    std::erase_if(seams, [&](EdgeId seam) {
        const SideId older = std::min(topology.sidesOf(seam)[0], topology.sidesOf(seam)[1]);
        const double degrees = seamDegrees(model, topology, seam);
        const bool wanted =
            older < 4 * first ? tangent(older) : degrees < 12 || isWithinFace(model, topology, older);
        widest = std::max(widest, wanted ? degrees : 0);
        return !wanted;
    });
    Blend blend;
    if (widest < 0.02)
        return blend;
    MotionProblem problem;
    std::vector<PointId> points;
    for (const PatchId id : patches) {
        for (const PointId point : model.faces[id].points) {
            points.push_back(point);
            const std::span<const SlotId> slots = topology.slotsOf(point);
            if (std::all_of(slots.begin(), slots.end(), [&](SlotId slot) { return slot >= 16 * first; }))
                problem.stiffness[point] = 1 + 3 * rankOf(topology, point);
        }
    }
    for (SideId side = 4 * first; side < 4 * model.size(); ++side) {
        for (const PointId point : sidePoints(model, side)) {
            if (topology.kind(topology.edgeOf(side)) == EdgeKind::Open)
                problem.stiffness.erase(point);
        }
    }
    blend.motion = levelSeams(model, topology, seams, problem, stage);
    const Excerpt after(model, topology.patchesAt(points), blend.motion);
    for (const EdgeId seam : seams) {
        const double degrees = seamDegrees(after.model, after.topology, after.edge(topology, seam));
        if (degrees > std::max(blend.degrees, std::min(smoothLimit(model, topology, seam, {}), 0.5))) {
            blend.degrees = degrees;
            blend.place = pointAt(sideCurve(model, topology.sidesOf(seam)[0]), 0.5);
        }
    }
    return blend;
}

} // namespace loftsman
