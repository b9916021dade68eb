// Things of lower dimension meet first, and whatever stays within reach all the way to such a meeting is
// part of it. So curves that are tangent, or lie on each other, give one vertex and not a cloud of them.
#include "core/solid/crossing.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/solid/loop_search.hpp"
#include "core/solid/march.hpp"
#include "core/solid/meetings.hpp"
#include "core/solid/piercing.hpp"
#include "core/surface/patch_tree.hpp"

#include <map>

namespace loftsman {
namespace {

using IdPair = std::array<std::uint32_t, 2>;

/// The sine of an angle between surfaces above which they plainly cross.
constexpr double plainSine = 0.03;
/// Every loop that is deeper than this many times the reach is found. At the usual reach that is half of the
/// tolerance.
constexpr double loopDepth = 5;

/// Two patches that may meet, one of each operand.
struct PatchPair {
    IdPair patches;
    Extremes extremes;
    std::vector<std::uint32_t> vertices; ///< those that lie on both
    std::vector<Bearing> bearings;       ///< at each of those
    std::vector<std::uint32_t> lying;    ///< links of the model's edges that lie on both
    std::vector<std::pair<std::shared_ptr<const Track>, IdPair>> sections;
    bool grazing = false;
};

/// Finds the curves in which one pair crosses.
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
    }

    void run() {
        for (std::size_t k = 0; k < goals_.size() && goals_.size() > 1; ++k) {
            const Bearing& start = pair_.bearings[k];
            if (!mayCross(start))
                continue;
            for (const double sign : {1.0, -1.0}) {
                if (!isTaken(k, sign * normalize(start.way())))
                    add(marcher_.follow(start, sign * normalize(start.way()), goals_), k);
            }
        }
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
};

class Crosser {
public:
    Crosser(Overlay& overlay, PatchId second, Stage stage)
        : overlay_(overlay), second_(second), near_(1.5 * overlay.reach), stage_(stage) {}

    bool run() {
        findPairs();
        meetEdges();
        stage_.report(0.2);
        pierce();
        stage_.report(0.4);
        parallelFor(pairs_.size(), 8, [&](std::size_t k) {
            stage_.report(0.5);
            const auto [a, b] = pairs_[k].patches;
            pairs_[k].extremes = extremesOf(overlay_.probe(a), overlay_.probe(b), overlay_.reach);
        });
        for (PatchPair& pair : pairs_)
            addBranchings(pair);
        overlay_.makeLinks();
        markOwners();
        parallelFor(pairs_.size(), 4, [&](std::size_t k) {
            stage_.report(0.7);
            findCommon(pairs_[k]);
            Sectioner(overlay_, pairs_[k]).run();
        });
        return draw();
    }

private:
    void findPairs() {
        const PatchTree tree(overlay_.model);
        std::vector<IdPair> boxed;
        std::vector<PatchId> patches;
        for (PatchId b = second_; b < overlay_.model.size(); ++b) {
            const Box box = boxAround(overlay_.model.patch(b));
            tree.search([&](const Box& other) { return overlaps(box, other, 2 * near_); },
                        [&](PatchId a) {
                            if (a < second_) {
                                boxed.push_back({a, b});
                                patches.insert(patches.end(), {a, b});
                            }
                        });
        }
        patches = sortedUnique(std::move(patches));
        parallelFor(patches.size(), 16,
                    [&](std::size_t k) { static_cast<void>(overlay_.probe(patches[k])); });
        for (const auto& [a, b] : boxed) {
            const std::span<const Leaf> others = overlay_.probe(b).leaves();
            if (std::ranges::any_of(overlay_.probe(a).leaves(), [&](const Leaf& leaf) {
                    return std::ranges::any_of(
                        others, [&](const Leaf& other) { return leaf.mayTouch(other, 2 * near_); });
                }))
                pairs_.push_back({{a, b}});
        }
    }

    [[nodiscard]] std::vector<std::uint32_t> edgesOf(PatchId patch) const {
        std::vector<std::uint32_t> edges;
        for (SideId side = 4 * patch; side < 4 * patch + 4; ++side) {
            if (overlay_.strands[overlay_.topology.edgeOf(side)].track)
                edges.push_back(overlay_.topology.edgeOf(side));
        }
        return edges;
    }

    void meetEdges() {
        std::vector<IdPair> edges;
        for (const PatchPair& pair : pairs_) {
            const std::vector<std::uint32_t> others = edgesOf(pair.patches[1]);
            for (const std::uint32_t a : edgesOf(pair.patches[0])) {
                for (const std::uint32_t b : others) {
                    if (overlaps(overlay_.strands[a].track->box(), overlay_.strands[b].track->box(),
                                 2 * near_))
                        edges.push_back({a, b});
                }
            }
        }
        overlay_.meet(sortedUnique(std::move(edges)));
    }

    void pierce() {
        std::vector<IdPair> jobs;
        for (const PatchPair& pair : pairs_) {
            for (unsigned k = 0; k < 2; ++k) {
                for (const std::uint32_t edge : edgesOf(pair.patches[k]))
                    jobs.push_back({edge, pair.patches[1 - k]});
            }
        }
        jobs = sortedUnique(std::move(jobs));
        std::vector<std::vector<double>> found(jobs.size());
        std::map<PatchId, std::vector<std::size_t>> byPatch;
        for (std::size_t k = 0; k < jobs.size(); ++k)
            byPatch[jobs[k][1]].push_back(k);
        const std::vector<std::pair<PatchId, std::vector<std::size_t>>> groups(byPatch.begin(),
                                                                               byPatch.end());
        parallelFor(groups.size(), 2, [&](std::size_t group) {
            const Probe& probe = overlay_.probe(groups[group].first);
            SubpatchTree tree(probe.patch());
            for (const std::size_t k : groups[group].second) {
                const Cubic& edge = overlay_.strands[jobs[k][0]].track->cubics()[0];
                // Places where it touches come first, and take in the crossings beside them.
                found[k] = piercingsOf(edge, probe, overlay_.reach);
                std::ranges::copy(crossingsOf(edge, tree, overlay_.reach), std::back_inserter(found[k]));
            }
        });
        for (std::size_t k = 0; k < jobs.size(); ++k) {
            const Strand& strand = overlay_.strands[jobs[k][0]];
            const Probe& probe = overlay_.probe(jobs[k][1]);
            for (const double t : found[k]) {
                const auto leadsTo = [&](const Stop& stop) {
                    return std::ranges::all_of(std::array{0.5, 1.0, 0.2, 0.8}, [&](double share) {
                        return probe.find(strand.track->pointAt(between(t, stop.t, share)), near_)
                            .has_value();
                    });
                };
                if (std::ranges::none_of(strand.stops, leadsTo))
                    overlay_.stopAt(jobs[k][0], t);
            }
        }
    }

    [[nodiscard]] bool isOnBoth(const PatchPair& pair, const Vec3& point) const {
        const std::optional<Landing> on = overlay_.probe(pair.patches[0]).find(point, infinity);
        return on && overlay_.probe(pair.patches[1]).find(on->point, 2 * near_);
    }

    /// A vertex of an edge stands in for a branching that is next to it, on whichever patch.
    void addBranchings(PatchPair& pair) {
        for (const Vec3& point : pair.extremes.branchings) {
            std::vector<std::uint32_t> known = pair.vertices;
            for (const PatchId patch : pair.patches) {
                for (const std::uint32_t edge : edgesOf(patch)) {
                    for (const Stop& stop : overlay_.strands[edge].stops)
                        known.push_back(stop.vertex);
                }
            }
            const double size = std::min(overlay_.probe(pair.patches[0]).box().diagonal(),
                                         overlay_.probe(pair.patches[1]).box().diagonal());
            if (std::ranges::none_of(known, [&](std::uint32_t vertex) {
                    const Vec3& other = overlay_.vertices[vertex];
                    return distance(other, point) < 3 * std::sqrt(near_ * size) &&
                           overlay_.probe(pair.patches[0]).find(other, near_) &&
                           overlay_.probe(pair.patches[1]).find(other, near_) &&
                           isOnBoth(pair, between(other, point, 0.5));
                }))
                pair.vertices.push_back(overlay_.addVertex(point));
        }
    }

    void markOwners() {
        owners_.assign(overlay_.vertices.size(), 0);
        for (EdgeId edge = 0; edge < overlay_.topology.edgeCount(); ++edge) {
            for (const Stop& stop : overlay_.strands[edge].stops)
                owners_[stop.vertex] |= patchOfSide(overlay_.topology.sidesOf(edge)[0]) < second_ ? 1U : 2U;
        }
    }

    void findCommon(PatchPair& pair) const {
        const std::array borders{overlay_.borderOf(pair.patches[0]), overlay_.borderOf(pair.patches[1])};
        std::array<std::vector<std::uint32_t>, 2> rims;
        for (unsigned k = 0; k < 2; ++k) {
            for (const Lane& lane : borders[k])
                rims[k].push_back(overlay_.vertexOf(lane, false));
            pair.vertices.insert(pair.vertices.end(), rims[k].begin(), rims[k].end());
        }
        // A vertex of an operand's edges is on just those of its patches that have it on their border.
        const auto isOn = [&](std::uint32_t vertex, unsigned k) {
            return (owners_[vertex] & (1U << k)) != 0
                       ? std::ranges::find(rims[k], vertex) != rims[k].end()
                       : overlay_.probe(pair.patches[k]).find(overlay_.vertices[vertex], near_).has_value();
        };
        pair.vertices = sortedUnique(std::move(pair.vertices));
        std::erase_if(pair.vertices,
                      [&](std::uint32_t vertex) { return !isOn(vertex, 0) || !isOn(vertex, 1); });
        for (const std::uint32_t vertex : pair.vertices) {
            const Vec3& point = overlay_.vertices[vertex];
            pair.bearings.push_back({point,
                                     {overlay_.probe(pair.patches[0]).nearest(point),
                                      overlay_.probe(pair.patches[1]).nearest(point)}});
        }
        for (unsigned k = 0; k < 2; ++k) {
            for (const Lane& lane : borders[k]) {
                const Link& link = overlay_.links[lane.link];
                if (containsSorted(pair.vertices, link.ends[0].vertex) &&
                    containsSorted(pair.vertices, link.ends[1].vertex) &&
                    std::ranges::all_of(std::array{0.5, 0.2, 0.8}, [&](double share) {
                        return overlay_.probe(pair.patches[1 - k])
                            .find(overlay_.pointOn(link, share), near_)
                            .has_value();
                    }))
                    pair.lying.push_back(lane.link);
            }
        }
    }

    bool draw() {
        struct Lying {
            double from;
            double to;
            PatchId patch;
        };
        std::map<std::uint32_t, std::vector<Lying>> lying;
        std::vector<bool> shared(overlay_.links.size());
        for (std::uint32_t id = 0; id < shared.size(); ++id) {
            if (overlay_.links[id].same != id)
                shared[id] = shared[overlay_.links[id].same] = true;
        }
        bool grazing = false;
        for (const PatchPair& pair : pairs_) {
            for (const std::uint32_t id : pair.lying) {
                const Link& link = overlay_.links[id];
                const bool ofFirst = patchOfSide(overlay_.topology.sidesOf(link.strand)[0]) < second_;
                if (!shared[id])
                    lying[link.strand].push_back(
                        {link.ends[0].t, link.ends[1].t, pair.patches[ofFirst ? 1 : 0]});
            }
            for (auto [track, ends] : pair.sections) {
                if (ends[0] == none)
                    ends[0] = ends[1] = overlay_.addVertex(track->pointAt(0));
                overlay_.addStrand(track, ends, [patches = pair.patches](double) { return patches; });
            }
            grazing = grazing || (pair.grazing && std::ranges::any_of(pair.patches, [&](PatchId id) {
                                      return overlay_.model.faces[id].smoothDegrees > 0;
                                  }));
        }
        for (auto& [strand, stretches] : lying) {
            overlay_.strands[strand].carriers = [all = std::move(stretches)](double t) {
                const auto found = std::ranges::find_if(
                    all, [&](const Lying& each) { return each.from < t && t < each.to; });
                return IdPair{found == all.end() ? none : found->patch, none};
            };
        }
        overlay_.makeLinks();
        return grazing;
    }

    Overlay& overlay_;
    PatchId second_;
    double near_;
    Stage stage_;
    std::vector<PatchPair> pairs_;
    std::vector<unsigned> owners_; ///< for each vertex, a bit for each operand whose edges have it
};

} // namespace

bool crossOperands(Overlay& overlay, PatchId second, Stage stage) {
    return Crosser(overlay, second, stage).run();
}

} // namespace loftsman
