#include "core/solid/ball.hpp"

#include <fmt/core.h>
#include <glm/trigonometric.hpp>

namespace loftsman {
namespace {

/// Arcs round a moving centre, from one moving point to another.
class ArcSurface : public Surface {
public:
    ArcSurface(Track centre, Track from, Track to)
        : centre_(std::move(centre)), from_(std::move(from)), to_(std::move(to)) {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        uv.x -= centre_.to() * std::floor(uv.x / centre_.to());
        const PathPoint centre = centre_.at(uv.x);
        const PathPoint from = from_.at(uv.x);
        const PathPoint to = to_.at(uv.x);
        const Vec3 a = from.point - centre.point;
        const Vec3 b = to.point - centre.point;
        const Vec3 da = from.tangent - centre.tangent;
        const Vec3 db = to.tangent - centre.tangent;
        const double lengths = length(a) * length(b);
        const double cosine = dot(a, b) / lengths;
        const double sine = std::max(length(cross(a, b)) / lengths, 1e-9);
        const double angle = std::atan2(sine, cosine);
        const double opening = (cosine * (dot(a, da) / dot(a, a) + dot(b, db) / dot(b, b)) -
                                (dot(da, b) + dot(a, db)) / lengths) /
                               sine;
        const Vec2 shares(1 - uv.y, uv.y);
        const Vec2 weights = glm::sin(shares * angle) / sine;
        const Vec2 slopes = glm::cos(shares * angle) / sine;
        const Vec2 changes = (shares * slopes - weights * cosine / sine) * opening;
        return {centre.point + weights.x * a + weights.y * b,
                centre.tangent + weights.x * da + weights.y * db + changes.x * a + changes.y * b,
                angle * (slopes.y * b - slopes.x * a)};
    }
    [[nodiscard]] Domain domain() const override { return {{-infinity, 0}, {infinity, 1}}; }

private:
    Track centre_;
    Track from_;
    Track to_;
};

Track::Station laidFlat(Track::Station station, const Landing& foot) {
    station.point = foot.point;
    station.tangent -= dot(station.tangent, foot.normal) * foot.normal;
    return station;
}

/// Adds stations after the last, up to `next`, until the cubics between them lie on the sheet.
void pressOnto(const Terrain& terrain, const Track::Station& next, const Landing& foot, double reach,
               int depth, std::vector<Track::Station>& stations, Footprints& prints) {
    const Cubic curve = hermiteCubic(stations.back(), next);
    const auto strays = [&](double share) {
        const Vec3 point = pointAt(curve, share);
        return distance(terrain.land(point, foot).point, point) > reach;
    };
    if (depth < 10 && (strays(0.3) || strays(0.7))) {
        const double range = next.t - stations.back().t;
        const Landing middle = terrain.land(pointAt(curve, 0.5), foot);
        pressOnto(terrain, laidFlat({next.t - range / 2, {}, tangentAt(curve, 0.5) / range}, middle), middle,
                  reach, depth + 1, stations, prints);
        pressOnto(terrain, next, foot, reach, depth + 1, stations, prints);
        return;
    }
    stations.push_back(next);
    prints.emplace_back(next.t, foot);
}

Trail followCentre(const Marcher& marcher, const std::array<Landing, 2>& start, const Vec3& heading) {
    const double radius = std::abs(marcher.heights[0]);
    // The ball grows from the edge, so that its feet stay on the right stretches of the sheets.
    std::optional<Bearing> first = Bearing{start[0].point, start};
    for (const double share : {0.25, 0.5, 0.75, 1.0}) {
        Marcher smaller = marcher;
        smaller.heights = {share * marcher.heights[0], share * marcher.heights[1]};
        first = first ? smaller.settle(first->point, heading, first->feet) : first;
    }
    if (!first || !marcher.isOver(*first))
        throwNoRoom(radius, start[0].point);
    const Vec3 way = normalize(first->way());
    Trail trail = marcher.follow(*first, dot(way, heading) > 0 ? way : -way, std::array{first->point});
    if (trail.goal == none)
        throwNoRoom(radius,
                    between(trail.bearings.back().feet[0].point, trail.bearings.back().feet[1].point, 0.5));
    trail.stations.back().tangent = trail.stations.front().tangent;
    return trail;
}

} // namespace

void throwNoRoom(double radius, const Vec3& place) {
    throw Error(fmt::format("a ball of radius {:g} does not fit at {}; try a smaller fillet", radius,
                            placeText(place)));
}

Roll rollAlong(const Terrain& terrain, const std::array<Landing, 2>& start, const Vec3& heading,
               std::array<double, 2> heights, double reach) {
    const double radius = std::abs(heights[0]);
    const auto land = [&](unsigned, const Vec3& point, const Landing& near) {
        Landing foot = terrain.land(point, near);
        // Over a seam that is not quite smooth, the ball pivots on the seam.
        if (foot.overhangOf(point) < 0.03 * std::abs(foot.heightOf(point)))
            foot.normal = normalize(point - foot.point) * std::copysign(1.0, foot.heightOf(point));
        return foot;
    };
    const double cell = std::max(length(start[0].du), length(start[0].dv));
    const Marcher marcher{land, heights, std::min(reach, 3e-4 * radius), 0.01 * radius,
                          std::max(radius, 0.3 * cell)};
    const Trail trail = followCentre(marcher, start, heading);
    const Track centre(trail.stations);
    std::vector<double> ts;
    std::vector<Bearing> bearings{trail.bearings[0]};
    for (std::size_t k = 0; k < 3 * centre.cubics().size(); ++k) {
        ts.push_back(centre.parameterOf(k / 3, static_cast<double>(k % 3) / 3));
        if (k > 0)
            bearings.push_back(marcher.bearingOf(centre.pointAt(ts.back()), bearings.back().feet));
    }
    ts.push_back(centre.to());
    bearings.push_back(bearings[0]);
    Roll roll;
    std::array<std::vector<Track::Station>, 2> smooth;
    for (unsigned side = 0; side < 2; ++side) {
        std::vector<Vec3> points;
        points.reserve(bearings.size());
        for (const Bearing& bearing : bearings)
            points.push_back(bearing.feet[side].point);
        smooth[side] = stationsThrough(ts, points, true);
        std::vector<Track::Station> stations{laidFlat(smooth[side][0], bearings[0].feet[side])};
        roll.prints[side] = {{0, bearings[0].feet[side]}};
        for (std::size_t k = 1; k < ts.size(); ++k)
            pressOnto(terrain, laidFlat(smooth[side][k], bearings[k].feet[side]), bearings[k].feet[side],
                      0.3 * reach, 0, stations, roll.prints[side]);
        roll.contacts[side] = std::make_shared<Track>(stations);
    }
    roll.surface = std::make_shared<ArcSurface>(centre, Track(smooth[1]), Track(smooth[0]));
    // Round a bend that is tighter than the ball, the arcs would cross.
    for (std::size_t k = 3; k < ts.size(); k += 3) {
        for (const double v : {0.0, 0.25, 0.5, 0.75, 1.0}) {
            const Vec3 step = centre.pointAt(ts[k]) - centre.pointAt(ts[k - 3]);
            const Vec3 point = roll.surface->at({ts[k], v}).point;
            if (!(dot(point - roll.surface->at({ts[k - 3], v}).point, step) > 0.01 * dot(step, step)))
                throwNoRoom(radius, point);
        }
    }
    return roll;
}

} // namespace loftsman
