#include "core/fit/quad_field.hpp"

#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

constexpr int sweepsPerLevel = 8;

/// A vertex, or in a coarser level several.
struct Site {
    Vec3 point;
    Vec3 normal;
    double size;
    double area = 1;
    enum Hold : std::uint8_t { Free, OnLine, AtCorner } hold = Free;
    Vec3 anchor{0};  ///< on that line, or that corner
    Vec3 tangent{0}; ///< of the line
    std::vector<std::uint32_t> neighbours{};
    std::uint32_t parent = none;
    LocalGrid grid{};
};
using Sites = std::vector<Site>;

Vec3 levelled(const Vec3& way, const Vec3& normal) {
    const Vec3 flat = way - dot(way, normal) * normal;
    return lengthSquared(flat) > 1e-12 * lengthSquared(way) ? normalize(flat) : perpendicularTo(normal);
}

/// Of the four directions of each cross, the two that agree best in space. That is what draws them to
/// curvature.
std::array<Vec3, 2> matchedWays(const Vec3& way, const Vec3& normal, const Site& other) {
    const std::array own{way, cross(normal, way)};
    const std::array theirs{other.grid.way, cross(other.normal, other.grid.way)};
    std::pair best(-1.0, 0U);
    for (unsigned k = 0; k < 4; ++k)
        best = std::max(best, {std::abs(dot(own[k / 2], theirs[k % 2])), k});
    const Vec3& a = own[best.second / 2];
    const Vec3& b = theirs[best.second % 2];
    return {a, dot(a, b) < 0 ? -b : b};
}

void smoothWay(Sites& sites, Site& site) {
    Vec3 way = site.grid.way;
    double weight = 0;
    for (const std::uint32_t other : site.neighbours) {
        const auto [own, theirs] = matchedWays(way, site.normal, sites[other]);
        way = levelled(weight++ * own + theirs, site.normal);
    }
    site.grid.way = site.hold == Site::OnLine ? levelled(site.tangent, site.normal) : way;
}

/// The point of a site's grid, with this origin and size, that is nearest to a place.
Vec3 gridPointNear(const Site& site, const Vec3& origin, double size, const Vec3& place) {
    const Vec3 across = cross(site.normal, site.grid.way);
    return origin + size * (std::round(dot(place - origin, site.grid.way) / size) * site.grid.way +
                            std::round(dot(place - origin, across) / size) * across);
}

void smoothOrigin(Sites& sites, Site& site) {
    Vec3 origin = site.grid.origin;
    double weight = 0;
    for (const std::uint32_t number : site.neighbours) {
        const Site& other = sites[number];
        // The other's grid is first swung about the middle of the two into this one's plane.
        const Vec3 middle = (site.point + other.point) / 2.0;
        const Vec3 theirs = gridPointNear(other, other.grid.origin, other.size, middle) - middle;
        const Vec3 sum = site.normal + other.normal;
        const Vec3 swung =
            middle +
            (lengthSquared(sum) > 1e-2 ? reflect(reflect(theirs, normalize(sum)), site.normal) : theirs);
        const double pull = other.hold == Site::Free ? 1 : 2;
        origin = (weight * gridPointNear(site, origin, site.size, swung) + pull * swung) / (weight + pull);
        weight += pull;
        origin -= dot(origin - site.point, site.normal) * site.normal;
    }
    if (site.hold != Site::Free) {
        origin = gridPointNear(site, origin, site.size, site.anchor);
        origin =
            site.anchor +
            (site.hold == Site::OnLine ? dot(origin - site.anchor, site.tangent) * site.tangent : Vec3(0));
    }
    site.grid.origin = gridPointNear(site, origin, site.size, site.point);
}

/// Pairs of neighbours that face alike become one.
Sites coarsened(Sites& sites) {
    std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> pairs;
    for (std::uint32_t a = 0; a < sites.size(); ++a) {
        for (const std::uint32_t b : sites[a].neighbours) {
            if (a < b)
                pairs.emplace_back(
                    (sites[a].area + sites[b].area) * (2 - dot(sites[a].normal, sites[b].normal)), a, b);
        }
    }
    std::ranges::sort(pairs);
    Sites coarse;
    for (const auto& [cost, first, second] : pairs) {
        Site& a = sites[first];
        Site& b = sites[second];
        if (a.parent != none || b.parent != none)
            continue;
        a.parent = b.parent = static_cast<std::uint32_t>(coarse.size());
        const double share = b.area / (a.area + b.area);
        const Vec3 normal = between(a.normal, b.normal, share);
        const Site& firmer = a.hold >= b.hold ? a : b;
        coarse.push_back(
            {between(a.point, b.point, share), lengthSquared(normal) > 1e-6 ? normalize(normal) : a.normal,
             between(a.size, b.size, share), a.area + b.area, firmer.hold, firmer.anchor, firmer.tangent});
    }
    for (Site& site : sites) {
        if (site.parent != none)
            continue;
        site.parent = static_cast<std::uint32_t>(coarse.size());
        coarse.push_back(
            {site.point, site.normal, site.size, site.area, site.hold, site.anchor, site.tangent});
    }
    for (const auto& [cost, a, b] : pairs) {
        if (sites[a].parent == sites[b].parent)
            continue;
        coarse[sites[a].parent].neighbours.push_back(sites[b].parent);
        coarse[sites[b].parent].neighbours.push_back(sites[a].parent);
    }
    for (Site& site : coarse)
        site.neighbours = sortedUnique(std::move(site.neighbours));
    return coarse;
}

} // namespace

std::vector<LocalGrid> gridsOf(const Remesher& mesh) {
    std::vector<Sites> levels(1);
    for (std::uint32_t v = 0; v < mesh.vertices.size(); ++v) {
        const Remesher::Vertex& vertex = mesh.vertices[v];
        Site& site = levels[0].emplace_back(Site{vertex.point, vertex.normal, vertex.size, 1, Site::Free,
                                                 vertex.point, Vec3(0), mesh.neighboursOf(v)});
        if (!vertex.isFree()) {
            site.hold = vertex.corner ? Site::AtCorner : Site::OnLine;
            site.tangent = unitOrZero(mesh.at(vertex.lines[0].first) -
                                      (vertex.corner ? vertex.point : mesh.at(vertex.lines[1].first)));
        }
    }
    for (Sites next = coarsened(levels.back()); next.size() < levels.back().size();
         next = coarsened(levels.back()))
        levels.push_back(std::move(next));
    for (Site& site : levels.back())
        site.grid = {levelled(site.tangent, site.normal), site.point};
    for (std::size_t level = levels.size() - 1; level-- > 0;) {
        Sites& sites = levels[level];
        for (Site& site : sites)
            site.grid.way = levelled(levels[level + 1][site.parent].grid.way, site.normal);
        for (int sweep = 0; sweep < sweepsPerLevel; ++sweep)
            std::ranges::for_each(sites, [&](Site& site) { smoothWay(sites, site); });
    }
    // The coarse levels take their directions back from the finest, before the grids are placed.
    for (std::size_t level = 0; level + 1 < levels.size(); ++level) {
        for (const Site& site : levels[level])
            levels[level + 1][site.parent].grid.way =
                levelled(site.grid.way, levels[level + 1][site.parent].normal);
    }
    for (std::size_t level = levels.size() - 1; level-- > 0;) {
        Sites& sites = levels[level];
        for (Site& site : sites) {
            const Vec3& origin = levels[level + 1][site.parent].grid.origin;
            site.grid.origin = gridPointNear(
                site, origin - dot(origin - site.point, site.normal) * site.normal, site.size, site.point);
        }
        for (int sweep = 0; sweep < sweepsPerLevel; ++sweep)
            std::ranges::for_each(sites, [&](Site& site) { smoothOrigin(sites, site); });
    }
    std::vector<LocalGrid> grids(levels[0].size());
    std::ranges::transform(levels[0], grids.begin(), &Site::grid);
    return grids;
}

} // namespace loftsman
