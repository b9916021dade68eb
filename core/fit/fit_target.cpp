#include "core/fit/fit_target.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/fit/mending.hpp"

#include <map>
#include <utility>

namespace loftsman {
namespace {

/// In tolerances: the scale at which an edge or a corner must still be sharp. Noise stays within one.
constexpr double featureScale = 4;
/// In tolerances. A shorter crease is a crumple, which a smooth surface can pass within the tolerance.
constexpr double shortestCrease = 12;
/// A crease that fades out is followed down to this share of the angle, as long as it runs about straight on.
constexpr double fadedShare = 0.4;
constexpr double mostBend = toRadians(25);
constexpr double leastCornerAngle = toRadians(45);

class LineFinder {
public:
    LineFinder(const FitTarget& target, double angle)
        : target_(target), mesh_(target.mesh), twins_(twinsOf(mesh_)), angle_(angle),
          reach_(featureScale * target.tolerance) {
        std::vector<std::uint8_t> grades(twins_.size());
        parallelFor(grades.size(), 1024,
                    [&](std::size_t side) { grades[side] = gradeOf(static_cast<std::uint32_t>(side)); });
        for (std::uint32_t side = 0; side < grades.size(); ++side) {
            if (grades[side] > 0)
                link(grades[side] > 1 ? sharp : faint_, endsOf(side));
            if (twins_[side] == none)
                link(open_, endsOf(side));
        }
        dropShortChains();
        followFaintEdges();
        dropShortChains();
    }

    /// For each point on a line, its neighbours there.
    using Graph = std::map<std::uint32_t, std::vector<std::uint32_t>>;
    Graph sharp;

    /// Along the line from a point by way of a neighbour, up to a length or to where it ends or branches.
    [[nodiscard]] std::vector<std::uint32_t> walk(std::uint32_t from, std::uint32_t to,
                                                  double most = infinity) const {
        std::vector<std::uint32_t> way{from, to};
        for (double gone = distance(at(from), at(to));
             gone < most && sharp.at(way.back()).size() == 2 && way.back() != from;) {
            const std::vector<std::uint32_t>& both = sharp.at(way.back());
            way.push_back(both[both[0] == way.end()[-2] ? 1 : 0]);
            gone += distance(at(way.back()), at(way.end()[-2]));
        }
        return way;
    }

    [[nodiscard]] bool isCorner(std::uint32_t v) const {
        const std::vector<std::uint32_t>& next = sharp.at(v);
        if (next.size() != 2)
            return true;
        const auto turnWithin = [&](double reach) {
            return angleBetween(at(v) - at(walk(v, next[0], reach).back()),
                                at(walk(v, next[1], reach).back()) - at(v));
        };
        // That of a small, round hole grows with the reach, and that of a ragged border changes.
        const double own = turnWithin(0);
        return own > leastCornerAngle && std::abs(turnWithin(reach_) - own) < 0.3 * own &&
               std::abs(turnWithin(reach_ / 2) - own) < 0.3 * own;
    }

private:
    [[nodiscard]] const Vec3& at(std::uint32_t v) const { return mesh_.points[v]; }
    [[nodiscard]] std::array<std::uint32_t, 2> endsOf(std::uint32_t side) const {
        return {mesh_.triangles[side / 3][side % 3], mesh_.triangles[side / 3][(side + 1) % 3]};
    }
    static void link(Graph& graph, std::array<std::uint32_t, 2> ends) {
        graph[ends[0]].push_back(ends[1]);
        graph[ends[1]].push_back(ends[0]);
    }

    /// 2 for an open or a sharp edge, and 1 for one along which a crease may fade out.
    [[nodiscard]] std::uint8_t gradeOf(std::uint32_t side) const {
        if (twins_[side] == none || twins_[side] < side)
            return twins_[side] == none ? 2 : 0;
        const std::array areas{mesh_.areaOf(side / 3), mesh_.areaOf(twins_[side] / 3)};
        const double own = angleBetween(areas[0], areas[1]);
        if (own < fadedShare * angle_)
            return 0;
        const auto [a, b] = endsOf(side);
        const Vec3 along = unitOrZero(at(b) - at(a));
        const Vec3 middle = (at(a) + at(b)) / 2.0;
        // Each face is followed away from the edge, and must keep its direction.
        for (const std::size_t k : {0, 1}) {
            const Vec3 wing = unitOrZero(cross(areas[k], k == 0 ? along : -along));
            if (length(areas[k]) > reach_ * distance(at(a), at(b)))
                continue;
            const Vec3 chord = target_.tree.nearest(middle + reach_ * wing, side / 3).point - middle;
            if (length(chord) < target_.tolerance / 2 ||
                std::abs(dot(normalize(chord), unitOrZero(areas[k]))) > std::sin(std::min(own, pi / 2) / 4))
                return 0;
        }
        return own > angle_ ? 2 : 1;
    }

    void followFaintEdges() {
        std::vector<std::uint32_t> ends;
        for (const auto& [v, next] : sharp)
            ends.push_back(v);
        for (std::uint32_t v : ends) {
            while (sharp[v].size() == 1 && faint_.contains(v)) {
                const auto bendTo = [&](std::uint32_t other) {
                    return angleBetween(at(v) - at(sharp[v][0]), at(other) - at(v));
                };
                const std::uint32_t next = std::ranges::min(faint_[v], {}, bendTo);
                if (bendTo(next) > mostBend)
                    break;
                link(sharp, {v, next});
                v = next;
            }
        }
    }

    /// Those that end nowhere, and then small groups that hang together.
    void dropShortChains() {
        const auto lengthOf = [&](const std::vector<std::uint32_t>& way) {
            double sum = 0;
            for (std::size_t k = 1; k < way.size(); ++k)
                sum += distance(at(way[k - 1]), at(way[k]));
            return sum;
        };
        for (bool changed = true; std::exchange(changed, false);) {
            for (auto& [v, next] : sharp) {
                const std::vector<std::uint32_t> way =
                    next.size() == 1 ? walk(v, next[0], shortestCrease * target_.tolerance)
                                     : std::vector<std::uint32_t>();
                for (std::size_t k = 1; k < way.size() && lengthOf(way) < shortestCrease * target_.tolerance;
                     ++k) {
                    std::erase(sharp[way[k - 1]], way[k]);
                    std::erase(sharp[way[k]], way[k - 1]);
                    changed = true;
                }
            }
        }
        DisjointSets groups(mesh_.points.size());
        for (const auto& [v, next] : sharp) {
            for (const std::uint32_t other : next)
                groups.unite(v, other);
        }
        std::map<std::uint32_t, std::pair<Box, bool>> extents;
        for (const auto& [v, next] : sharp) {
            extents[groups.find(v)].first.add(at(v));
            extents[groups.find(v)].second |= open_.contains(v);
        }
        std::erase_if(sharp, [&](const auto& entry) {
            const auto& [box, open] = extents[groups.find(entry.first)];
            return entry.second.empty() || (!open && box.diagonal() < reach_);
        });
    }

    const FitTarget& target_;
    const TriangleMesh& mesh_;
    std::vector<std::uint32_t> twins_;
    double angle_;
    double reach_;
    Graph faint_;
    Graph open_;
};

} // namespace

FitTarget::FitTarget(TriangleMesh surface, double wanted, double angle)
    : tolerance(wanted), mesh(std::move(surface)), tree(mesh), normals(mesh.triangles.size()),
      corners(mesh.points.size()) {
    const LineFinder finder(*this, angle);
    for (const auto& [v, next] : finder.sharp) {
        corners[v] = finder.isCorner(v);
        for (const std::uint32_t other : next) {
            if (v < other)
                segments.triangles.push_back({v, other, other});
        }
    }
    DisjointSets lines(segments.triangles.size());
    std::map<std::uint32_t, std::uint32_t> firstAt;
    for (std::uint32_t k = 0; k < segments.triangles.size(); ++k) {
        for (const std::uint32_t v : std::span(segments.triangles[k]).first(2)) {
            if (!corners[v])
                lines.unite(k, firstAt.try_emplace(v, k).first->second);
        }
    }
    for (std::uint32_t k = 0; k < segments.triangles.size(); ++k)
        lineOf.push_back(lines.find(k));
    segments.points = mesh.points;
    segmentTree_.emplace(segments);
    // A triangle that is small takes the mean of those round its corners, but not across a line.
    std::vector<Vec3> atPoints(mesh.points.size(), Vec3(0));
    for (std::size_t t = 0; t < normals.size(); ++t) {
        for (const std::uint32_t v : mesh.triangles[t])
            atPoints[v] += mesh.areaOf(t);
    }
    for (const auto& [v, next] : finder.sharp)
        atPoints[v] = Vec3(0);
    parallelFor(normals.size(), 4096, [&](std::size_t t) {
        Vec3 sum = mesh.areaOf(t);
        const bool small = length(sum) < std::pow(2 * tolerance, 2);
        for (const std::uint32_t v : mesh.triangles[t])
            sum += small ? atPoints[v] : Vec3(0);
        normals[t] = unitOrZero(sum);
    });
}

TriangleFoot FitTarget::footFacing(const Vec3& point, const Vec3& normal, double reach,
                                   std::uint32_t hint) const {
    constexpr double leastCosine = 0.1;
    const TriangleFoot nearest = tree.nearest(point, hint);
    if (dot(normals[nearest.triangle], normal) > leastCosine)
        return nearest;
    const TriangleFoot facing = tree.nearest(point, nearest.distance + reach, none, [&](std::uint32_t t) {
        return dot(normals[t], normal) > leastCosine;
    });
    return facing.triangle != none ? facing : nearest;
}

TriangleFoot FitTarget::footOnLine(const Vec3& point, std::uint32_t line, std::uint32_t hint) const {
    return segmentTree_->nearest(point, infinity, hint != none ? hint : line,
                                 [&](std::uint32_t k) { return lineOf[k] == line; });
}

} // namespace loftsman
