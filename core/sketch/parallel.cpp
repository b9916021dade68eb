#include "core/sketch/rework.hpp"

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/build/shapes.hpp"
#include "core/surface/walk.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

Vec3 rightOf(const Cubic& cubic, double t) {
    return cross(directionAt(cubic, t), Vec3(0, 0, 1));
}

/// The parallel of each cubic of a curve in the plane z = 0, whatever else it comes near.
class RawParallel {
public:
    RawParallel(const Profile& flat, double offset, bool sharp, double tolerance)
        : offset_(offset), tolerance_(tolerance) {
        for (std::size_t k = 0; k < flat.cubics.size(); ++k) {
            add(flat.cubics[k], 0, 1);
            if (k + 1 < flat.cubics.size() || flat.closed)
                addCorner(flat.cubics[k], flat.cubics[(k + 1) % flat.cubics.size()], sharp);
        }
    }

    /// It is broken where it would run backwards, and at corners that close.
    [[nodiscard]] std::vector<Profile> joined() const { return joinEndToEnd(pieces_, 10 * tolerance_, true); }

private:
    void add(const Cubic& cubic, double from, double to) {
        const auto at = [&](double share) {
            const double t = between(from, to, share);
            return pointAt(cubic, t) + offset_ * rightOf(cubic, t);
        };
        Cubic fit = cubicThrough({at(0), at(1.0 / 3), at(2.0 / 3), at(1)});
        const Vec2 handles(dot(fit[1] - fit[0], directionAt(cubic, from)),
                           dot(fit[3] - fit[2], directionAt(cubic, to)));
        fit = {fit[0], fit[0] + handles.x * directionAt(cubic, from),
               fit[3] - handles.y * directionAt(cubic, to), fit[3]};
        bool good = std::min(handles.x, handles.y) > 0;
        bool backwards = std::max(handles.x, handles.y) <= tolerance_;
        for (int k = 1; k < 8; ++k) {
            const Vec3 point = at(k / 8.0);
            good = good && distance(pointAt(fit, nearestOnCubic(fit, point)), point) <= tolerance_;
            backwards = backwards && dot(at((k + 0.5) / 8) - point,
                                         directionAt(cubic, between(from, to, k / 8.0))) <= tolerance_;
        }
        if (!good && !backwards && to - from > 1e-7) {
            add(cubic, from, (from + to) / 2);
            add(cubic, (from + to) / 2, to);
        } else if (std::min(handles.x, handles.y) > 0 && polygonLength(fit) > 4 * tolerance_) {
            pieces_.push_back({{fit}});
        }
    }

    void addCorner(const Cubic& before, const Cubic& after, bool sharp) {
        const Vec3 from = offset_ * rightOf(before, 1);
        const Vec3 to = offset_ * rightOf(after, 0);
        const double turn = angleBetween(from, to);
        if (distance(from, to) <= 4 * tolerance_ || (offset_ * cross(from, to).z < 0 && turn < pi - 1e-6))
            return;
        const Vec3 corner = after[0];
        if (sharp && turn < toRadians(170))
            pieces_.push_back(
                Profile::polyline({corner + from, corner + (from + to) / (1 + std::cos(turn)), corner + to}));
        else
            pieces_.push_back({ellipticArc(corner, from, std::abs(offset_) * directionAt(before, 1), turn)});
    }

    double offset_;
    double tolerance_;
    std::vector<Profile> pieces_;
};

/// Where the parallel of an open curve comes too near the curve from behind, or too near one of its ends.
std::vector<Profile> limitsOf(const Profile& flat, double offset, double tolerance) {
    // Drawn in a little, so that they do not run along the parallel.
    const double reach = std::abs(offset) * (1 - 1e-5) - 4 * tolerance;
    std::vector<Profile> limits = RawParallel(flat, std::copysign(reach, -offset), false, tolerance).joined();
    for (const Vec3& end : {flat.start(), flat.end()})
        limits.push_back(circle(Plane::facing(end, Vec3(0, 0, 1)), reach));
    return limits;
}

/// Throws if a place at the right distance, square to the curve, is on none of the parallels.
void requireWhole(const Profile& flat, double offset, const std::vector<Profile>& parallels, double gap,
                  const Plane& plane) {
    for (const Cubic& cubic : flat.cubics) {
        const Vec3 point = pointAt(cubic, 0.5) + offset * rightOf(cubic, 0.5);
        if (std::ranges::none_of(parallels,
                                 [&](const Profile& each) { return distanceTo(each, point) < gap; }) &&
            distanceTo(flat, point) > std::abs(offset) * (1 - 1e-9))
            throw Error("the parallel is broken at " + placeText(plane.toSpace(point)) +
                        "; try a slightly different distance");
    }
}

/// Makes one of straight cubics that follow on in a line.
Profile withLongLines(const Profile& profile) {
    Profile result{{}, profile.closed};
    const auto absorbs = [](Cubic& a, const Cubic& b) {
        const bool inLine = std::max({distanceFromChord(a), distanceFromChord(b),
                                      distanceToSegment(b[0], a[0], b[3])}) <= 1e-10 * distance(a[0], b[3]);
        a = inLine ? straightCubic(a[0], b[3]) : a;
        return inLine;
    };
    for (const Cubic& cubic : profile.cubics) {
        if (result.cubics.empty() || !absorbs(result.cubics.back(), cubic))
            result.cubics.push_back(cubic);
    }
    if (result.closed && result.cubics.size() > 2 && absorbs(result.cubics.back(), result.cubics.front()))
        result.cubics.erase(result.cubics.begin());
    return result;
}

} // namespace

std::vector<Profile> parallelCurves(const Profile& profile, double offset, bool sharp) {
    requirePositive("size of the distance", std::abs(offset));
    Vec3 normal = profile.normal();
    if (normal == Vec3(0)) {
        const Vec3 way = directionAt(profile.cubics[0], 0);
        if (way == Vec3(0))
            throw Error("the curve has no length");
        normal = length(Vec2(way)) > 1e-9 ? normalize(Vec3(0, 0, 1) - way.z * way) : Vec3(0, -1, 0);
    }
    // An upright plane is seen from the front, or else from the right.
    if (!profile.closed && dot(normal, Vec3(1e-12, -1e-6, 1)) < 0)
        normal = -normal;
    const double size = profile.hull().diagonal();
    if (std::abs(offset) < limits::leastParallelShare * size ||
        std::abs(offset) > limits::mostParallelShare * size)
        throw Error(fmt::format(
            "for a curve of this size the distance must be from {:.3g} to {:.3g}, not {:g}",
            limits::leastParallelShare * size, limits::mostParallelShare * size, std::abs(offset)));
    const Plane plane = Plane::facing(profile.start(), normal);
    if (!plane.holds(profile))
        throw Error("only a flat curve has a parallel");
    if (profile.closed)
        regionsOf({profile});
    const Profile flat = plane.flattened(profile);
    const double tolerance =
        std::min(2e-6 * (flat.hull().diagonal() + std::abs(offset)), 1e-3 * std::abs(offset));
    const std::vector<Profile> raw = RawParallel(flat, offset, sharp, tolerance).joined();
    std::vector<Profile> kept;
    const auto isLooseEnd = [&](const Vec3& point) {
        return std::any_of(raw.begin(), raw.end(),
                           [&](const Profile& each) {
                               return !each.closed && (each.start() == point || each.end() == point);
                           }) &&
               (flat.closed ||
                std::min(distance(point, flat.start() + offset * rightOf(flat.cubics.front(), 0)),
                         distance(point, flat.end() + offset * rightOf(flat.cubics.back(), 1))) >
                    20 * tolerance);
    };
    std::vector<Profile> cutters = raw;
    if (!flat.closed)
        std::ranges::copy(limitsOf(flat, offset, tolerance), std::back_inserter(cutters));
    const std::vector<std::vector<Profile>> cut =
        cutAtContacts(cutters, contactsOf(cutters, tolerance / 100), tolerance / 100);
    for (const std::vector<Profile>& stretches : std::span(cut).first(raw.size())) {
        for (const Profile& stretch : stretches) {
            // A stub past a flat crossing is too near the curve by less than can be measured.
            bool clear = stretch.closed || (!isLooseEnd(stretch.start()) && !isLooseEnd(stretch.end())) ||
                         stretch.hull().diagonal() > 10 * std::sqrt(tolerance * std::abs(offset));
            for (std::size_t k = 0; k <= 4 * stretch.cubics.size() && clear; ++k)
                clear = distanceTo(flat, stretch.at(static_cast<double>(k) /
                                                    static_cast<double>(4 * stretch.cubics.size()))) >
                        std::abs(offset) * (1 - 1e-5) - 8 * tolerance;
            if (clear)
                addOnce(kept, stretch, tolerance);
        }
    }
    // The wider gap is for the places where a loop too small to be cut off was left out.
    for (const double gap : {10 * tolerance, 50 * tolerance})
        kept = joinEndToEnd(std::move(kept), gap, true);
    std::erase_if(kept, [&](const Profile& curve) {
        return curve.hull().diagonal() < 100 * tolerance || (curve.closed && curve.normal() == Vec3(0));
    });
    if (!flat.closed)
        requireWhole(flat, offset, kept, 200 * tolerance, plane);
    std::vector<Profile> curves;
    for (const Profile& curve : kept) {
        if (profile.closed && !curve.closed)
            throw Error("the parallel does not close at " + placeText(plane.toSpace(curve.end())) +
                        "; try a slightly different distance");
        curves.push_back(
            withLongLines(curve).mapped([&](const Vec3& point) { return plane.toSpace(point); }));
    }
    if (curves.empty())
        throw Error(fmt::format("nothing is left of the curve at a distance of {:g}", offset));
    return curves;
}

} // namespace loftsman
