// Things of lower dimension meet first, and whatever stays within reach all the way to such a meeting is
// part of it. So curves that are tangent, or lie on each other, give one vertex and not a cloud of them.
#include "core/solid/crossing.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/solid/piercing.hpp"
#include "core/solid/sections.hpp"
#include "core/surface/patch_tree.hpp"

#include <map>

namespace loftsman {
namespace {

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
        parallelFor(pairs_.size(), 2, [&](std::size_t k) {
            stage_.report(0.5);
            const auto [a, b] = pairs_[k].patches;
            pairs_[k].extremes = extremesOf(overlay_.probe(a), overlay_.probe(b), overlay_.reach);
        });
        for (PatchPair& pair : pairs_)
            addBranchings(pair);
        overlay_.makeLinks();
        markOwners();
        parallelFor(pairs_.size(), 1, [&](std::size_t k) {
            stage_.report(0.7);
            findCommon(pairs_[k]);
            findSections(overlay_, pairs_[k]);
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
        parallelFor(patches.size(), 4, [&](std::size_t k) { static_cast<void>(overlay_.probe(patches[k])); });
        std::vector<std::uint8_t> near(boxed.size());
        parallelFor(boxed.size(), 16, [&](std::size_t k) {
            const std::span<const Leaf> others = overlay_.probe(boxed[k][1]).leaves();
            near[k] = std::ranges::any_of(overlay_.probe(boxed[k][0]).leaves(),
                                          [&](const Leaf& leaf) {
                                              return std::ranges::any_of(others, [&](const Leaf& other) {
                                                  return leaf.mayTouch(other, 2 * near_);
                                              });
                                          })
                          ? 1
                          : 0;
        });
        for (std::size_t k = 0; k < boxed.size(); ++k) {
            if (near[k] != 0)
                pairs_.push_back({boxed[k]});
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
        parallelFor(groups.size(), 1, [&](std::size_t group) {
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
