#include "core/solid/shells.hpp"

#include "core/base/sorted.hpp"
#include "core/build/restructure.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/winding.hpp"

#include <numeric>

namespace loftsman {

int windingNumber(const Model& model, std::span<const PatchId> patches, const Vec3& point) {
    double sum = 0;
    for (const PatchId id : patches)
        sum += windingShare(model.patch(id), point);
    return static_cast<int>(std::lround(sum));
}

int windingNumber(const Model& model, const Vec3& point) {
    std::vector<PatchId> all(model.size());
    std::iota(all.begin(), all.end(), 0U);
    return windingNumber(model, all, point);
}

std::vector<std::vector<PatchId>> solidsOf(const Model& model, const Topology& topology) {
    const std::vector<std::uint32_t> cavityOf =
        topology.partCount() > 1 ? orient(model, topology).cavityOf : std::vector{none};
    std::vector<std::size_t> places(topology.partCount(), none);
    std::vector<std::vector<PatchId>> solids;
    for (PatchId id = 0; id < model.size(); ++id) {
        const std::uint32_t part = topology.partOf(id);
        std::size_t& place = places[cavityOf[part] == none ? part : cavityOf[part]];
        if (place == none) {
            place = solids.size();
            solids.emplace_back();
        }
        solids[place].push_back(id);
    }
    return solids;
}

std::size_t solidCount(const Model& model) {
    return solidsOf(model, Topology(model)).size();
}

void dropSwallowedShells(Model& model, const std::vector<bool>& fresh) {
    const Topology topology(model);
    std::vector<Box> boxes(topology.partCount());
    for (PatchId id = 0; id < model.size(); ++id)
        boxes[topology.partOf(id)].add(boxAround(model.patch(id)));
    std::vector<PatchId> swallowed;
    for (std::uint32_t part = 0; part < boxes.size(); ++part) {
        const std::span<const PatchId> own = topology.patchesOf(part);
        if (!topology.isClosed(part) || std::ranges::any_of(own, [&](PatchId id) { return fresh[id]; }))
            continue;
        double volume = 0;
        for (const PatchId id : own)
            volume += coneVolume(model.patch(id), boxes[part].centre());
        // A shell may touch another, so it goes only if all of it is on the wrong side.
        const auto isAstray = [&](PatchId id) {
            const Vec3 point = position(model.patch(id), Vec2(0.5));
            int around = 0;
            for (std::uint32_t other = 0; other < boxes.size(); ++other) {
                if (other != part && topology.isClosed(other) && boxes[other].distanceTo(point) == 0)
                    around += windingNumber(model, topology.patchesOf(other), point);
            }
            return around != (volume < 0 ? 1 : 0);
        };
        if (std::ranges::all_of(own, isAstray))
            swallowed.insert(swallowed.end(), own.begin(), own.end());
    }
    if (!swallowed.empty())
        removePatches(model, sortedUnique(std::move(swallowed)));
}

} // namespace loftsman
