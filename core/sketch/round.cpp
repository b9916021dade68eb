#include "core/sketch/rework.hpp"

#include "core/base/error.hpp"
#include "core/build/ruler.hpp"
#include "core/build/shapes.hpp"
#include "core/surface/model.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

struct CornerArc {
    Vec2 touches; ///< the parameters at which it starts and ends
    std::vector<Cubic> cubics;
};

/// The centre is where the parallels of the two sides meet. `room` is the length back to the corner before,
/// and on to the next.
std::optional<CornerArc> arcIn(const Ruler& ruler, double joint, Vec2 room, double radius) {
    const double along = ruler.lengthAt(joint);
    const Vec3 in = ruler.directionAt(joint, true);
    const Vec3 out = ruler.directionAt(joint);
    const Vec3 axis = unitOrZero(cross(in, out));
    const auto parameterOf = [&](int side, double away) {
        return ruler.parameterAt(along + (side == 0 ? -away : away));
    };
    // On either side, the tangent is that of the stretch between the corners.
    const auto wayAt = [&](int side, double away) {
        return ruler.directionAt(parameterOf(side, away), (side == 0) == (away < room[side] / 2));
    };
    const auto centreOf = [&](int side, double away) {
        return ruler.pointAt(parameterOf(side, away)) + radius * unitOrZero(cross(axis, wayAt(side, away)));
    };
    Vec2 away = glm::min(Vec2(radius * std::tan(angleBetween(in, out) / 2)), room);
    for (int round = 0; round < 60 && axis != Vec3(0); ++round) {
        const Vec3 miss = centreOf(1, away.y) - centreOf(0, away.x);
        if (length(miss) <= (round < 30 ? 1e-10 : 1e-5) * radius + 1e-10 * ruler.total()) {
            CornerArc arc{{parameterOf(0, away.x), parameterOf(1, away.y)}, {}};
            const Vec3 centre = centreOf(0, away.x);
            const Vec3 x = ruler.pointAt(arc.touches.x) - centre;
            const Vec3 y = radius * wayAt(0, away.x);
            const Vec3 end = ruler.pointAt(arc.touches.y);
            arc.cubics =
                ellipticArc(centre, x, y, pi + std::atan2(dot(centre - end, y), dot(centre - end, x)));
            return arc;
        }
        const auto rate = [&](int side) {
            const double step = (away[side] < room[side] / 2 ? 1e-6 : -1e-6) * room[side];
            return (centreOf(side, away[side] + step) - centreOf(side, away[side])) / step;
        };
        const Vec3 a = rate(0);
        const Vec3 b = -rate(1);
        const Vec3 normal = cross(a, b);
        if (normal == Vec3(0))
            break;
        away = glm::clamp(away + Vec2(dot(cross(miss, b), normal), dot(cross(a, miss), normal)) /
                                     lengthSquared(normal),
                          Vec2(0), room);
    }
    return std::nullopt;
}

std::optional<CornerArc> lineIn(const Ruler& ruler, double joint, Vec2 room, double away) {
    if (away > std::min(room.x, room.y) * (1 + 1e-9))
        return std::nullopt;
    const Vec2 touches(ruler.parameterAt(ruler.lengthAt(joint) - away),
                       ruler.parameterAt(ruler.lengthAt(joint) + away));
    return CornerArc{touches, {straightCubic(ruler.pointAt(touches.x), ruler.pointAt(touches.y))}};
}

} // namespace

Profile withRoundCorners(const Profile& profile, double radius) {
    return withFinishedCorners(profile, {radius}, {});
}

Profile withFinishedCorners(const Profile& profile, const CornerShape& shape, std::span<const Vec3> only) {
    const double radius = shape.size;
    requirePositive("radius", radius);
    const Ruler ruler(profile);
    const auto count = static_cast<double>(profile.cubics.size());
    std::vector<double> stops;
    for (std::size_t k = 0; k < profile.cubics.size(); ++k) {
        if (profile.hasCornerAt(k))
            stops.push_back(static_cast<double>(k));
    }
    if (stops.empty())
        throw Error("the curve has no corner");
    const auto refuse = [&](double joint) {
        return Error(fmt::format("{} {:g} does not fit the corner at {}",
                                 shape.flat ? "a chamfer of" : "an arc of radius", radius,
                                 placeText(ruler.pointAt(joint))));
    };
    stops.insert(stops.begin(), profile.closed ? stops.back() - count : 0);
    stops.push_back(profile.closed ? stops[1] + count : count);
    std::vector<CornerArc> arcs;
    for (std::size_t k = 1; k + 1 < stops.size(); ++k) {
        const double along = ruler.lengthAt(stops[k]);
        const Vec3 corner = ruler.pointAt(stops[k]);
        if (!only.empty() && std::ranges::none_of(only, [&](const Vec3& point) {
                return distance(point, corner) <= 1e-9 * ruler.total();
            })) {
            arcs.push_back({Vec2(stops[k]), {}});
            continue;
        }
        std::optional<CornerArc> arc = (shape.flat ? lineIn : arcIn)(
            ruler, stops[k], {along - ruler.lengthAt(stops[k - 1]), ruler.lengthAt(stops[k + 1]) - along},
            radius);
        if (!arc)
            throw refuse(stops[k]);
        arcs.push_back(std::move(*arc));
    }
    if (std::ranges::all_of(arcs, [](const CornerArc& arc) { return arc.cubics.empty(); }))
        throw Error("none of the selected points is at a corner");
    double from = profile.closed ? arcs.back().touches.y - count : 0;
    if (!profile.closed)
        arcs.push_back({Vec2(count), {}});
    Profile rounded{{}, profile.closed};
    for (std::size_t k = 0; k < arcs.size(); ++k) {
        if (arcs[k].touches.x < from - 1e-7)
            throw refuse(stops[k + 1]);
        for (const std::vector<Cubic>& cubics :
             {arcs[k].touches.x > from + 1e-7 ? ruler.part(from, arcs[k].touches.x) : std::vector<Cubic>(),
              arcs[k].cubics})
            rounded.cubics.insert(rounded.cubics.end(), cubics.begin(), cubics.end());
        from = arcs[k].touches.y;
    }
    return rounded;
}

} // namespace loftsman
