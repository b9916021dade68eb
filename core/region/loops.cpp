#include "core/region/loops.hpp"

#include "core/base/disjoint_sets.hpp"

#include <map>
#include <utility>

namespace loftsman {
namespace {

double cross2(Vec2 a, Vec2 b) {
    return a.x * b.y - a.y * b.x;
}

/// Unites each vertex that more trims of the face reach than leave with the nearest that more leave.
void balance(const Region& region, const RegionFace& face, DisjointSets& same) {
    std::map<std::uint32_t, int> surplus;
    for (const Trim& trim : face.trims) {
        --surplus[same.find(vertexOf(region, trim, false))];
        ++surplus[same.find(vertexOf(region, trim, true))];
    }
    std::erase_if(surplus, [](const auto& entry) { return entry.second == 0; });
    for (auto& [end, count] : surplus) {
        for (; count > 0; --count) {
            const auto away = [&, from = end](const auto& entry) {
                return entry.second < 0 ? distance(region.vertices[entry.first], region.vertices[from])
                                        : infinity;
            };
            const auto start =
                std::min_element(surplus.begin(), surplus.end(),
                                 [&](const auto& a, const auto& b) { return away(a) < away(b); });
            ++start->second;
            same.unite(end, start->first);
        }
    }
}

Domain boxOfSamples(const Region& region, const std::vector<Trim>& trims) {
    Domain box = Domain::empty();
    for (const Trim& trim : trims) {
        for (const double share : {0.0, 0.3, 0.7})
            box.add(placeAlong(region, trim, share));
    }
    return box;
}

/// The area of a coarse polygon, if that is so plump that a finer one could not run the other way round.
std::optional<double> plainAreaOf(const Region& region, const Loop& loop) {
    constexpr int steps = 4;
    constexpr double plumpShare = 0.3; // of the box
    std::vector<Vec2> polygon;
    Domain box = Domain::empty();
    for (const Trim& trim : loop) {
        const RegionEdge& edge = region.edges[trim.edge];
        if (loop.size() < 3 || !edge.path->knots(edge.from, edge.to).empty())
            return std::nullopt;
        for (int k = 0; k <= steps; ++k)
            box.add(polygon.emplace_back(placeAlong(region, trim, 1.0 * k / steps)));
    }
    const double area = signedArea(polygon);
    return std::abs(area) > plumpShare * box.size().x * box.size().y ? std::optional(area) : std::nullopt;
}

std::vector<Loop> chain(const Region& region, const std::vector<Trim>& trims) {
    std::multimap<std::uint32_t, std::size_t> leaving;
    for (std::size_t k = 0; k < trims.size(); ++k)
        leaving.emplace(vertexOf(region, trims[k], false), k);
    std::optional<Vec2> size;
    const auto place = [&](std::size_t k, double share) {
        if (!size)
            size = glm::max(boxOfSamples(region, trims).size(), 1e-300);
        return placeAlong(region, trims[k], share) / *size;
    };
    std::vector<Loop> loops;
    std::vector<bool> used(trims.size());
    for (std::size_t first = 0; first < trims.size(); ++first) {
        if (used[first])
            continue;
        Loop& loop = loops.emplace_back();
        for (std::size_t at = first; !used[at];) {
            used[at] = true;
            loop.push_back(trims[at]);
            // On a seam a vertex is in two places. Where loops touch, the sharpest left turn keeps them
            // apart.
            const auto [from, to] = leaving.equal_range(vertexOf(region, trims[at], true));
            std::pair best(infinity, first);
            for (auto entry = from; entry != to; ++entry) {
                const std::size_t next = entry->second;
                if (used[next] && next != first)
                    continue;
                if (std::next(from) == to) {
                    best.second = next;
                    break;
                }
                const Vec2 in = place(at, 1) - place(at, 0.99);
                const Vec2 out = place(next, 0.01) - place(next, 0);
                const double away = distance(place(at, 1), place(next, 0));
                const double turn = std::atan2(cross2(in, out), dot(in, out));
                const double cost =
                    away > 0.02 ? 10 + away : (trims[next].edge == trims[at].edge && next != at ? 5 : -turn);
                best = std::min(best, {cost, next});
            }
            at = best.second;
        }
    }
    return loops;
}

} // namespace

std::vector<Vec2> polygonOf(const Region& region, const Loop& loop) {
    std::vector<Vec2> polygon;
    for (const Trim& trim : loop) {
        const RegionEdge& edge = region.edges[trim.edge];
        const int steps =
            (loop.size() > 8 ? 8 : 32) + 2 * static_cast<int>(edge.path->knots(edge.from, edge.to).size());
        for (int k = 0; k <= steps; ++k)
            polygon.push_back(placeAlong(region, trim, 1.0 * k / steps));
    }
    return polygon;
}

bool surrounds(std::span<const Vec2> outer, std::span<const Vec2> inner) {
    // They may touch, so several points vote.
    int votes = 0;
    for (std::size_t vote = 0; vote < 7; ++vote)
        votes += encloses(outer, inner[(2 * vote + 1) * inner.size() / 15]) ? 1 : 0;
    return votes > 3;
}

void turnRound(Loop& loop) {
    std::reverse(loop.begin(), loop.end());
    for (Trim& trim : loop)
        trim.reversed = !trim.reversed;
}

Vec2 placeAlong(const Region& region, const Trim& trim, double share) {
    const RegionEdge& edge = region.edges[trim.edge];
    return trim.place(between(edge.from, edge.to, trim.reversed ? 1 - share : share));
}

bool encloses(std::span<const Vec2> polygon, Vec2 point) {
    bool inside = false;
    for (std::size_t k = 0; k < polygon.size(); ++k) {
        const Vec2 a = polygon[k];
        const Vec2 b = polygon[(k + 1) % polygon.size()];
        if ((a.y > point.y) != (b.y > point.y) && (cross2(b - a, point - a) > 0) == (b.y > a.y))
            inside = !inside;
    }
    return inside;
}

double signedArea(std::span<const Vec2> polygon) {
    double twice = 0;
    for (std::size_t k = 2; k < polygon.size(); ++k)
        twice += cross2(polygon[k - 1] - polygon[0], polygon[k] - polygon[0]);
    return twice / 2;
}

void closeLoops(Region& region, double shortest) {
    DisjointSets same(region.vertices.size());
    for (const RegionFace& face : region.faces)
        balance(region, face, same);
    std::vector<bool> dropped(region.edges.size());
    std::vector<std::pair<double, std::size_t>> small;
    for (std::size_t id = 0; id < region.edges.size(); ++id) {
        const RegionEdge& edge = region.edges[id];
        Box box;
        for (int k = 0; k <= 7 && (k < 2 || box.diagonal() < 1000 * shortest); ++k)
            box.add(edge.path->at(between(edge.from, edge.to, k / 7.0)).point);
        if (box.diagonal() < 1000 * shortest)
            small.emplace_back(box.diagonal(), id);
    }
    // Dropping one edge moves the ends of the next.
    for (bool more = true; std::exchange(more, false);) {
        for (const auto& [size, id] : small) {
            const RegionEdge& edge = region.edges[id];
            const double gaps =
                distance(edge.path->at(edge.from).point, region.vertices[same.find(edge.vertices[0])]) +
                distance(edge.path->at(edge.to).point, region.vertices[same.find(edge.vertices[1])]);
            if (dropped[id] || size > std::max(shortest, 1.5 * gaps))
                continue;
            dropped[id] = more = true;
            same.unite(edge.vertices[0], edge.vertices[1]);
        }
    }
    for (RegionEdge& edge : region.edges)
        edge.vertices = {same.find(edge.vertices[0]), same.find(edge.vertices[1])};
    for (RegionFace& face : region.faces)
        std::erase_if(face.trims, [&](const Trim& trim) { return dropped[trim.edge]; });
}

std::vector<Sheet> sheetsOf(const Region& region, std::uint32_t face, const Domain& domain,
                            const std::vector<Trim>& trims) {
    struct Ring {
        Loop loop;
        std::vector<Vec2> polygon;
        double area;
        Domain box = Domain::empty();
        std::size_t sheet = 0;
        bool hole = false;
    };
    std::vector<Loop> loops = chain(region, trims);
    if (const std::optional<double> area = loops.size() == 1 ? plainAreaOf(region, loops[0]) : std::nullopt) {
        if (*area < 0)
            turnRound(loops[0]);
        std::vector<Sheet> sheets;
        sheets.push_back({face, domain, std::move(loops)});
        return sheets;
    }
    std::vector<Ring> rings;
    for (Loop& loop : loops) {
        std::vector<Vec2> polygon = polygonOf(region, loop);
        Ring ring{std::move(loop), polygon, signedArea(polygon)};
        for (const Vec2& uv : polygon)
            ring.box.add(uv);
        if (std::abs(ring.area) > 1e-13 * ring.box.size().x * ring.box.size().y)
            rings.push_back(std::move(ring));
    }
    std::stable_sort(rings.begin(), rings.end(),
                     [](const Ring& a, const Ring& b) { return std::abs(a.area) > std::abs(b.area); });
    std::vector<Sheet> sheets;
    for (std::size_t k = 0; k < rings.size(); ++k) {
        Ring& ring = rings[k];
        const auto holds = [&](const Ring& other) {
            const Vec2 middle = between(ring.box.min, ring.box.max, 0.5);
            return other.box.clamp(middle) == middle && surrounds(other.polygon, ring.polygon);
        };
        const auto parent = std::find_if(rings.rend() - static_cast<std::ptrdiff_t>(k), rings.rend(), holds);
        ring.hole = parent != rings.rend() && !parent->hole;
        ring.sheet = ring.hole ? parent->sheet : sheets.size();
        if (!ring.hole)
            sheets.push_back({face, domain, {}});
        if ((ring.area < 0) != ring.hole)
            turnRound(ring.loop);
        sheets[ring.sheet].loops.push_back(std::move(ring.loop));
    }
    return sheets;
}

std::optional<Vec2> overlapOf(const Region& region, const Sheet& first, const Sheet& second) {
    std::vector<std::vector<Vec2>> polygons;
    polygons.reserve(first.loops.size());
    for (const Loop& loop : first.loops)
        polygons.push_back(polygonOf(region, loop));
    const auto covers = [&](Vec2 uv) {
        return std::count_if(polygons.begin(), polygons.end(),
                             [&](const std::vector<Vec2>& polygon) { return encloses(polygon, uv); }) %
                   2 ==
               1;
    };
    const std::vector<Vec2> border = polygonOf(region, second.loops[0]);
    Domain box = Domain::empty();
    for (const Vec2& uv : border)
        box.add(uv);
    // Polygons cut corners, and sheets may touch.
    const Vec2 step = 0.05 * box.size();
    const auto found = std::find_if(border.begin(), border.end(), [&](Vec2 uv) {
        return covers(uv) && covers(uv + step) && covers(uv - step) && covers(uv + Vec2(step.x, -step.y)) &&
               covers(uv - Vec2(step.x, -step.y));
    });
    return found == border.end() ? std::nullopt : std::optional(*found);
}

void cutSheets(Region& region, std::vector<Sheet>& sheets, std::vector<std::vector<double>> cuts) {
    for (std::size_t edge = 0; edge < cuts.size(); ++edge) {
        const double margin = 1e-7 * (region.edges[edge].to - region.edges[edge].from);
        std::sort(cuts[edge].begin(), cuts[edge].end());
        cuts[edge].erase(std::unique(cuts[edge].begin(), cuts[edge].end(),
                                     [&](double a, double b) { return b - a < margin; }),
                         cuts[edge].end());
    }
    // Each loop stands in as a face, which keeps its order.
    std::vector<RegionFace> faces = std::exchange(region.faces, {});
    for (Sheet& sheet : sheets) {
        for (Loop& loop : sheet.loops)
            region.faces.push_back({nullptr, std::move(loop)});
    }
    cutEdges(region, cuts);
    auto next = region.faces.begin();
    for (Sheet& sheet : sheets) {
        for (Loop& loop : sheet.loops)
            loop = std::move(next++->trims);
    }
    region.faces = std::move(faces);
}

} // namespace loftsman
