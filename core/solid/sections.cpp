#include "core/solid/sections.hpp"

#include "core/solid/loop_search.hpp"
#include "core/solid/ruled_section.hpp"

namespace loftsman {
namespace {

/// The sine of an angle between surfaces above which they plainly cross.
constexpr double plainSine = 0.03;
/// Every loop that is deeper than this many times the reach is found. At the usual reach that is half of the
/// tolerance.
constexpr double loopDepth = 5;

class Sectioner {
public:
    Sectioner(const Overlay& overlay, PatchPair& pair)
        : overlay_(overlay), pair_(pair),
          probes_{&overlay.probe(pair.patches[0]), &overlay.probe(pair.patches[1])},
          size_(std::min(probes_[0]->box().diagonal(), probes_[1]->box().diagonal())),
          marcher_{[this](unsigned k, const Vec3& point, const Landing& near) {
                       return landOn(probes_[k]->patch(), point, near);
                   },
                   {},
                   std::min(0.03 * overlay.reach, 1e-6 * size_),
                   2.5 * overlay.reach,
                   0.5 * size_} {
        for (const std::uint32_t vertex : pair.vertices)
            goals_.push_back(overlay.vertices[vertex]);
        if (overlay.cutFrom == CutFrom::TrueFaces && probes_[0]->isFlat() != probes_[1]->isFlat()) {
            wall_ = probes_[0]->isFlat() ? 1 : 0;
            ruled_ = ruledSectionOf(*probes_[1 - wall_], probes_[wall_]->patch());
        }
        // A vertex that stands for others nearby draws the curve to itself, which only marching follows.
        for (std::size_t k = 0; k < goals_.size() && ruled_; ++k) {
            if (distance(pointAt(ruled_->curve, parameterOf(k)), goals_[k]) > marcher_.tolerance ||
                isSingular(k))
                ruled_.reset();
        }
    }

    void run() {
        for (std::size_t k = 0; k < goals_.size() && goals_.size() > 1; ++k) {
            const Bearing& start = pair_.bearings[k];
            if (!mayCross(start))
                continue;
            for (const double sign : {1.0, -1.0}) {
                if (!isTaken(k, sign * normalize(start.way())))
                    add(ruled_ ? followRuled(k, sign * start.way())
                               : marcher_.follow(start, sign * normalize(start.way()), goals_),
                        k);
            }
        }
        if (ruled_)
            return;
        // A curve may have no direction at either end, or no ends.
        for (std::size_t i = 0; i < goals_.size(); ++i) {
            for (std::size_t j = i; j < goals_.size(); ++j) {
                if (i != j && isSingular(i) && isSingular(j))
                    followFrom(between(goals_[i], goals_[j], 0.5));
            }
        }
        for (const Vec3& seed : pair_.extremes.nearLoops)
            followFrom(seed);
        std::vector<Vec3> lost;
        for (const Vec3& seed :
             loopSeedsOf(*probes_[0], *probes_[1], overlay_.reach, loopDepth * overlay_.reach)) {
            if (isKnown(seed, overlay_.reach))
                continue;
            followFrom(seed);
            if (const std::optional<Bearing> left = newCrossingAt(seed); left && isWellInside(*left))
                lost.push_back(seed);
        }
        for (const Vec3& seed : lost) {
            if (newCrossingAt(seed))
                throw Tangle("the curve in which the surfaces cross cannot be followed", seed);
        }
    }

private:
    [[nodiscard]] double parameterOf(std::size_t goal) const {
        return pair_.bearings[goal].feet[wall_].uv[ruled_->axis];
    }

    /// To the next goal along the ruled section, if that stays on both patches.
    [[nodiscard]] Trail followRuled(std::size_t start, const Vec3& direction) const {
        const double from = parameterOf(start);
        const double sign = std::copysign(1.0, dot(tangentAt(ruled_->curve, from), direction));
        std::pair<double, std::size_t> next(infinity, none);
        for (std::size_t k = 0; k < goals_.size(); ++k) {
            if (sign * (parameterOf(k) - from) > 0)
                next = std::min(next, {sign * (parameterOf(k) - from), k});
        }
        if (next.second == none)
            return {};
        const Cubic arc = piece(ruled_->curve, from, parameterOf(next.second));
        for (const double t : {0.5, 0.2, 0.8}) {
            if (!probes_[0]->find(pointAt(arc, t), marcher_.overhang) ||
                !probes_[1]->find(pointAt(arc, t), marcher_.overhang))
                return {};
        }
        const double size = polygonLength(arc);
        return {{{0, goals_[start], tangentAt(arc, 0) / size},
                 {size, goals_[next.second], tangentAt(arc, 1) / size}},
                {pair_.bearings[start], pair_.bearings[next.second]},
                next.second};
    }

    [[nodiscard]] bool isSingular(std::size_t k) const {
        const auto isPole = [](const Landing& at) {
            return std::min(length(at.du), length(at.dv)) < 1e-3 * std::max(length(at.du), length(at.dv)) &&
                   glm::any(glm::greaterThan(glm::abs(at.uv - 0.5), Vec2(0.499)));
        };
        const Bearing& at = pair_.bearings[k];
        return length(at.way()) < plainSine || isPole(at.feet[0]) || isPole(at.feet[1]);
    }

    /// How far to the side the surfaces have parted by more than the reach.
    [[nodiscard]] double partingOf(const Bearing& at) const { return 3 * overlay_.reach / length(at.way()); }
    [[nodiscard]] bool mayCross(const Bearing& at) const {
        return length(at.way()) > plainSine || partingOf(at) < 0.5 * size_;
    }

    [[nodiscard]] bool crossesAt(const Bearing& at) const {
        if (length(at.way()) > plainSine || !mayCross(at))
            return mayCross(at);
        const auto heightBeside = [&](double sign) {
            const Vec3 aside =
                at.point + sign * partingOf(at) * cross(normalize(at.way()), at.feet[0].normal);
            const Bearing there = marcher_.bearingOf(aside, at.feet);
            return there.feet[0].heightOf(aside) -
                   std::copysign(1.0, dot(at.feet[0].normal, at.feet[1].normal)) *
                       there.feet[1].heightOf(aside);
        };
        const Vec2 heights(heightBeside(1), heightBeside(-1));
        return std::min(heights.x, heights.y) < -overlay_.reach &&
               std::max(heights.x, heights.y) > overlay_.reach;
    }

    [[nodiscard]] bool isTaken(std::size_t k, const Vec3& direction) const {
        const auto leaves = [&](const Track& track, const Stop& stop, double sign) {
            return stop.vertex == pair_.vertices[k] &&
                   sign * dot(unitOrZero(track.at(stop.t).tangent), direction) > 0.99;
        };
        return std::ranges::any_of(pair_.lying,
                                   [&](std::uint32_t id) {
                                       const Link& link = overlay_.links[id];
                                       const Track& track = *overlay_.strands[link.strand].track;
                                       return leaves(track, link.ends[0], 1) ||
                                              leaves(track, link.ends[1], -1);
                                   }) ||
               std::ranges::any_of(pair_.sections, [&](const auto& section) {
                   const auto& [track, ends] = section;
                   return leaves(*track, {track->from(), ends[0]}, 1) ||
                          leaves(*track, {track->to(), ends[1]}, -1);
               });
    }

    [[nodiscard]] bool isKnown(const Vec3& point, double reach) const {
        return std::ranges::any_of(pair_.lying,
                                   [&](std::uint32_t id) {
                                       const Link& link = overlay_.links[id];
                                       const std::optional<double> t =
                                           overlay_.strands[link.strand].track->find(point, reach);
                                       return t && *t > link.ends[0].t && *t < link.ends[1].t;
                                   }) ||
               std::ranges::any_of(pair_.sections, [&](const auto& section) {
                   return section.first->find(point, reach).has_value();
               });
    }

    /// `start` is the goal that it began at, or `none` for a loop.
    void add(const Trail& trail, std::size_t start) {
        if (trail.goal == none)
            return;
        const auto track = std::make_shared<Track>(trail.stations);
        const Bearing middle = marcher_.bearingOf(track->pointAt(track->to() / 2),
                                                  trail.bearings[(trail.bearings.size() - 1) / 2].feet);
        if (!crossesAt(middle) || isKnown(middle.point, std::min(partingOf(middle), 0.3 * track->to())))
            return;
        pair_.grazing = pair_.grazing || std::ranges::all_of(trail.bearings, [](const Bearing& at) {
                            return length(at.way()) < plainSine;
                        });
        pair_.sections.emplace_back(track, start == none
                                               ? IdPair{none, none}
                                               : IdPair{pair_.vertices[start], pair_.vertices[trail.goal]});
    }

    /// A point near the seed at which the surfaces cross, and which is on no curve yet.
    [[nodiscard]] std::optional<Bearing> newCrossingAt(const Vec3& seed) const {
        const std::optional<Bearing> at =
            marcher_.settle(seed, Vec3(0), {probes_[0]->nearest(seed), probes_[1]->nearest(seed)});
        return at && marcher_.isOver(*at) && crossesAt(*at) && !isKnown(at->point, partingOf(*at))
                   ? at
                   : std::nullopt;
    }

    /// Nearer to a side than the surfaces take to part, a crossing may be drawn on the next patch.
    [[nodiscard]] bool isWellInside(const Bearing& at) const {
        return std::ranges::all_of(at.feet, [&](const Landing& foot) {
            const Vec2 inset = glm::min(foot.uv, 1.0 - foot.uv);
            return length(cross(foot.du, foot.dv)) *
                       std::min(inset.x / length(foot.dv), inset.y / length(foot.du)) >
                   partingOf(at);
        });
    }

    void followFrom(const Vec3& seed) {
        const std::optional<Bearing> start = newCrossingAt(seed);
        if (!start)
            return;
        std::vector<Vec3> goals = goals_;
        goals.push_back(start->point);
        const Trail back = marcher_.follow(*start, -normalize(start->way()), goals);
        if (back.goal == goals_.size())
            add(back, none);
        else if (back.goal != none)
            add(marcher_.follow(back.bearings.back(), -back.stations.back().tangent, goals_), back.goal);
    }

    const Overlay& overlay_;
    PatchPair& pair_;
    std::array<const Probe*, 2> probes_;
    double size_;
    Marcher marcher_;
    std::vector<Vec3> goals_;
    std::optional<RuledSection> ruled_;
    std::size_t wall_ = 0; ///< which of the two patches has it
};

} // namespace

void findSections(const Overlay& overlay, PatchPair& pair) {
    Sectioner(overlay, pair).run();
}

} // namespace loftsman
