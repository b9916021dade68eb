#include "core/view/true_grids.hpp"

#include "core/base/parallel.hpp"
#include "core/body/facts.hpp"
#include "core/region/sheet_work.hpp"

#include <atomic>
#include <unordered_map>

namespace loftsman {
namespace {

/// Of its size. A patch that is nearer to its surface is that surface, as far as a picture can tell.
constexpr double invisibleDeviation = 1e-8;

std::shared_ptr<const TrueGrids::Grid> gridOver(const Model& model, PatchId id) {
    const TrueSurface* surface = surfaceUnder(model, id);
    const Patch patch = model.patch(id);
    const double size = boxAround(patch).diagonal();
    const double reach = reachOf(model, id);
    if (surface == nullptr || deviation(patch, *surface, reach) <= invisibleDeviation * size)
        return nullptr;
    constexpr std::size_t count = TrueGrids::samplesAcross;
    auto grid = std::make_shared<TrueGrids::Grid>();
    std::optional<Vec2> guess;
    for (std::size_t k = 0; k < count * count; ++k) {
        // To and fro, so that each sample is beside the last.
        const std::size_t row = k / count;
        const std::size_t column = row % 2 == 0 ? k % count : count - 1 - k % count;
        const TruePoint on = truePointAt(patch, Vec2(column, row) / (count - 1.0), surface, reach, guess);
        (*grid)[row * count + column] = {on.normal, static_cast<float>(on.curvature.mean * size),
                                         static_cast<float>(on.curvature.gaussian * size * size)};
    }
    return grid;
}

/// 0 for a patch that stands for nothing.
std::uint64_t keyOfPatch(const Model& model, PatchId id) {
    const Support* support = model.supportOf(id);
    std::uint64_t key = support == nullptr ? 0 : std::hash<const void*>()(support->surface.get());
    for (unsigned row = 0; row < 4 && support != nullptr && support->surface; ++row)
        key = fingerprint(sideRow(model.patch(id), 0, row), key);
    return support != nullptr && support->surface ? key : 0;
}

} // namespace

bool TrueGrids::update(const Model& model, const Changes& changes) {
    std::unordered_map<std::uint64_t, std::shared_ptr<const Grid>> known;
    if (changes.structure) {
        for (std::size_t id = 0; id < grids_.size(); ++id) {
            if (keys_[id] != 0)
                known.emplace(keys_[id], std::move(grids_[id]));
        }
        grids_.assign(model.size(), nullptr);
        keys_.assign(model.size(), 0);
    }
    std::atomic<bool> changed = changes.structure;
    parallelFor(changes.structure ? model.size() : changes.patches.size(), 16, [&](std::size_t k) {
        const PatchId id = changes.structure ? static_cast<PatchId>(k) : changes.patches[k];
        keys_[id] = keyOfPatch(model, id);
        const auto found = known.find(keys_[id]);
        std::shared_ptr<const Grid> grid =
            keys_[id] == 0 ? nullptr : (found != known.end() ? found->second : gridOver(model, id));
        if (grid || grids_[id])
            changed = true;
        grids_[id] = std::move(grid);
    });
    return changed;
}

} // namespace loftsman
