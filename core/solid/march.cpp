#include "core/solid/march.hpp"

#include "core/region/edge_fit.hpp"

namespace loftsman {
namespace {

/// The cosine of the most that a step may turn from its chord.
constexpr double leastStepCosine = 0.94;
constexpr std::size_t mostMarchTries = 20'000;

class Walker {
public:
    Walker(const Marcher& marcher, const Bearing& start, const Vec3& direction, std::span<const Vec3> goals)
        : marcher_(marcher), goals_(goals), trail_{{{0, start.point, direction}}, {start}} {}

    Trail run() {
        double step = marcher_.longestStep;
        for (std::size_t tries = 0; tries < mostMarchTries && step > marcher_.tolerance; ++tries) {
            const Track::Station here = trail_.stations.back();
            const auto [nearest, ahead] = goalsFrom(here);
            const double away = ahead == none ? infinity : distance(goals_[ahead], here.point);
            if (away <= 1.4 * step) {
                if (arrive(ahead))
                    break;
                step = std::min(step, 0.5 * away);
            }
            const std::optional<Bearing> next =
                marcher_.settle(here.point + step * here.tangent + step * step / 2 * bend_, here.tangent,
                                trail_.bearings.back().feet);
            const Vec3 way = next ? unitOrZero(next->way()) : Vec3(0);
            const double error = next ? errorTo(*next, dot(way, here.tangent) < 0 ? -way : way) : infinity;
            const double allowed = marcher_.tolerance + marcher_.errorOf(trail_.bearings.back());
            if (next && !marcher_.isOver(*next)) {
                // The curve can leave a surface only at a goal.
                if (nearest > 1.5 * step && error < 0.01 * step)
                    break;
                step *= 0.3;
                continue;
            }
            // Round a bend, a long step could pass a goal that was never straight ahead.
            if (next && step > 4 * marcher_.overhang && passesGoal(here.point, next->point)) {
                step /= 2;
                continue;
            }
            if (error <= allowed)
                append(*next);
            step *= std::clamp(0.85 * std::pow(allowed / (error + 1e-300), 0.25), 0.3, 2.5);
            step = std::min(step, marcher_.longestStep);
        }
        return std::move(trail_);
    }

private:
    /// The distance of the nearest goal that is not behind, and the nearest that is straight ahead.
    [[nodiscard]] std::pair<double, std::size_t> goalsFrom(const Track::Station& here) const {
        double nearest = infinity;
        std::pair<double, std::size_t> ahead(infinity, none);
        for (std::size_t k = 0; k < goals_.size(); ++k) {
            const double along = dot(goals_[k] - here.point, here.tangent);
            const double away = distance(goals_[k], here.point);
            if (!(along > 0))
                continue;
            nearest = std::min(nearest, away);
            if (along > leastStepCosine * away ||
                away - along < 4 * marcher_.overhang * marcher_.overhang / away)
                ahead = std::min(ahead, {away, k});
        }
        return {nearest, ahead.second};
    }

    [[nodiscard]] bool passesGoal(const Vec3& from, const Vec3& to) const {
        return std::ranges::any_of(goals_, [&](const Vec3& goal) {
            return goal != from && distance(goal, from) + distance(goal, to) < 1.06 * distance(from, to) &&
                   dot(goal - from, to - from) > 0;
        });
    }

    /// Sets the next station, and returns how far the cubic to it strays.
    double errorTo(const Bearing& next, const Vec3& tangent) {
        const Track::Station& here = trail_.stations.back();
        const Vec3 chord = next.point - here.point;
        if (!(std::min(dot(chord, here.tangent), dot(chord, tangent)) > 0.8 * length(chord)))
            return infinity;
        next_ = {here.t + 1.5 * (arcHandle(chord, here.tangent) + arcHandle(chord, tangent)), next.point,
                 tangent};
        const Cubic curve = hermiteCubic(here, next_);
        const Bearing early = marcher_.bearingOf(pointAt(curve, 0.3), trail_.bearings.back().feet);
        const Bearing late = marcher_.bearingOf(pointAt(curve, 0.7), next.feet);
        if (marcher_.isOver(next) && !(marcher_.isOver(early) && marcher_.isOver(late)))
            return infinity;
        return 1.3 * std::max(marcher_.errorOf(early), marcher_.errorOf(late));
    }

    void append(const Bearing& bearing) {
        const Track::Station& here = trail_.stations.back();
        bend_ = (next_.tangent - here.tangent) / (next_.t - here.t);
        trail_.stations.push_back(next_);
        trail_.bearings.push_back(bearing);
    }

    bool arrive(std::size_t goal) {
        const Track::Station here = trail_.stations.back();
        const Bearing end = marcher_.bearingOf(goals_[goal], trail_.bearings.back().feet);
        const Vec3 chord = normalize(end.point - here.point);
        const Vec3 way = unitOrZero(end.way());
        const double allowed = marcher_.tolerance + 1.3 * std::max(marcher_.errorOf(end),
                                                                   marcher_.errorOf(trail_.bearings.back()));
        if (!marcher_.isOver(end) || marcher_.errorOf(end) > 20 * marcher_.tolerance + marcher_.overhang)
            return false;
        // Where the surfaces are tangent the curve has no direction of its own, and ends like an arc.
        const Vec3 mirrored = 2 * dot(chord, here.tangent) * chord - here.tangent;
        const Vec3 own = dot(way, chord) < 0 ? -way : way;
        const bool near = distance(end.point, here.point) < 30 * (marcher_.tolerance + marcher_.errorOf(end));
        if (near && trail_.stations.size() == 1) {
            trail_.stations[0].tangent = chord;
            next_ = {distance(end.point, here.point), end.point, chord};
        } else if (!(dot(own, mirrored) > leastStepCosine && length(end.way()) > 0.01 &&
                     errorTo(end, own) <= allowed) &&
                   !(errorTo(end, mirrored) <= allowed)) {
            return false;
        }
        append(end);
        trail_.goal = goal;
        return true;
    }

    const Marcher& marcher_;
    std::span<const Vec3> goals_;
    Trail trail_;
    Track::Station next_{};
    Vec3 bend_{0};
};

} // namespace

Bearing Marcher::bearingOf(const Vec3& point, const std::array<Landing, 2>& near) const {
    return {point, {land(0, point, near[0]), land(1, point, near[1])}};
}

double Marcher::errorOf(const Bearing& bearing) const {
    return std::max(std::abs(bearing.feet[0].heightOf(bearing.point) - heights[0]),
                    std::abs(bearing.feet[1].heightOf(bearing.point) - heights[1]));
}

bool Marcher::isOver(const Bearing& bearing) const {
    return std::max(bearing.feet[0].overhangOf(bearing.point), bearing.feet[1].overhangOf(bearing.point)) <=
           overhang;
}

std::optional<Bearing> Marcher::settle(const Vec3& point, const Vec3& normal,
                                       const std::array<Landing, 2>& near) const {
    Bearing at = bearingOf(point, near);
    for (int round = 0; round < 12; ++round) {
        if (errorOf(at) <= 1e-2 * tolerance * std::min(1.0, 3 * length(at.way())))
            return at;
        const Vec3& a = at.feet[0].normal;
        const Vec3& b = at.feet[1].normal;
        const Vec3 c = normal != Vec3(0) ? normal : unitOrZero(at.way());
        const Vec3 step = ((heights[0] - at.feet[0].heightOf(at.point)) * cross(b, c) +
                           (heights[1] - at.feet[1].heightOf(at.point)) * cross(c, a)) /
                          dot(at.way(), c);
        if (!(length(step) < 100 * (longestStep + std::abs(heights[0]))))
            break;
        at = bearingOf(at.point + step, at.feet);
    }
    return errorOf(at) <= 0.5 * tolerance ? std::optional(at) : std::nullopt;
}

Trail Marcher::follow(const Bearing& start, const Vec3& direction, std::span<const Vec3> goals) const {
    return Walker(*this, start, direction, goals).run();
}

} // namespace loftsman
