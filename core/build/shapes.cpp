#include "core/build/shapes.hpp"

#include "core/base/error.hpp"
#include "core/surface/model.hpp"

#include <fmt/core.h>

namespace loftsman {

std::vector<Cubic> ellipticArc(const Vec3& centre, const Vec3& x, const Vec3& y, double radians) {
    const int count = std::max(1, static_cast<int>(std::ceil(std::abs(radians) / (pi / 4) - 1e-9)));
    const double handle = 4 * std::tan(radians / count / 4) / 3;
    const auto turned = [&](int step) {
        // Exact at right angles.
        const Vec2 way(std::cos(radians * step / count), std::sin(radians * step / count));
        return std::min(std::abs(way.x), std::abs(way.y)) < 1e-14 ? glm::round(way) : way;
    };
    const auto at = [&](Vec2 way, double ahead) {
        return centre + ((way.x - ahead * way.y) * x + (way.y + ahead * way.x) * y);
    };
    std::vector<Cubic> cubics(static_cast<std::size_t>(count));
    for (int k = 0; k < count; ++k)
        cubics[k] = {at(turned(k), 0), at(turned(k), handle), at(turned(k + 1), -handle),
                     at(turned(k + 1), 0)};
    return cubics;
}

Profile circle(const Plane& plane, double radius) {
    requirePositive("radius", radius);
    return {ellipticArc(plane.origin, radius * plane.x, radius * plane.y, 2 * pi), true};
}

std::optional<Vec3> circleCentre(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 normal = cross(b - a, c - a);
    if (!(length(normal) > 1e-9 * distance(a, b) * distance(a, c)))
        return std::nullopt;
    return a + cross(lengthSquared(b - a) * (c - a) - lengthSquared(c - a) * (b - a), normal) /
                   (2 * lengthSquared(normal));
}

Profile arcThrough(const Vec3& start, const Vec3& through, const Vec3& end) {
    const std::optional<Vec3> centre = circleCentre(start, through, end);
    if (!centre)
        throw Error("the three points of an arc cannot be in a line");
    const Vec3 x = start - *centre;
    const Vec3 y = cross(normalize(cross(through - start, end - start)), x);
    Profile arc{ellipticArc(*centre, x, y, pi + std::atan2(dot(*centre - end, y), dot(*centre - end, x)))};
    arc.cubics.front()[0] = start;
    arc.cubics.back()[3] = end;
    return arc;
}

Profile rectangle(const Plane& plane, Vec2 size, Vec2 round) {
    requirePositive("width", size.x);
    requirePositive("height", size.y);
    if (!(std::min(round.x, round.y) >= 0 && round.x <= size.x / 2 && round.y <= size.y / 2))
        throw Error(fmt::format("the radius of the corners must be from 0 to {:g}, not {:g}",
                                std::min(size.x, size.y) / 2, round.x));
    round = std::min(round.x, round.y) > 0 ? round : Vec2(0);
    Profile outline{{}, true};
    const std::array<Vec2, 4> corners{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};
    const auto centreOf = [&](std::size_t k) { return Vec3(corners[k % 4] * (size / 2.0 - round), 0); };
    const auto armOf = [&](std::size_t k) {
        return Vec3((corners[k % 4] + corners[(k + 1) % 4]) / 2.0 * round, 0);
    };
    for (std::size_t k = 0; k < 4; ++k) {
        if (distance(centreOf(k), centreOf(k + 1)) > 1e-12 * length(size))
            outline.cubics.push_back(straightCubic(centreOf(k) + armOf(k), centreOf(k + 1) + armOf(k)));
        for (const Cubic& cubic : round.x > 0 ? ellipticArc(centreOf(k + 1), armOf(k), armOf(k + 1), pi / 2)
                                              : std::vector<Cubic>())
            outline.cubics.push_back(cubic);
    }
    return outline.mapped([&](const Vec3& point) { return plane.toSpace(point); });
}

Profile helix(const Plane& plane, double radius, double pitch, double turns) {
    requirePositive("radius", radius);
    requirePositive("pitch", std::abs(pitch));
    if (!(std::abs(turns) > 0 && std::abs(turns) <= 10'000))
        throw Error(fmt::format("a helix has more than 0 and at most 10000 turns, not {:g}", turns));
    Profile coil{ellipticArc(plane.origin, radius * plane.x, radius * plane.y, 2 * pi * turns)};
    const auto count = static_cast<double>(coil.cubics.size());
    const double rise = pitch * std::abs(turns) / count;
    for (std::size_t k = 0; k < coil.cubics.size(); ++k) {
        Cubic& cubic = coil.cubics[k];
        const double slope = pitch * distance(cubic[0], cubic[1]) / (2 * pi * radius);
        const std::array heights{rise * k, rise * k + slope, rise * (k + 1) - slope, rise * (k + 1)};
        for (unsigned i = 0; i < 4; ++i)
            cubic[i] += heights[i] * plane.normal();
    }
    return coil;
}

Curve curveOf(const Profile& profile, std::string name) {
    const auto isStraight = [](const Cubic& cubic) {
        return distanceFromChord(cubic) <= 1e-12 * polygonLength(cubic) + boxAround(cubic).roundingError();
    };
    const bool polyline = std::all_of(profile.cubics.begin(), profile.cubics.end(), isStraight);
    Curve curve{.name = std::move(name),
                .kind = polyline ? CurveKind::BSpline : CurveKind::BezierSpline,
                .closed = profile.closed,
                .degree = polyline ? 1 : 3};
    for (std::size_t k = 0; k < profile.cubics.size(); ++k) {
        const Cubic& cubic = profile.cubics[k];
        curve.points.insert(curve.points.end(), cubic.begin(), cubic.begin() + (polyline ? 1 : 3));
        if (!polyline)
            curve.joints.push_back((k > 0 || profile.closed) && profile.turnAt(k) < 1e-7 ? Joint::G1
                                                                                         : Joint::Corner);
    }
    // Too few points make no closed spline; it then ends where it starts.
    curve.closed = profile.closed && profile.cubics.size() >= 3;
    if (!curve.closed)
        curve.points.push_back(profile.end());
    return curve;
}

} // namespace loftsman
