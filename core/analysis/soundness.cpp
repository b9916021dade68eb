#include "core/analysis/soundness.hpp"

#include "core/analysis/survey.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/patch_box.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

/// Whether the patch beyond a seam turns back and lies on this one. At a cusp it turns back too, but parts.
bool doublesBack(const Model& model, const Topology& topology, SideId side) {
    const Spot near{patchOfSide(side), sideParameter(side % 4, 0.5)};
    const Spot far = stepAcross(topology, near, side % 4);
    const Patch own = model.patch(near.patch);
    const Patch other = model.patch(far.patch);
    if ((far.turned ? -1 : 1) * dot(normal(own, near.uv), normal(other, far.uv)) > -0.99999)
        return false;
    const Vec3 point = position(own, between(near.uv, Vec2(0.5), 0.05));
    return distance(position(other, nearestOnPatch(other, point, between(far.uv, Vec2(0.5), 0.05))), point) <
           1e-5 * distance(point, position(own, near.uv));
}

/// Where the normal of a folded patch vanishes.
Vec3 placeOfFold(const Patch& patch) {
    std::pair least(infinity, 0);
    const auto place = [](int k) { return (Vec2(k % 24, k / 24) + 1.0) / 25.0; };
    for (int k = 0; k < 24 * 24; ++k)
        least = std::min(least, {length(areaVector(patch, place(k))), k});
    return position(patch, place(least.second));
}

} // namespace

std::vector<std::string> faultsOfNew(const Model& model, const Topology& topology, PatchId first,
                                     Stage stage) {
    std::optional<Vec3> fold;
    std::optional<Vec3> branch;
    std::vector<bool> touched(topology.partCount());
    for (PatchId id = first; id < model.size(); ++id) {
        touched[topology.partOf(id)] = true;
        if (!fold && isFolded(model.patch(id)))
            fold = placeOfFold(model.patch(id));
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology.kind(topology.edgeOf(side)) == EdgeKind::Branching)
                branch = pointAt(sideCurve(model, side), 0.5);
            if (!fold && topology.across(side) != none &&
                (doublesBack(model, topology, side) || doublesBack(model, topology, topology.across(side))))
                fold = pointAt(sideCurve(model, side), 0.5);
        }
    }
    const Orientation orientation = orient(model, topology);
    for (std::size_t part = 0; part < touched.size(); ++part) {
        const Box box =
            touched[part] && orientation.solid[part] ? boxOfPatches(model, topology.patchesOf(part)) : Box();
        if (!box.empty() && orientation.volume[part] <= 1e-13 * std::pow(box.diagonal(), 3))
            throw Error("the result around " + placeText(box.centre()) +
                        " would be closed, but enclose nothing");
    }
    const std::vector<Intersection> crossings =
        findIntersections(model, topology, stage,
                          [&](PatchId a, PatchId b) { return b >= first && touched[topology.partOf(a)]; });
    std::vector<std::string> faults;
    if (fold)
        faults.push_back("the surface folds at " + placeText(*fold));
    if (!crossings.empty())
        faults.push_back("the surface crosses itself at " + placeText(crossings[0].point));
    if (branch)
        faults.push_back("the surface meets itself along an edge at " + placeText(*branch));
    return faults;
}

} // namespace loftsman
