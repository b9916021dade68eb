#include "core/surfacing/network_layout.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/build/ruler.hpp"
#include "core/solid/meetings.hpp"
#include "core/solid/track.hpp"
#include "core/surface/model.hpp"
#include "core/surface/placed_error.hpp"
#include "core/surface/walk.hpp"

#include <fmt/core.h>

#include <numeric>

namespace loftsman {
namespace {

/// In reaches. Curves that touch are within reach over a stretch, which is one meeting.
constexpr double sameMeetingReaches = 100;

struct NetworkMeeting {
    Vec3 point;
    Vec2 lengths; ///< along the two curves
    double miss;
};

class NetworkSorter {
public:
    NetworkSorter(std::vector<NetworkCurve> curves, double reach)
        : curves_(std::move(curves)), reach_(reach), meetings_(curves_.size() * curves_.size()) {
        for (const NetworkCurve& curve : curves_)
            rulers_.emplace_back(curve.profile);
        for (std::size_t a = 0; a < curves_.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b)
                findMeetings(a, b);
        }
    }

    NetworkLayout sort() {
        const std::array<std::vector<std::size_t>, 2> members = families();
        for (const std::size_t a : members[0]) {
            for (const std::size_t b : members[1])
                requireOneMeeting(a, b);
        }
        std::array<std::vector<std::size_t>, 2> order = members;
        for (const unsigned axis : {0U, 1U})
            std::ranges::sort(order[1 - axis], {}, [&](std::size_t other) {
                return meetings(members[axis][0], other)[0].lengths.x;
            });
        NetworkLayout layout;
        for (const unsigned axis : {0U, 1U}) {
            layout.closed[axis] = curves_[order[axis][0]].profile.closed;
            for (const std::size_t own : order[axis]) {
                if (curves_[own].profile.closed != layout.closed[axis])
                    throw Error(fmt::format("{} and {} run the same way, but only one of them is closed",
                                            curves_[order[axis][0]].label, curves_[own].label));
                layout.families[axis].push_back(directed(own, order[1 - axis], layout.families[axis]));
            }
        }
        for (const unsigned axis : {0U, 1U}) {
            for (const bool last : {false, true})
                treatEnds(layout, axis, last);
        }
        for (const unsigned axis : {0U, 1U}) {
            if (layout.families[axis].size() < 2)
                throw Error(fmt::format("{} is the only curve that runs its way, and a network needs two",
                                        layout.families[axis][0].label));
        }
        return layout;
    }

    /// For each two places at which a closed curve meets another, the same curves with all that are closed
    /// and pass through both parted there. The farthest apart come first.
    [[nodiscard]] std::vector<std::vector<NetworkCurve>> partings() const {
        std::vector<std::array<Vec3, 2>> poles;
        for (std::size_t k = 0; k < meetings_.size(); ++k) {
            if (meetings_[k].size() == 2 && curves_[k / curves_.size()].profile.closed)
                poles.push_back({meetings_[k][0].point, meetings_[k][1].point});
        }
        std::ranges::stable_sort(poles, {}, [](const auto& pair) { return -distance(pair[0], pair[1]); });
        std::vector<std::vector<NetworkCurve>> all;
        for (const std::array<Vec3, 2>& pair : poles) {
            std::vector<NetworkCurve>& parted = all.emplace_back();
            for (std::size_t k = 0; k < curves_.size(); ++k) {
                const auto [firstMiss, first] = nearestTo(k, pair[0]);
                const auto [secondMiss, second] = nearestTo(k, pair[1]);
                parted.push_back(curves_[k]);
                if (!curves_[k].profile.closed || std::max(firstMiss, secondMiss) > reach_)
                    continue;
                const Vec2 at(std::min(first, second), std::max(first, second));
                parted.back().profile = {rulers_[k].part(at.x, at.y)};
                parted.push_back(curves_[k]);
                parted.back().profile = {
                    rulers_[k].part(at.y, at.x + static_cast<double>(curves_[k].profile.cubics.size()))};
            }
        }
        return all;
    }

private:
    [[nodiscard]] const std::vector<NetworkMeeting>& meetings(std::size_t a, std::size_t b) const {
        return meetings_[a * curves_.size() + b];
    }

    /// The distance of a curve from a point, and its parameter there.
    [[nodiscard]] std::pair<double, double> nearestTo(std::size_t curve, const Vec3& point) const {
        std::pair best(infinity, 0.0);
        for (double k = 0; const Cubic& cubic : curves_[curve].profile.cubics) {
            const double t = nearestOnCubic(cubic, point);
            best = std::min(best, {distance(pointAt(cubic, t), point), k++ + t});
        }
        return best;
    }

    void findMeetings(std::size_t a, std::size_t b) {
        std::vector<NetworkMeeting> found;
        const auto add = [&](double first, double second) {
            const std::array points{rulers_[a].pointAt(first), rulers_[b].pointAt(second)};
            const NetworkMeeting meeting{between(points[0], points[1], 0.5),
                                         {rulers_[a].lengthAt(first), rulers_[b].lengthAt(second)},
                                         distance(points[0], points[1])};
            if (meeting.miss <= reach_)
                found.push_back(meeting);
        };
        const std::vector<Cubic>& own = curves_[a].profile.cubics;
        const std::vector<Cubic>& others = curves_[b].profile.cubics;
        for (const std::size_t end : {std::size_t{0}, own.size()})
            add(static_cast<double>(end), nearestTo(b, rulers_[a].pointAt(static_cast<double>(end))).second);
        for (const std::size_t end : {std::size_t{0}, others.size()})
            add(nearestTo(a, rulers_[b].pointAt(static_cast<double>(end))).second, static_cast<double>(end));
        for (std::size_t i = 0; i < own.size(); ++i) {
            for (std::size_t j = 0; j < others.size(); ++j) {
                if (!overlaps(boxAround(own[i]), boxAround(others[j]), reach_))
                    continue;
                for (const CurveMeeting& each : meetingsOf(own[i], others[j], reach_))
                    add(static_cast<double>(i) + each.parameters.x,
                        static_cast<double>(j) + each.parameters.y);
            }
        }
        // Of those that are equally near, one at an end is taken.
        std::ranges::stable_sort(
            found, {}, [&](const NetworkMeeting& each) { return std::floor(each.miss / reach_ * 100); });
        for (const NetworkMeeting& each : found) {
            if (std::ranges::any_of(meetings(a, b), [&](const NetworkMeeting& known) {
                    return distance(known.point, each.point) < sameMeetingReaches * reach_;
                }))
                continue;
            meetings_[a * curves_.size() + b].push_back(each);
            meetings_[b * curves_.size() + a].push_back(
                {each.point, {each.lengths.y, each.lengths.x}, each.miss});
        }
    }

    [[nodiscard]] bool isEnd(std::size_t curve, double along) const {
        return !curves_[curve].profile.closed &&
               std::min(along, rulers_[curve].total() - along) <= 2 * reach_;
    }

    /// Curves that cross are of different families. So are two that meet end to end, unless that is a pole.
    [[nodiscard]] std::array<std::vector<std::size_t>, 2> families() const {
        const auto count = static_cast<std::uint32_t>(curves_.size());
        DisjointSets sets(2 * curves_.size()); // each curve, and its opposite
        for (const bool ends : {false, true}) {
            for (std::uint32_t k = 0; k < count * count; ++k) {
                const std::uint32_t a = k / count;
                const std::uint32_t b = k % count;
                for (const NetworkMeeting& each : meetings_[k]) {
                    const bool alike = sets.find(a) == sets.find(b);
                    if (ends != (isEnd(a, each.lengths.x) && isEnd(b, each.lengths.y)) || (ends && alike))
                        continue;
                    if (alike)
                        throw PlacedError(fmt::format("{} and {} run the same way, but cross at {}",
                                                      curves_[a].label, curves_[b].label,
                                                      placeText(each.point)),
                                          {each.point});
                    sets.unite(a, b + count);
                    sets.unite(b, a + count);
                }
            }
        }
        std::array<std::vector<std::size_t>, 2> members;
        std::vector<std::size_t> strays;
        for (std::uint32_t k = 0; k < count; ++k)
            (sets.find(k) == sets.find(0)       ? members[0]
             : sets.find(k) == sets.find(count) ? members[1]
                                                : strays)
                .push_back(k);
        std::optional<Miss> nearest;
        for (const std::size_t stray : strays) {
            for (std::size_t other = 0; other < count; ++other) {
                if (std::ranges::count(strays, other) > 0)
                    continue;
                const Miss miss = missOf(other, stray);
                nearest = nearest && nearest->gap <= miss.gap ? nearest : miss;
            }
        }
        if (nearest)
            refuse(*nearest);
        return members;
    }

    struct Miss {
        std::size_t a, b;
        std::vector<Vec3> ends;
        double gap = infinity;
    };

    [[nodiscard]] Miss missOf(std::size_t a, std::size_t b) const {
        constexpr int samples = 64;
        constexpr int rounds = 20;
        const auto onto = [&](std::size_t curve, const Vec3& point) {
            return rulers_[curve].pointAt(nearestTo(curve, point).second);
        };
        Miss best{a, b};
        for (int k = 0; k <= samples + rounds; ++k) {
            const Vec3 own = k <= samples ? curves_[a].profile.at(1.0 * k / samples) : onto(a, best.ends[1]);
            if (const Vec3 other = onto(b, own); distance(own, other) < best.gap)
                best = {a, b, {own, other}, distance(own, other)};
        }
        return best;
    }

    [[noreturn]] void refuse(const Miss& miss) const {
        throw PlacedError(fmt::format("{} and {} miss each other by {:.3g} at {}", curves_[miss.a].label,
                                      curves_[miss.b].label, miss.gap,
                                      placeText(between(miss.ends[0], miss.ends[1], 0.5))),
                          miss.ends);
    }

    void requireOneMeeting(std::size_t a, std::size_t b) const {
        const std::vector<NetworkMeeting>& all = meetings(a, b);
        if (all.empty())
            refuse(missOf(a, b));
        if (all.size() > 1)
            throw PlacedError(fmt::format("{} and {} cross more than once, at {} and {}", curves_[a].label,
                                          curves_[b].label, placeText(all[0].point), placeText(all[1].point)),
                              {all[0].point, all[1].point});
    }

    /// So that it meets the others in their order. Where that leaves a choice, it runs as the one before it.
    [[nodiscard]] NetworkCurve directed(std::size_t own, const std::vector<std::size_t>& others,
                                        const std::vector<NetworkCurve>& before) const {
        const double total = rulers_[own].total();
        std::vector<NetworkCurve> ways;
        for (const bool reversed : {false, true}) {
            NetworkCurve curve = curves_[own];
            curve.reversed = reversed;
            curve.profile = reversed ? curve.profile.reversed() : curve.profile;
            for (const std::size_t other : others) {
                const double along = meetings(own, other)[0].lengths.x;
                double at = reversed ? total - along : along;
                if (curve.profile.closed && !curve.crossings.empty())
                    at -= total * std::floor((at - curve.crossings[0]) / total);
                curve.crossings.push_back(at);
            }
            if (curve.profile.closed)
                curve.crossings.push_back(curve.crossings[0] + total);
            if (std::ranges::adjacent_find(curve.crossings, [&](double a, double b) {
                    return b < a + reach_;
                }) == curve.crossings.end())
                ways.push_back(std::move(curve));
        }
        if (ways.empty())
            throw PlacedError(
                fmt::format(
                    "{} crosses the others in another order than its neighbours do, or two in one place",
                    curves_[own].label),
                {meetings(own, others[0])[0].point});
        if (ways.size() == 1 || before.empty())
            return ways[0];
        const Profile& last = before.back().profile;
        return std::ranges::min(ways, {}, [&](const NetworkCurve& each) {
            return last.closed ? -dot(each.profile.normal(), last.normal())
                               : distance(each.profile.start(), last.start()) +
                                     distance(each.profile.end(), last.end());
        });
    }

    /// Ends that are beyond the other family make a pole if they all meet, and are otherwise left out.
    void treatEnds(NetworkLayout& layout, unsigned axis, bool last) const {
        std::vector<NetworkCurve>& family = layout.families[axis];
        std::vector<Vec3> ends;
        std::size_t count = 0;
        for (const NetworkCurve& curve : layout.closed[axis] ? std::span<NetworkCurve>() : family) {
            if (curve.profile.cubics.empty())
                continue;
            ++count;
            if ((last ? Ruler(curve.profile).total() - curve.crossings.back() : curve.crossings[0]) >
                2 * reach_)
                ends.push_back(last ? curve.profile.end() : curve.profile.start());
        }
        if (ends.size() < family.size() || count < 2 || boxAround(ends).diagonal() > 2 * reach_) {
            layout.overhangs.insert(layout.overhangs.end(), ends.begin(), ends.end());
            return;
        }
        for (NetworkCurve& curve : family)
            curve.crossings.insert(last ? curve.crossings.end() : curve.crossings.begin(),
                                   last ? Ruler(curve.profile).total() : 0);
        std::vector<NetworkCurve>& others = layout.families[1 - axis];
        others.insert(last ? others.end() : others.begin(), NetworkCurve{"the pole"});
    }

    std::vector<NetworkCurve> curves_;
    double reach_;
    std::vector<Ruler> rulers_;
    std::vector<std::vector<NetworkMeeting>> meetings_; ///< for each ordered pair
};

} // namespace

NetworkLayout layOutNetwork(const std::vector<NetworkCurve>& curves, double reach) {
    if (curves.size() < 3)
        throw Error("a network needs at least 3 curves");
    NetworkSorter sorter(curves, reach);
    try {
        return sorter.sort();
    } catch (const Error&) {
        // An outline under a spine is two curves that run as the spine does.
        for (const std::vector<NetworkCurve>& parted : sorter.partings()) {
            try {
                return NetworkSorter(parted, reach).sort();
            } catch (const Error&) {
                continue;
            }
        }
        throw;
    }
}

} // namespace loftsman
