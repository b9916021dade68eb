// Frames are carried along the rail by double reflection (Wang, Jüttler, Zheng and Liu, 2008).
#include "core/build/from_curves.hpp"

#include "core/base/error.hpp"
#include "core/build/holes.hpp"
#include "core/build/outline.hpp"
#include "core/build/pairing.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/build/ruler.hpp"
#include "core/build/spline_through.hpp"
#include "core/surface/walk.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace loftsman {
namespace {

struct Station {
    Vec3 point;
    Vec3 tangent;
    Vec3 ahead{0}; ///< the frame's first axis: the tangent, or in an upright sweep its level part
    Vec3 side{0};
    double along = 0; ///< the length of rail before it

    [[nodiscard]] glm::dmat3 axes() const { return {ahead, side, cross(ahead, side)}; }
    [[nodiscard]] Vec3 place(const Vec3& local) const { return point + axes() * local; }
};

/// The stations from one corner of the rail to the next.
using Leg = std::vector<Station>;

constexpr int stationsPerCubic = 128;
/// The most that the rail turns within one patch.
constexpr double turnPerPatch = toRadians(20);

/// By the smallest turn that takes one unit vector to another.
Vec3 carried(const Vec3& vector, const Vec3& from, const Vec3& to) {
    return reflect(reflect(vector, normalize(from + to)), to);
}

void requireNoReversal(const Station& last, const Station& next, double limit) {
    if (next.tangent == Vec3(0) || angleBetween(last.tangent, next.tangent) > limit)
        throw Error("the rail turns back on itself at " + placeText(next.point));
}

std::vector<Leg> legsOf(const Profile& rail) {
    std::vector<Leg> legs;
    for (std::size_t id = 0; id < rail.cubics.size(); ++id) {
        const Cubic& cubic = rail.cubics[id];
        for (int k = 0; k <= stationsPerCubic; ++k) {
            const double t = 1.0 * k / stationsPerCubic;
            Station next{pointAt(cubic, t), unitOrZero(tangentAt(cubic, std::clamp(t, 1e-9, 1 - 1e-9)))};
            if (k % stationsPerCubic == 0 && length(tangentAt(cubic, t)) < 1e-6 * polygonLength(cubic))
                next.tangent = directionAt(cubic, t);
            next.ahead = next.tangent;
            if (legs.empty()) {
                next.side = perpendicularTo(next.tangent);
                legs.push_back({next});
                continue;
            }
            const Station last = legs.back().back();
            requireNoReversal(last, next, k == 0 ? toRadians(175) : pi / 2);
            next.along = last.along + distance(last.point, next.point);
            if (k > 0) {
                const Vec3 first = unitOrZero(next.point - last.point);
                next.side = reflect(reflect(last.side, first),
                                    unitOrZero(next.tangent - reflect(last.tangent, first)));
                legs.back().push_back(next);
            } else if (rail.hasCornerAt(id)) {
                next.side = carried(last.side, last.tangent, next.tangent);
                legs.push_back({next});
            }
        }
    }
    return legs;
}

void spreadTwist(std::vector<Leg>& legs, bool corner) {
    const Station start = legs.front().front();
    const Station end = legs.back().back();
    requireNoReversal(end, start, toRadians(175));
    const Vec3 wanted = corner ? carried(start.side, start.tangent, end.tangent) : start.side;
    const double twist = std::atan2(dot(cross(end.side, wanted), end.tangent), dot(end.side, wanted));
    for (Leg& leg : legs) {
        for (Station& station : leg) {
            const double angle = twist * station.along / end.along;
            station.side =
                std::cos(angle) * station.side + std::sin(angle) * cross(station.tangent, station.side);
        }
    }
}

void standUpright(std::vector<Leg>& legs, int axis) {
    Vec3 up(0);
    up[axis] = 1;
    const auto levelOf = [&](const Station& station) {
        const Vec3 level = station.tangent - up * station.tangent;
        return length(level) > 1e-6 ? normalize(level) : Vec3(0);
    };
    // Where the rail runs along the axis, the profile keeps facing as it does elsewhere.
    Vec3 ahead = perpendicularTo(up);
    for (auto leg = legs.rbegin(); leg != legs.rend(); ++leg) {
        for (auto station = leg->rbegin(); station != leg->rend(); ++station)
            ahead = levelOf(*station) == Vec3(0) ? ahead : levelOf(*station);
    }
    for (Leg& leg : legs) {
        for (Station& station : leg) {
            const double least = &station == &leg.front() ? -0.99 : 0;
            if (levelOf(station) != Vec3(0))
                ahead = dot(levelOf(station), ahead) < least ? -levelOf(station) : levelOf(station);
            station.ahead = ahead;
            station.side = cross(up, ahead);
        }
    }
}

/// The stations where patches end: the rail's joints, and enough between them.
std::vector<std::size_t> patchEnds(const Leg& stations) {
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

/// The path of each control point of the profile along one leg.
class LegSweep {
public:
    /// The neighbours are the stations beyond its ends: null at the end of the rail, and the same frame where
    /// a closed rail goes on smoothly.
    LegSweep(const Leg& leg, const std::array<const Station*, 2>& beyond, bool seamless, const Profile& local)
        : leg_(leg), beyond_(beyond), seamless_(seamless), ends_(patchEnds(leg)),
          reach_(leg.back().along - leg.front().along) {
        straight_ = std::all_of(leg.begin(), leg.end(), [&](const Station& each) {
            return distance(each.tangent, leg[0].tangent) < 1e-6;
        });
        double most = 0;
        for (const Cubic& cubic : local.cubics) {
            for (const Vec3& point : cubic)
                most = std::max({most, std::abs(mitreOf(0, point)), std::abs(mitreOf(1, point))});
        }
        if (straight_ || most == 0)
            return;
        // On a curved leg the mitre fades out near the corner, and the rest is as without it.
        const double whole = reach_;
        reach_ = std::min(whole, 4 * most);
        for (std::size_t end = 0; end < 2; ++end) {
            const double along = end == 0 ? leg.front().along + reach_ : leg.back().along - reach_;
            const auto at = static_cast<std::size_t>(
                std::partition_point(leg.begin(), leg.end() - 1,
                                     [&](const Station& each) { return each.along < along; }) -
                leg.begin());
            if (beyond[end] != nullptr && std::none_of(ends_.begin(), ends_.end(), [&](std::size_t each) {
                    return std::abs(leg[each].along - along) < 0.2 * reach_;
                }))
                ends_.insert(std::upper_bound(ends_.begin(), ends_.end(), at), at);
        }
        ends_.erase(std::unique(ends_.begin(), ends_.end()), ends_.end());
    }

    /// The point may itself move in the frame, with the length of rail.
    void addPath(std::vector<Cubic>& path, const Vec3& point, const KnottedSpline* drift = nullptr) const {
        const auto motionOf = [&](std::size_t at) {
            if (drift == nullptr)
                return motionAt(at, point);
            const auto [local, rate] = drift->motionAt(leg_[at].along);
            const auto [place, velocity] = motionAt(at, local);
            return std::pair(place, velocity + leg_[at].axes() * rate);
        };
        for (std::size_t step = 0; step + 1 < ends_.size(); ++step) {
            const auto [from, leaving] = motionOf(ends_[step]);
            const auto [to, arriving] = motionOf(ends_[step + 1]);
            const double third = (leg_[ends_[step + 1]].along - leg_[ends_[step]].along) / 3;
            path.push_back({from, from + third * leaving, to - third * arriving, to});
        }
    }

private:
    /// How far ahead a point goes at an end, to lie in the plane that halves the corner there.
    [[nodiscard]] double mitreOf(std::size_t end, const Vec3& point) const {
        const Station& own = end == 0 ? leg_.front() : leg_.back();
        if (beyond_[end] == nullptr || distance(beyond_[end]->ahead, own.ahead) < 1e-12)
            return 0;
        const Vec3 normal = own.ahead + beyond_[end]->ahead;
        return -dot(own.axes() * point, normal) / dot(own.ahead, normal);
    }

    /// The place, and one velocity by length of rail, which keeps the handles on either side in one ratio.
    [[nodiscard]] std::pair<Vec3, Vec3> motionAt(std::size_t at, Vec3 point) const {
        const Station& station = leg_[at];
        Vec2 shift(0); // and its rate
        for (std::size_t end = 0; end < 2; ++end) {
            const double left = std::max(
                0.0, 1 - std::abs(station.along - (end == 0 ? leg_.front() : leg_.back()).along) / reach_);
            const double rate = (end == 0 ? -1 : 1) / reach_;
            shift +=
                mitreOf(end, point) * (straight_ ? Vec2(left, rate) : Vec2(left * left, 2 * left * rate));
        }
        point.x += shift.x;
        const std::size_t last = leg_.size() - 1;
        const Station& before = leg_[at > 0 ? at - 1 : (seamless_ ? last - 1 : 0)];
        const Station& after = leg_[at < last ? at + 1 : (seamless_ ? 1 : last)];
        const double span = distance(before.point, station.point) + distance(station.point, after.point);
        return {station.place(point),
                station.tangent + (after.axes() - before.axes()) * point / span + shift.y * station.ahead};
    }

    const Leg& leg_;
    std::array<const Station*, 2> beyond_;
    bool seamless_;
    std::vector<std::size_t> ends_;
    double reach_;
    bool straight_ = false;
};

/// With its frames closing up if the rail does.
std::vector<Leg> framedLegs(const Profile& rail, std::optional<int> upright) {
    if (rail.hull().diagonal() == 0)
        throw Error("the rail has no length");
    std::vector<Leg> legs = legsOf(rail);
    if (upright)
        standUpright(legs, *upright);
    else if (rail.closed)
        spreadTwist(legs, rail.hasCornerAt(0));
    const Station start = legs.front().front();
    Station& finish = legs.back().back();
    if (rail.closed && !rail.hasCornerAt(0) && dot(finish.ahead, start.ahead) > 0)
        finish = {start.point, start.tangent, start.ahead, start.side, finish.along};
    return legs;
}

std::vector<LegSweep> sweepsAlong(const std::vector<Leg>& legs, const Profile& rail, const Profile& local) {
    const bool cornered = rail.closed && (legs.size() > 1 || rail.hasCornerAt(0));
    std::vector<LegSweep> sweeps;
    for (std::size_t k = 0; k < legs.size(); ++k) {
        sweeps.emplace_back(
            legs[k],
            std::array<const Station*, 2>{
                k > 0 || cornered ? &legs[(k + legs.size() - 1) % legs.size()].back() : nullptr,
                k + 1 < legs.size() || cornered ? &legs[(k + 1) % legs.size()].front() : nullptr},
            rail.closed && !cornered, local);
    }
    return sweeps;
}

/// The parameter at which a rail passes a profile: nearest to its centre, and in its plane if that is near.
double stationOf(const Profile& profile, const Ruler& rail) {
    const Vec3 centre = profile.centre();
    const std::vector<Cubic>& cubics = rail.profile().cubics;
    std::pair best(infinity, 0.0);
    for (std::size_t k = 0; k < cubics.size(); ++k) {
        const double t = nearestOnCubic(cubics[k], centre);
        best = std::min(best, {distance(pointAt(cubics[k], t), centre), static_cast<double>(k) + t});
    }
    double at = best.second;
    const Vec3 normal = profile.normal();
    for (int round = 0; round < 8 && std::abs(dot(normal, rail.directionAt(at))) > 0.5; ++round)
        at = rail.parameterAt(rail.lengthAt(at) +
                              dot(centre - rail.pointAt(at), normal) / dot(rail.directionAt(at), normal));
    const auto count = static_cast<double>(cubics.size());
    at = std::abs(at - std::round(at)) < 1e-4 ? std::round(at) : at;
    return rail.profile().closed ? at - count * std::floor(at / count) : at;
}

} // namespace

Model sweepThrough(const std::vector<Profile>& profiles, const Profile& rail, bool cap) {
    if (profiles.size() == 1 || rail.hull().diagonal() == 0)
        return sweep(profiles[0], rail, cap);
    const Ruler ruler(rail);
    std::vector<std::pair<double, std::size_t>> order(profiles.size());
    for (std::size_t k = 0; k < profiles.size(); ++k)
        order[k] = {stationOf(profiles[k], ruler), k};
    std::ranges::sort(order);
    if (rail.closed)
        order.emplace_back(order[0].first + static_cast<double>(rail.cubics.size()), order[0].second);
    Profile used{{}, rail.closed};
    std::vector<std::size_t> joints{0};
    for (std::size_t k = 0; k + 1 < order.size(); ++k) {
        if (ruler.lengthAt(order[k + 1].first) - ruler.lengthAt(order[k].first) < 1e-4 * ruler.total())
            throw Error("two profiles are at one place of the rail, " +
                        placeText(ruler.pointAt(order[k].first)));
        std::ranges::copy(ruler.part(order[k].first, order[k + 1].first), std::back_inserter(used.cubics));
        joints.push_back(used.cubics.size());
    }
    const std::vector<Leg> legs = framedLegs(used, {});
    std::vector<Station> stations{legs[0][0]};
    for (const Leg& leg : legs) {
        for (std::size_t k = stationsPerCubic; k < leg.size(); k += stationsPerCubic)
            stations.push_back(leg[k]);
    }
    // They are paired as if the rail were straight.
    std::vector<double> knots;
    std::vector<Profile> sections;
    for (std::size_t k = 0; k < order.size(); ++k) {
        const Station& station = stations[joints[k]];
        knots.push_back(station.along);
        if (k < profiles.size())
            sections.push_back(profiles[order[k].second].mapped([&](const Vec3& point) {
                return (point - station.point) * station.axes() + Vec3(station.along, 0, 0);
            }));
    }
    pairSections(sections);
    const std::vector<LegSweep> sweeps = sweepsAlong(legs, used, sections[0]);
    Model model = assemblePatches(trace(sections[0], [&](std::size_t k, unsigned i) {
        std::vector<Vec3> through(sections.size());
        for (std::size_t s = 0; s < sections.size(); ++s)
            through[s] = sections[s].cubics[k][i] - Vec3(knots[s], 0, 0);
        const KnottedSpline drift(through, knots);
        std::vector<Cubic> path;
        for (const LegSweep& each : sweeps)
            each.addPath(path, through[0], &drift);
        return path;
    }));
    if (cap && !rail.closed) {
        closeHoles(model, openSides(Topology(model)), HoleCaps::Plain);
        faceOutward(model);
    }
    return model;
}

Model sweep(const Profile& profile, const Profile& rail, bool cap, std::optional<int> upright) {
    const std::vector<Leg> legs = framedLegs(rail, upright);
    const Station& start = legs.front().front();
    const Station& finish = legs.back().back();

    Profile local =
        upright ? profile.mapped([&](const Vec3& point) { return (point - start.point) * start.axes(); })
                : inFrame(profile, start);
    std::optional<Cap> end;
    if (cap && !rail.closed) {
        // A fault of the outline is named where it is drawn.
        if (profile.closed)
            regionsOf({profile});
        end = Cap::of({profile.closed ? local : profile});
        local = end->loops()[0];
    }
    const std::vector<LegSweep> sweeps = sweepsAlong(legs, rail, local);
    PatchSet set;
    set.patches = trace(local, [&](std::size_t k, unsigned i) {
        std::vector<Cubic> path;
        for (const LegSweep& each : sweeps)
            each.addPath(path, local.cubics[k][i]);
        return path;
    });
    for (const Station& station : {start, finish}) {
        if (end)
            end->addTo(set, [&](const Vec3& point) { return station.place(point); });
    }
    return set.assembled();
}

} // namespace loftsman
