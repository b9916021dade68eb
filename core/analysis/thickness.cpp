#include "core/analysis/thickness.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/parallel.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/ray_cast.hpp"

namespace loftsman {

ThicknessMap measureThickness(const Model& model, Stage stage) {
    const Topology topology(model);
    const PatchTree tree(model);
    const Orientation orientation = orient(model, topology);
    const double size = tree.bounds().diagonal();
    ThicknessMap map{std::vector<ThicknessMap::Grid>(model.size())};
    std::vector<ThinnestWall> thinnest(model.size(), {infinity, Vec3(0)});
    std::vector<std::pair<double, double>> middles(model.size(), {infinity, 0});
    std::atomic<std::size_t> done = 0;
    parallelFor(model.size(), 4, [&](std::size_t id) {
        stage.report(static_cast<double>(done++), static_cast<double>(model.size()));
        if (!orientation.solid[topology.partOf(static_cast<PatchId>(id))])
            return;
        const Patch patch = model.patch(id);
        ThicknessMap::Grid& grid = map.grids[id];
        for (unsigned axis = 0; axis < 2; ++axis) {
            const double span =
                std::max(polygonLength(sideRow(patch, axis)), polygonLength(sideRow(patch, axis + 2)));
            grid.counts[axis] = static_cast<std::uint32_t>(std::clamp(2 + 60 * span / size, 2.0, 48.0));
        }
        const Vec2 steps(grid.counts[0] - 1, grid.counts[1] - 1);
        for (std::uint32_t k = 0; k < grid.counts[0] * grid.counts[1]; ++k) {
            // A little inside, so that a ray does not run along the face beyond a sharp edge.
            const Vec2 uv =
                glm::clamp(Vec2(k % grid.counts[0], k / grid.counts[0]), Vec2(0.06), steps - 0.06) / steps;
            const Vec3 point = position(patch, uv);
            const Vec3 inward = (orientation.flip[id] ? 1.0 : -1.0) * normal(patch, uv);
            const double start = 1e-6 * size;
            const std::optional<SurfaceHit> hit =
                castRay({model, topology, tree}, point + start * inward, inward, true);
            const double thickness = hit ? start + hit->distance : size;
            grid.values.push_back(static_cast<float>(thickness));
            if (hit && thickness < thinnest[id].thickness &&
                (orientation.flip[hit->patch] ? -1 : 1) *
                        dot(normal(model.patch(hit->patch), hit->uv), inward) >
                    std::cos(toRadians(30)))
                thinnest[id] = {thickness, point};
        }
        middles[id] = {grid.values[grid.counts[1] / 2 * grid.counts[0] + grid.counts[0] / 2],
                       length(areaVector(patch, Vec2(0.5)))};
    });
    for (const ThinnestWall& wall : thinnest) {
        if (wall.thickness < (map.thinnest ? map.thinnest->thickness : infinity))
            map.thinnest = wall;
    }
    std::ranges::sort(middles);
    double left = 0;
    for (const auto& [value, weight] : middles)
        left += weight / 2;
    for (std::size_t k = 0; k < middles.size() && left > 0; left -= middles[k++].second)
        map.median = middles[k].first;
    return map;
}

Printability printabilityOf(const Model& model, Stage stage) {
    const Topology topology(model);
    const std::vector<bool> solid = orient(model, topology).solid;
    Printability found;
    // An open edge is the better place to name, where there is one.
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        if (!solid[topology.partOf(patchOfSide(side))] &&
            (!found.opening || topology.kind(topology.edgeOf(side)) == EdgeKind::Open))
            found.opening = pointAt(sideCurve(model, side), 0.5);
    }
    if (const std::vector<Intersection> all = findIntersections(model, topology, stage.part(0, 0.5));
        !all.empty())
        found.crossing = all[0].point;
    found.thinnest = measureThickness(model, stage.part(0.5, 1)).thinnest;
    return found;
}

} // namespace loftsman
