#include "core/solid/true_route.hpp"

#include "core/region/edge_fit.hpp"
#include "core/region/geometry.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

/// As shares of the tolerance: a path that is this near to its surfaces stays, and a settled one comes this
/// near.
constexpr double nearEnoughShare = 0.02;
constexpr double settledShare = 0.005;

template <class Measure>
double largestAlong(const RangedPath& path, const Measure& measure) {
    double most = 0;
    for (std::size_t k = 1; k < path.breaks.size(); ++k) {
        for (const double share : {0.0, 0.21, 0.5, 0.79, 1.0})
            most = std::max(most,
                            measure(path.path->at(between(path.breaks[k - 1], path.breaks[k], share)).point));
    }
    return most;
}

} // namespace

RangedPath pathOf(const std::shared_ptr<const Route>& route) {
    return {route, route->breaks()};
}

std::optional<RangedPath> sideAlong(const RangedPath& path, const Patch& patch, double reach) {
    const std::array ends{path.path->at(path.breaks.front()).point, path.path->at(path.breaks.back()).point};
    std::optional<RangedPath> best;
    for (unsigned side = 0; side < 4; ++side) {
        const Cubic curve = sideRow(patch, side);
        if (boxAround(curve).distanceTo(ends[0]) > reach || boxAround(curve).distanceTo(ends[1]) > reach)
            continue;
        const double away = largestAlong(path, [&](const Vec3& point) {
            return distance(pointAt(curve, nearestOnCubic(curve, point)), point);
        });
        const auto parameterOf = [&](const Vec3& end) {
            return end == curve[0] ? 0 : (end == curve[3] ? 1 : nearestOnCubic(curve, end));
        };
        if (away > reach || parameterOf(ends[0]) == parameterOf(ends[1]))
            continue;
        reach = away;
        best = {cubicPath(piece(curve, parameterOf(ends[0]), parameterOf(ends[1]))), {0, 1}};
    }
    return best;
}

std::optional<RangedPath> settledPath(const RangedPath& path, Settler& settler, double tolerance,
                                      double reach) {
    const double height = largestAlong(path, [&](const Vec3& point) { return settler.heightOf(point); });
    if (height > 2 * reach + tolerance || (height < nearEnoughShare * tolerance && path.breaks.size() == 2))
        return std::nullopt;
    std::vector<Track::Station> stations;
    for (std::size_t k = 1; k < path.breaks.size(); ++k) {
        for (const Cubic& cubic :
             settler.follow(*path.path, path.breaks[k - 1], path.breaks[k], settledShare * tolerance)) {
            if (stations.empty())
                stations.push_back({0, cubic[0], directionAt(cubic, 0)});
            // Settling may reverse the order of points that are as near as it moves them.
            const Vec3 way = directionAt(cubic, 1);
            if (stations.size() > 1 && dot(cubic[3] - stations.back().point, way) < 3 * height)
                stations.pop_back();
            const Vec3 chord = cubic[3] - stations.back().point;
            const double size = 1.5 * (arcHandle(chord, way) + arcHandle(chord, stations.back().tangent));
            if (size > 0 && way != Vec3(0))
                stations.push_back({stations.back().t + size, cubic[3], way});
        }
    }
    if (stations.size() < 2)
        return std::nullopt;
    return RangedPath{std::make_shared<Track>(stations), {0, stations.back().t}};
}

} // namespace loftsman
