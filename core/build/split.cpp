#include "core/build/split.hpp"

#include "core/base/error.hpp"
#include "core/surface/room.hpp"

#include <fmt/core.h>

#include <map>

namespace loftsman {
namespace {

using Breaks = std::array<std::vector<double>, 2>;

std::map<PatchId, Breaks> carryOn(const Topology& topology, std::vector<Cut> pending) {
    std::map<PatchId, Breaks> breaks;
    while (!pending.empty()) {
        const Cut cut = pending.back();
        pending.pop_back();
        std::vector<double>& own =
            breaks.try_emplace(cut.patch, Breaks{{{0, 1}, {0, 1}}}).first->second[cut.axis];
        if (std::any_of(own.begin(), own.end(), [&](double t) { return std::abs(t - cut.t) < 1e-9; }))
            continue;
        own.insert(std::upper_bound(own.begin(), own.end(), cut.t), cut.t);
        for (const SideId side : {4 * cut.patch + cut.axis, 4 * cut.patch + cut.axis + 2}) {
            for (const SideId other : topology.sidesOf(topology.edgeOf(side))) {
                const bool same = topology.runsAgainstEdge(side) == topology.runsAgainstEdge(other);
                if (other != side)
                    pending.push_back({patchOfSide(other), sideAxis(other % 4), same ? cut.t : 1 - cut.t});
            }
        }
    }
    return breaks;
}

class Splitter {
public:
    Splitter(Model& model, const Topology& topology) : model_(model), topology_(topology) {}

    void cut(PatchId id, const Breaks& breaks) {
        const Patch whole = model_.patch(id);
        const Face face = model_.faces[id];
        const std::array<std::size_t, 2> last{3 * breaks[0].size() - 3, 3 * breaks[1].size() - 3};
        std::vector<PointId> net((last[0] + 1) * (last[1] + 1), none);
        for (std::size_t y = 0; y < last[1]; y += 3) {
            for (std::size_t x = 0; x < last[0]; x += 3) {
                const Patch part = subPatch(whole, {breaks[0][x / 3], breaks[1][y / 3]},
                                            {breaks[0][x / 3 + 1], breaks[1][y / 3 + 1]});
                Face made = face;
                for (unsigned k = 0; k < 16; ++k) {
                    const std::array<std::size_t, 2> at{x + k % 4, y + k / 4};
                    PointId& point = net[at[1] * (last[0] + 1) + at[0]];
                    if (point == none)
                        point = pointFor(id, face, at, last, part[k]);
                    made.points[k] = point;
                }
                made.creases &= (y == 0 ? 1U : 0U) | (x + 3 == last[0] ? 2U : 0U) |
                                (y + 3 == last[1] ? 4U : 0U) | (x == 0 ? 8U : 0U);
                if (x + y == 0)
                    model_.faces[id] = made;
                else
                    model_.faces.push_back(made);
            }
        }
    }

private:
    PointId pointFor(PatchId id, const Face& face, std::array<std::size_t, 2> at,
                     std::array<std::size_t, 2> last, const Vec3& position) {
        const std::array<bool, 4> onSide{at[1] == 0, at[0] == last[0], at[1] == last[1], at[0] == 0};
        const auto side =
            static_cast<unsigned>(std::find(onSide.begin(), onSide.end(), true) - onSide.begin());
        if (side == 4)
            return model_.addPoint(position);
        const std::size_t k = at[sideAxis(side)];
        const std::size_t end = last[sideAxis(side)];
        const EdgeId edge = topology_.edgeOf(4 * id + side);
        if (end == 3 || k == 0 || k == end || topology_.kind(edge) == EdgeKind::Collapsed) {
            return face.points[sideSlot(side, static_cast<unsigned>(k == end || k > 3 ? 3 : k))];
        }
        const auto [found, fresh] =
            onEdges_.try_emplace({edge, topology_.runsAgainstEdge(4 * id + side) ? end - k : k}, none);
        if (fresh)
            found->second = model_.addPoint(position);
        return found->second;
    }

    Model& model_;
    const Topology& topology_;
    std::map<std::pair<EdgeId, std::size_t>, PointId> onEdges_;
};

} // namespace

void split(Model& model, const Topology& topology, std::vector<Cut> cuts) {
    for (const Cut& cut : cuts) {
        if (!(cut.t >= 1e-6 && cut.t <= 1 - 1e-6))
            throw Error(fmt::format("a patch is split between 0 and 1, not at {}", cut.t));
    }
    const std::map<PatchId, Breaks> all = carryOn(topology, std::move(cuts));
    std::size_t total = model.size();
    for (const auto& [id, breaks] : all)
        total += (breaks[0].size() - 1) * (breaks[1].size() - 1) - 1;
    requireRoom(total);
    Splitter splitter(model, topology);
    for (const auto& [id, breaks] : all)
        splitter.cut(id, breaks);
}

} // namespace loftsman
