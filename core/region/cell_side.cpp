#include "core/region/cell_side.hpp"

namespace loftsman {
namespace {

std::array<Vec2, 4> throughThirds(const std::array<Vec2, 4>& p) {
    const Vec2 a = p[1] - p[0];
    const Vec2 b = p[2] - p[0];
    const Vec2 c = p[3] - p[0];
    return {p[0], p[0] + 3.0 * a - 1.5 * b + c / 3.0, p[0] + 3.0 * b - 1.5 * a - c * (5 / 6.0), p[3]};
}

/// Finds the side's feet from its places, which are first guesses, and measures it.
void settle(const Chart& chart, CellSide& side) {
    const double size = polygonLength(side.curve);
    const int steps = chart.plane() ? 3
                                    : 3 * static_cast<int>(std::min<std::size_t>(
                                              2 + chart.knotsBetween(side.places[0], side.places[3]), 16));
    std::array<Vec2, 4> feet = side.places;
    side.height = side.tilt = 0;
    for (int k = 1; k < steps; ++k) {
        const double t = 1.0 * k / steps;
        const Vec3 point = pointAt(side.curve, t);
        const Foot foot = chart.nearest(point, side.placeAt(t), 1e-6 * size);
        if (3 * k % steps == 0)
            feet[3 * k / steps] = foot.uv;
        side.height = std::max(side.height, distance(point, foot.on.point) - side.gap - 1e-6 * size);
        side.tilt = std::max(side.tilt, std::abs(dot(foot.normal, unitOrZero(tangentAt(side.curve, t)))) -
                                            8 * side.gap / size);
    }
    side.places = throughThirds(feet);
}

std::array<Vec2, 2> placesBetween(const Node& from, const Node& to) {
    const Vec2 start = from.facing(to.foot.uv);
    return {start, to.facing(start)};
}

Vec2 placeOnWay(const Chart& chart, const Node& from, const Node& to, Course course, double share) {
    const auto [start, end] = placesBetween(from, to);
    if (course != Course::Plan || from.pole || to.pole)
        return between(start, end, share);
    return chart.fromPlan(between(chart.toPlan(start), chart.toPlan(end), share));
}

} // namespace

Vec2 CellSide::placeAt(double t) const {
    const std::array<double, 4> b = bernstein(t);
    return (b[0] * places[0] + b[1] * places[1]) + (b[3] * places[3] + b[2] * places[2]);
}

CellSide sideAlong(const Chart& chart, const Cubic& curve, const std::array<Vec2, 4>& guesses, double gap) {
    CellSide side{curve, throughThirds(guesses), 0, 0, gap};
    settle(chart, side);
    return side;
}

Vec3 leaving(const Chart& chart, const Node& from, const Node& to, Course course) {
    const auto [start, end] = placesBetween(from, to);
    const Vec2 way = placeOnWay(chart, from, to, course, 1e-4) - start;
    const Foot foot =
        from.pole || from.foot.normal == Vec3(0) ? chart.at(between(start, end, 1e-4)) : from.foot;
    const Vec3 direction = unitOrZero(way.x * foot.on.du + way.y * foot.on.dv);
    return direction != Vec3(0) ? direction : unitOrZero(to.point - from.point);
}

CellSide sideBetween(const Chart& chart, const Node& from, const Node& to, Course course) {
    const auto [start, end] = placesBetween(from, to);
    const Vec3 chord = to.point - from.point;
    CellSide side{{from.point, from.point + chord / 3.0, to.point - chord / 3.0, to.point},
                  throughThirds({start, placeOnWay(chart, from, to, course, 1 / 3.0),
                                 placeOnWay(chart, from, to, course, 2 / 3.0), end}),
                  0,
                  0,
                  std::max(from.gap, to.gap)};
    if (chart.plane())
        return side;
    const std::array arms{leaving(chart, from, to, course), leaving(chart, to, from, course)};
    const Vec2 usual(arcHandle(chord, arms[0]), arcHandle(-chord, arms[1]));
    const auto setHandles = [&](Vec2 handles) {
        side.curve[1] = from.point + handles.x * arms[0];
        side.curve[2] = to.point + handles.y * arms[1];
    };
    // The surface's own curve, if that is an even cubic.
    const auto legAt = [&, way = end - start](const Foot& foot) {
        return (way.x * foot.on.du + way.y * foot.on.dv) / 3.0;
    };
    const std::array legs{legAt(from.pole ? chart.at(start) : from.foot),
                          legAt(to.pole ? chart.at(end) : to.foot)};
    const Vec2 own(length(legs[0]), length(legs[1]));
    side.curve[1] = from.point + legs[0];
    side.curve[2] = to.point - legs[1];
    const auto isOwnAt = [&](double t) {
        return distance(pointAt(side.curve, t), chart.at(side.placeAt(t)).on.point) <= 1e-9 * length(chord);
    };
    if ((course == Course::Exact || glm::clamp(own, 0.4 * usual, 1.8 * usual) == own) && isOwnAt(0.31) &&
        isOwnAt(0.64) && isOwnAt(0.93))
        return side;

    // Otherwise Gauss–Newton on its heights, held weakly to the handles of an arc.
    constexpr std::array<double, 4> shares{0.2, 0.4, 0.6, 0.8};
    std::array<Vec2, 4> feet{};
    Vec2 handles = usual;
    const std::array lifts{from.point - from.foot.on.point, to.point - to.foot.on.point};
    for (int round = 0; round < 3; ++round) {
        setHandles(handles);
        constexpr double hold = 1e-5;
        Vec3 matrix(hold, 0, hold);
        Vec2 right = hold * (usual - handles);
        for (unsigned k = 0; k < 4; ++k) {
            const Vec3 point = pointAt(side.curve, shares[k]) - between(lifts[0], lifts[1], shares[k]);
            const Foot foot =
                chart.nearest(point, round == 0 ? side.placeAt(shares[k]) : feet[k], 1e-4 * length(chord));
            feet[k] = foot.uv;
            const Vec2 row(bernstein(shares[k])[1] * dot(foot.normal, arms[0]),
                           bernstein(shares[k])[2] * dot(foot.normal, arms[1]));
            matrix += Vec3(row.x * row.x, row.x * row.y, row.y * row.y);
            right += row * dot(foot.normal, foot.on.point - point);
        }
        const Vec2 step =
            Vec2(matrix.z * right.x - matrix.y * right.y, matrix.x * right.y - matrix.y * right.x) /
            (matrix.x * matrix.z - matrix.y * matrix.y);
        handles = glm::clamp(handles + step, 0.7 * usual, 1.3 * usual);
        if (!(length(step) > 3e-3 * length(chord)))
            break;
    }
    setHandles(std::isfinite(handles.x + handles.y) ? handles : usual);
    settle(chart, side);
    return side;
}

CellSide collapsedSide(const Node& node, Vec2 from, Vec2 to) {
    return {.curve = {node.point, node.point, node.point, node.point},
            .places = {from, between(from, to, 1 / 3.0), between(from, to, 2 / 3.0), to},
            .singular = node.singular()};
}

} // namespace loftsman
