#include "core/region/untangle.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/region/plan.hpp"

#include <numeric>
#include <utility>

namespace loftsman {
namespace {

struct EdgePlace {
    const Path* path;
    double t;
};
using Crossing = std::array<EdgePlace, 2>;

/// Exchanges what follows the two passes through each crossing.
std::vector<Sheet> reconnect(const Region& region, const Sheet& sheet, const std::vector<Crossing>& crossings,
                             DisjointSets& same) {
    std::vector<const Trim*> trims;
    std::vector<std::size_t> next;
    for (const Loop& loop : sheet.loops) {
        for (std::size_t k = 0; k < loop.size(); ++k) {
            next.push_back(k + 1 < loop.size() ? trims.size() + 1 : trims.size() - k);
            trims.push_back(&loop[k]);
        }
    }
    const std::vector<std::size_t> before = next;
    const auto arriving = [&](const EdgePlace& place) {
        std::pair best(infinity, std::size_t{0});
        for (std::size_t k = 0; k < trims.size(); ++k) {
            for (const bool last : {true, false}) {
                const Trim& trim = *trims[last ? k : before[k]];
                const RegionEdge& edge = region.edges[trim.edge];
                if (edge.path.get() == place.path)
                    best =
                        std::min(best, {std::abs((trim.end(last) == 1 ? edge.to : edge.from) - place.t), k});
            }
        }
        return best.second;
    };
    std::set<std::pair<std::size_t, std::size_t>> done;
    for (const Crossing& crossing : crossings) {
        const std::size_t a = arriving(crossing[0]);
        const std::size_t b = arriving(crossing[1]);
        if (!done.insert(std::minmax(a, b)).second ||
            vertexOf(region, *trims[a], true) == vertexOf(region, *trims[b], true))
            continue;
        std::swap(next[a], next[b]);
        same.unite(vertexOf(region, *trims[a], true), vertexOf(region, *trims[b], true));
    }

    struct Ring {
        Loop loop;
        std::vector<Vec2> polygon;
        bool ofHole = false;
        double area = 0;
    };
    std::vector<Ring> rings;
    for (std::size_t first = 0; first < trims.size(); ++first) {
        Ring ring;
        for (std::size_t at = first; trims[at] != nullptr; at = next[at]) {
            ring.loop.push_back(*std::exchange(trims[at], nullptr));
            ring.ofHole = ring.ofHole || at >= sheet.loops[0].size();
        }
        ring.polygon = polygonOf(region, ring.loop);
        ring.area = signedArea(ring.polygon);
        if (!ring.loop.empty())
            rings.push_back(std::move(ring));
    }
    std::stable_sort(rings.begin(), rings.end(),
                     [](const Ring& a, const Ring& b) { return std::abs(a.area) > std::abs(b.area); });
    std::vector<Sheet> parts;
    for (std::size_t k = 0; k < rings.size(); ++k) {
        Ring& ring = rings[k];
        const auto holders =
            std::count_if(rings.begin(), rings.begin() + static_cast<std::ptrdiff_t>(k),
                          [&](const Ring& other) { return surrounds(other.polygon, ring.polygon); });
        if (ring.area < 0 && ring.ofHole && holders == 1 && surrounds(rings[0].polygon, ring.polygon) &&
            rings[0].area > 0) {
            parts[0].loops.push_back(std::move(ring.loop));
            continue;
        }
        if (ring.area < 0)
            turnRound(ring.loop);
        parts.push_back({sheet.face, sheet.domain, {std::move(ring.loop)}, sheet.turned != (ring.area < 0)});
    }
    return parts;
}

} // namespace

bool untangle(Region& region, std::vector<Sheet>& sheets, std::span<const std::unique_ptr<SheetWork>> works,
              double shortest) {
    constexpr std::size_t mostCrossings = 40;
    std::vector<std::vector<double>> cuts(region.edges.size());
    std::map<std::size_t, std::vector<Crossing>> found;
    for (std::size_t id = 0; id < works.size(); ++id) {
        SheetWork& work = *works[id];
        if (std::none_of(work.cells.begin(), work.cells.end(),
                         [](const SheetCell& cell) { return cell.fit.folded; }))
            continue;
        const std::vector<std::array<BorderPlan::Place, 2>> crossings = BorderPlan(work).crossings();
        for (std::size_t k = 0; k < crossings.size() && crossings.size() <= mostCrossings; ++k) {
            Crossing& crossing = found[id].emplace_back();
            for (std::size_t pass = 0; pass < 2; ++pass) {
                const std::uint32_t number = work.stretches[crossings[k][pass].stretch].trim->edge;
                const RegionEdge& edge = region.edges[number];
                const double t = work.parameterAt(crossings[k][pass].stretch, crossings[k][pass].share);
                const auto isNear = [&](double other) {
                    return distance(edge.path->at(t).point, edge.path->at(other).point) < shortest &&
                           std::abs(t - other) < 0.1 * (edge.to - edge.from);
                };
                if (!isNear(edge.from) && !isNear(edge.to) &&
                    std::none_of(cuts[number].begin(), cuts[number].end(), isNear))
                    cuts[number].push_back(t);
                crossing[pass] = {edge.path.get(), t};
            }
        }
    }
    if (found.empty())
        return false;
    cutSheets(region, sheets, std::move(cuts));
    DisjointSets same(region.vertices.size());
    std::vector<Sheet> all;
    for (std::size_t id = 0; id < sheets.size(); ++id) {
        for (Sheet& part : found.contains(id) ? reconnect(region, sheets[id], found[id], same)
                                              : std::vector{std::move(sheets[id])})
            all.push_back(std::move(part));
    }
    sheets = std::move(all);
    for (RegionEdge& edge : region.edges)
        edge.vertices = {same.find(edge.vertices[0]), same.find(edge.vertices[1])};
    return true;
}

} // namespace loftsman
