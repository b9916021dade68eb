#include "core/build/profile.hpp"

#include "core/curve/bezier.hpp"
#include "core/curve/reshape.hpp"

#include <fmt/core.h>

namespace loftsman {

Profile Profile::of(const Spline& spline) {
    const Box box = spline.hull();
    Profile profile{toCubics(spline, fitTolerance * box.diagonal())};
    std::vector<Cubic>& cubics = profile.cubics;
    const double tiny = 1e-9 * box.diagonal() + box.roundingError();
    std::erase_if(cubics, [&](const Cubic& cubic) { return polygonLength(cubic) <= tiny; });
    if (cubics.empty())
        return {{{box.min, box.min, box.min, box.min}}, false};
    profile.closed = distance(cubics.front()[0], cubics.back()[3]) <= tiny;
    if (profile.closed)
        cubics.back()[3] = cubics.front()[0];
    return profile;
}

Profile Profile::polyline(const std::vector<Vec3>& points, bool closed) {
    Profile profile{{}, closed};
    for (std::size_t k = 0; k + (closed ? 0 : 1) < points.size(); ++k)
        profile.cubics.push_back(straightCubic(points[k], points[(k + 1) % points.size()]));
    return profile;
}

Vec3 Profile::at(double t) const {
    const double scaled = t * static_cast<double>(cubics.size());
    const std::size_t k = std::min(static_cast<std::size_t>(scaled), cubics.size() - 1);
    return pointAt(cubics[k], scaled - static_cast<double>(k));
}

Box Profile::hull() const {
    Box box;
    for (const Cubic& cubic : cubics)
        box.add(boxAround(cubic));
    return box;
}

Vec3 Profile::centre() const {
    Vec4 sum(0);
    for (const Cubic& cubic : cubics) {
        for (int k = 0; k < 32; ++k)
            sum += length(tangentAt(cubic, (k + 0.5) / 32)) * Vec4(pointAt(cubic, (k + 0.5) / 32), 1);
    }
    return sum.w > 0 ? Vec3(sum) / sum.w : cubics[0][0];
}

Vec3 Profile::normal() const {
    Vec3 sum(0);
    Vec3 largest(0);
    for (const Cubic& cubic : cubics) {
        for (unsigned k = 0; k < 3; ++k) {
            const Vec3 area = cross(cubic[k] - cubics[0][0], cubic[k + 1] - cubics[0][0]);
            sum += area;
            if (lengthSquared(area) > lengthSquared(largest))
                largest = area;
        }
    }
    if (length(largest) <= 1e-9 * std::pow(hull().diagonal(), 2))
        return Vec3(0);
    // The lobes of an S cancel.
    return normalize(length(sum) > 0.1 * length(largest) ? sum : largest);
}

Profile Profile::reversed() const {
    Profile result{{cubics.rbegin(), cubics.rend()}, closed};
    for (Cubic& cubic : result.cubics)
        cubic = loftsman::reversed(cubic);
    return result;
}

double Profile::turnAt(std::size_t k) const {
    return k == 0 && !closed ? 0
                             : angleBetween(directionAt(cubics[(k == 0 ? cubics.size() : k) - 1], 1),
                                            directionAt(cubics[k], 0));
}

std::vector<Cubic> cubicsOf(CurveKind kind, std::vector<Vec3> points, bool closed) {
    std::vector<Cubic> cubics;
    for (const std::vector<Vec3>& segment :
         toSpline({.kind = kind, .points = std::move(points), .closed = closed}).segments) {
        if (segment.size() > 4)
            throw Error(fmt::format("{} points in a row make a {} curve above degree 3: choose a spline",
                                    segment.size(), curveKindNames[kind]));
        cubics.push_back(asCubic(segment));
    }
    return cubics;
}

std::vector<Profile> sidesBetweenCorners(const Profile& loop) {
    std::vector<Profile> sides(1);
    for (std::size_t k = 0; k < loop.cubics.size(); ++k) {
        if (loop.turnAt(k) > toRadians(10))
            sides.emplace_back();
        sides.back().cubics.push_back(loop.cubics[k]);
    }
    if (sides.size() > 1) {
        sides.back().cubics.insert(sides.back().cubics.end(), sides[0].cubics.begin(), sides[0].cubics.end());
        sides.erase(sides.begin());
    }
    return sides;
}

Box hullOf(std::span<const Profile> profiles) {
    Box box;
    for (const Profile& profile : profiles)
        box.add(profile.hull());
    return box;
}

void makeCompatible(std::vector<Profile>& profiles) {
    std::vector<double> breaks;
    for (const Profile& profile : profiles) {
        for (std::size_t k = 0; k <= profile.cubics.size(); ++k)
            breaks.push_back(static_cast<double>(k) / static_cast<double>(profile.cubics.size()));
    }
    std::sort(breaks.begin(), breaks.end());
    breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
    for (Profile& profile : profiles) {
        const auto count = static_cast<double>(profile.cubics.size());
        std::vector<Cubic> cut;
        for (std::size_t k = 0; k + 1 < breaks.size(); ++k) {
            const double own = std::floor((breaks[k] + breaks[k + 1]) / 2 * count);
            cut.push_back(piece(profile.cubics[static_cast<std::size_t>(own)], breaks[k] * count - own,
                                breaks[k + 1] * count - own));
        }
        profile.cubics = std::move(cut);
    }
}

} // namespace loftsman
