// Frames are carried along the rail by double reflection (Wang, Jüttler, Zheng and Liu, 2008).
#include "core/build/from_curves.hpp"

#include <fmt/core.h>
#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace loftsman {
namespace {

struct Station {
    Vec3 point;
    Vec3 tangent;
    Vec3 side{0};
    double along = 0; ///< the length of rail before it

    [[nodiscard]] glm::dmat3 axes() const { return {tangent, side, cross(tangent, side)}; }
};

constexpr int stationsPerCubic = 128;
/// The most that the rail turns within one patch.
constexpr double turnPerPatch = toRadians(20);

std::vector<Station> stationsAlong(const Profile& rail) {
    std::vector<Station> stations;
    for (const Cubic& cubic : rail.cubics) {
        for (int k = 0; k <= stationsPerCubic; ++k) {
            const double t = 1.0 * k / stationsPerCubic;
            Station next{pointAt(cubic, t), unitOrZero(tangentAt(cubic, std::clamp(t, 1e-9, 1 - 1e-9)))};
            if (stations.empty()) {
                stations.push_back({next.point, next.tangent, perpendicularTo(next.tangent)});
                continue;
            }
            const Station& last = stations.back();
            if (next.tangent == Vec3(0) ||
                angleBetween(last.tangent, next.tangent) > (k == 0 ? toRadians(1) : pi / 2)) {
                throw Error(fmt::format(
                    "the rail has a corner at ({:.4g}, {:.4g}, {:.4g}), and a sweep needs a smooth one",
                    next.point.x, next.point.y, next.point.z));
            }
            if (k == 0)
                continue;
            const Vec3 first = unitOrZero(next.point - last.point);
            next.side =
                reflect(reflect(last.side, first), unitOrZero(next.tangent - reflect(last.tangent, first)));
            next.along = last.along + distance(last.point, next.point);
            stations.push_back(next);
        }
    }
    if (!rail.closed)
        return stations;
    const Vec3 start = stations.front().side;
    const Station end = stations.back();
    const double twist = std::atan2(dot(cross(end.side, start), end.tangent), dot(end.side, start));
    for (Station& station : stations) {
        const double angle = twist * station.along / end.along;
        station.side =
            std::cos(angle) * station.side + std::sin(angle) * cross(station.tangent, station.side);
    }
    stations.back() = stations.front();
    stations.back().along = end.along;
    return stations;
}

/// The stations where patches end: the rail's joints, and enough between them.
std::vector<std::size_t> patchEnds(const std::vector<Station>& stations) {
    std::vector<std::size_t> ends{0};
    const auto cover = [&](const auto& self, std::size_t to) -> void {
        const std::size_t from = ends.back();
        double turn = 0;
        for (std::size_t k = from; k < to; ++k)
            turn += angleBetween(stations[k].tangent, stations[k + 1].tangent) +
                    angleBetween(stations[k].side, stations[k + 1].side);
        if (turn / 2 > turnPerPatch && to - from > 2) {
            self(self, (from + to) / 2);
            self(self, to);
        } else {
            ends.push_back(to);
        }
    };
    for (std::size_t joint = stationsPerCubic; joint < stations.size(); joint += stationsPerCubic)
        cover(cover, joint);
    return ends;
}

/// The profile in the frame of the rail's start.
Profile inFrame(Profile profile, const Station& start) {
    const Vec3 centre = profile.centre();
    const Vec3 normal = profile.normal();
    const double size = profile.hull().diagonal();
    const Vec3 offset = centre - start.point;
    const bool across = normal == Vec3(0) || std::abs(dot(normal, start.tangent)) > 0.7;
    const bool inPlace = across &&
                         std::abs(dot(offset, normal == Vec3(0) ? start.tangent : normal)) < 0.05 * size &&
                         length(offset) < size;
    const Vec3 facing = dot(normal, start.tangent) < 0 ? -normal : normal;
    for (Cubic& cubic : profile.cubics) {
        for (Vec3& point : cubic) {
            Vec3 local = point - (inPlace ? start.point : centre);
            // Two reflections make the smallest turn that takes its normal to the tangent.
            if (!inPlace && normal != Vec3(0))
                local = reflect(reflect(local, normalize(facing + start.tangent)), start.tangent);
            point = local * start.axes();
        }
    }
    return profile;
}

} // namespace

Model sweep(const Profile& profile, const Profile& rail, bool cap) {
    if (rail.hull().diagonal() == 0)
        throw Error("the rail has no length");
    const std::vector<Station> stations = stationsAlong(rail);
    const std::vector<std::size_t> ends = patchEnds(stations);
    const Profile local = inFrame(profile, stations.front());
    const auto place = [&](std::size_t at, const Vec3& point) {
        return stations[at].point + stations[at].axes() * point;
    };
    const std::size_t last = stations.size() - 1;
    // One velocity for each station, by length of rail, keeps the handles on either side in one ratio.
    const auto velocity = [&](std::size_t at, const Vec3& point) {
        const std::size_t before = at > 0 ? at - 1 : (rail.closed ? last - 1 : 0);
        const std::size_t after = at < last ? at + 1 : (rail.closed ? 1 : last);
        const double span = distance(stations[before].point, stations[at].point) +
                            distance(stations[at].point, stations[after].point);
        return stations[at].tangent + (stations[after].axes() - stations[before].axes()) * point / span;
    };
    std::vector<Patch> patches = trace(local, [&](std::size_t k, unsigned i) {
        const Vec3& point = local.cubics[k][i];
        std::vector<Cubic> path;
        for (std::size_t step = 0; step + 1 < ends.size(); ++step) {
            const std::size_t a = ends[step];
            const std::size_t b = ends[step + 1];
            const double third = (stations[b].along - stations[a].along) / 3;
            path.push_back({place(a, point), place(a, point) + third * velocity(a, point),
                            place(b, point) - third * velocity(b, point), place(b, point)});
        }
        return path;
    });
    for (const std::size_t at : {std::size_t{0}, last}) {
        if (!cap || rail.closed)
            break;
        Profile end = local;
        for (Cubic& cubic : end.cubics) {
            for (Vec3& point : cubic)
                point = place(at, point);
        }
        addCap(end, patches);
    }
    return assemblePatches(std::move(patches));
}

} // namespace loftsman
