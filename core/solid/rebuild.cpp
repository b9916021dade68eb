#include "core/solid/rebuild.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/build/restructure.hpp"
#include "core/region/convert.hpp"
#include "core/region/geometry.hpp"
#include "core/solid/graph.hpp"
#include "core/solid/operand.hpp"
#include "core/solid/regrouping.hpp"
#include "core/solid/route.hpp"
#include "core/solid/true_route.hpp"
#include "core/solid/vicinity.hpp"
#include "core/surface/contact.hpp"

#include <map>
#include <mutex>

namespace loftsman {
namespace {

/// A patch that is nearer to its true surface than this share of the tolerance serves for it.
constexpr double faithfulShare = 0.05;
/// A vertex that is farther from a surface than this share would let the narrow cells beside it tilt.
constexpr double onSurfaceShare = 0.002;
/// In radians, the most that an edge may turn where it is still one edge. Across derived patches, the
/// crossing of two smooth surfaces bends as their seams do, and more where they cross gently.
constexpr double mostEdgeKink = 5e-3;
constexpr double mostSettledKink = 0.1;

/// The surface of a patch beside a cut, which is seldom looked at, and is made when it is.
class DeferredSurface : public Surface {
public:
    using Make = std::function<std::shared_ptr<const Surface>(std::optional<SurfacePoint>& plan)>;

    DeferredSurface(const Patch& patch, Make make) : patch_(patch), make_(std::move(make)) {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override { return made().at(uv); }
    [[nodiscard]] Domain domain() const override { return made().domain(); }
    [[nodiscard]] bool isPiecewiseBicubic() const override { return made().isPiecewiseBicubic(); }
    [[nodiscard]] std::optional<Patch> asPatch() const override { return patch_; }
    [[nodiscard]] const std::optional<SurfacePoint>& plan() const {
        static_cast<void>(made());
        return plan_;
    }

private:
    [[nodiscard]] const Surface& made() const {
        std::call_once(once_, [&] { surface_ = make_(plan_); });
        return *surface_;
    }

    Patch patch_;
    Make make_;
    mutable std::once_flag once_;
    mutable std::shared_ptr<const Surface> surface_;
    mutable std::optional<SurfacePoint> plan_;
};

Vec2 placeInPlan(const SurfacePoint& plan, const Vec3& point) {
    return {dot(point - plan.point, plan.du), dot(point - plan.point, plan.dv)};
}

class Rebuilder {
public:
    Rebuilder(const Overlay& overlay, std::span<const Facet> facets, bool mayBeOpen, CutFrom from,
              PatchOrigins& origins, const std::function<bool(const Patch&)>& isCoarse)
        : overlay_(overlay), facets_(facets), hinges_(hingesOf(overlay, facets, mayBeOpen || overlay.beyond)),
          rings_(facets.size(), none), merged_(facets.size()), planar_(facets.size()),
          dropped_(hinges_.size()), truly_(from == CutFrom::TrueFaces), origins_(origins),
          isCoarse_(isCoarse), onParent_(facets.size()), uncut_(facets.size()), deep_(facets.size()) {
        findTouched();
        mergeFacets();
        for (const Hinge& hinge : hinges_) {
            if (!overlay.beyond || !hinge.isOpen())
                continue;
            const Link& link = overlay.links[hinge.link()];
            if (!overlay.isSide(link.strand) || overlay.topology.kind(link.strand) != EdgeKind::Open)
                throw Tangle("the surfaces do not fit together", overlay.pointOn(link, 0.5));
            if (rings_[hinge.uses[0].facet] == 0)
                throw RimReached();
        }
    }

    Rebuilt run(double tolerance, Stage stage) {
        tolerance_ = tolerance;
        widenTo(2);
        findDeep();
        // Where cuts can reach the second ring they usually do, and a second try costs more than two more
        // rings.
        const bool yielding = std::ranges::any_of(hinges_, [&](const Hinge& hinge) {
            return !hinge.isOpen() &&
                   std::minmax({rings_[hinge.uses[0].facet], rings_[hinge.uses[1].facet]}) ==
                       std::pair(1U, 2U) &&
                   !isFirm(hinge);
        });
        for (std::uint32_t ring = yielding ? 4 : 2;; ring *= 2) {
            widenTo(ring);
            findDeep();
            Model converted;
            untilUntangled(3, [&](std::size_t attempt) {
                attempt_ = attempt;
                converted = convert(tolerance, stage);
            });
            if (std::optional<Rebuilt> result = assemble(converted, ring))
                return std::move(*result);
        }
    }

private:
    /// A hinge on the way along an edge of the region.
    struct Step {
        std::uint32_t hinge;
        bool reversed;
    };

    [[nodiscard]] PatchId patchOf(const Hinge::Use& use) const { return facets_[use.facet].piece.patch; }

    void findTouched() {
        for (std::size_t id = 0; id < facets_.size(); ++id)
            rings_[id] = facets_[id].piece.whole && facets_[id].piece.patch != none ? none : 0;
        for (const Hinge& hinge : hinges_) {
            for (const Hinge::Use& use : hinge.uses) {
                if (use.facet == none || rings_[use.facet] == 0)
                    continue;
                const Link& link = overlay_.links[use.lane.link];
                const std::array<PointId, 4> ids =
                    sidePoints(overlay_.model, overlay_.topology.sidesOf(link.strand)[0]);
                if (link.ends[0].vertex != ids[0] || link.ends[1].vertex != ids[3] ||
                    (!hinge.isOpen() && !hinge.seam))
                    rings_[use.facet] = 0;
            }
        }
    }

    /// Flat patches of one face are laid out afresh together, so that one cut does not work on the slivers of
    /// the last.
    [[nodiscard]] bool areOnePlane(const Hinge& hinge) const {
        const auto& [a, b] = hinge.uses;
        const Face& first = overlay_.model.faces[patchOf(a)];
        const Face& second = overlay_.model.faces[patchOf(b)];
        const std::uint32_t strand = overlay_.links[hinge.link()].strand;
        const auto [near, far] = std::minmax(rings_[a.facet], rings_[b.facet]);
        if (near > 0 || first.source != second.source || (far > 0 && first.source == none) ||
            !first.isPaintedLike(second) || !hinge.seam ||
            isMarkedCrease(overlay_.model, overlay_.topology, strand))
            return false;
        const std::optional<Vec3> up = planeOf(overlay_.model.patch(patchOf(a)));
        const std::optional<Vec3> other = up ? planeOf(overlay_.model.patch(patchOf(b))) : up;
        return up && other && distance(*up, *other) < 1e-7;
    }

    void mergeOnTrueFaces() {
        std::vector<bool> touched(facets_.size());
        for (std::size_t id = 0; id < facets_.size(); ++id)
            touched[id] = rings_[id] == 0;
        const Regrouping groups = regroup(overlay_, facets_, hinges_, touched, origins_);
        uncut_ = groups.uncut;
        for (std::size_t id = 0; id < hinges_.size(); ++id) {
            if (!groups.dissolved[id])
                continue;
            merged_.unite(hinges_[id].uses[0].facet, hinges_[id].uses[1].facet);
            rings_[hinges_[id].uses[0].facet] = rings_[hinges_[id].uses[1].facet] = 0;
        }
        for (std::uint32_t id = 0; id < facets_.size(); ++id) {
            const PatchId patch = facets_[id].piece.patch;
            if (rings_[id] != 0 || patch == none)
                continue;
            planar_[id] = groups.flat[id];
            onParent_[id] = !groups.flat[id] && origins_.of(patch).parent && !origins_.isOwnSurface(patch);
        }
    }

    /// The patch that a facet is laid out on.
    [[nodiscard]] Patch carrierOf(std::uint32_t facet) const {
        const PatchId patch = facets_[facet].piece.patch;
        return onParent_[facet] ? origins_.parentOf(patch) : overlay_.model.patch(patch);
    }

    /// Whether all that a hinge bounds is laid out afresh on true surfaces, so that it is free to move onto
    /// them.
    [[nodiscard]] bool maySettle(const Hinge& hinge) const {
        return truly_ && std::ranges::all_of(hinge.uses, [&](const Hinge::Use& use) {
                   return use.facet == none || (rings_[use.facet] == 0 && patchOf(use) != none);
               });
    }

    /// The true surfaces at some hinges, and how far from them the patches are.
    struct Meeting {
        std::vector<const TrueSurface*> surfaces;
        double reach = 0;
        bool free = true;
    };

    void addTo(Meeting& meeting, const Hinge& hinge) const {
        meeting.free = meeting.free && maySettle(hinge);
        for (const Hinge::Use& use : hinge.uses) {
            if (!meeting.free || use.facet == none)
                continue;
            meeting.surfaces.push_back(origins_.targetOf(patchOf(use), faithfulShare * tolerance_));
            meeting.reach = std::max(
                {meeting.reach, reachOf(overlay_.model, patchOf(use)), 2 * overlay_.reach, tolerance_ / 2});
        }
    }

    [[nodiscard]] Vec3 settledVertex(const Vec3& point, const Meeting& meeting) const {
        if (!meeting.free)
            return point;
        Settler settler(meeting.surfaces, meeting.reach);
        const double height = settler.heightOf(point);
        return height > onSurfaceShare * tolerance_ && height < 2 * tolerance_ ? settler.settled(point)
                                                                               : point;
    }

    /// It may be asked from several threads, since addTo() has already looked up the origins.
    [[nodiscard]] RangedPath truePathOf(const std::vector<Step>& run, const Meeting& meeting,
                                        RangedPath path) const {
        const Hinge& hinge = hinges_[run[0].hinge];
        if (!meeting.free)
            return path;
        // Inside a face, the sides of parents have been moved only along with their ends.
        const bool inside = !hinge.isOpen() && origins_.of(patchOf(hinge.uses[0])).surface ==
                                                   origins_.of(patchOf(hinge.uses[1])).surface;
        for (const Hinge::Use& use : hinge.uses) {
            if (use.facet == none || !onParent_[use.facet] ||
                !std::ranges::all_of(run, [&](const Step& step) {
                    return overlay_.isSide(overlay_.links[hinges_[step.hinge].link()].strand);
                }))
                continue;
            if (const std::optional<RangedPath> side = sideAlong(
                    path, carrierOf(use.facet), inside ? 2 * tolerance_ : faithfulShare * tolerance_)) {
                path = *side;
                break;
            }
        }
        Settler settler(meeting.surfaces, meeting.reach);
        return settledPath(path, settler, tolerance_, std::min(meeting.reach, tolerance_)).value_or(path);
    }

    void mergeFacets() {
        const auto mayMerge = [&](const Hinge& hinge) {
            return !hinge.isOpen() && patchOf(hinge.uses[0]) != none && patchOf(hinge.uses[1]) != none &&
                   facets_[hinge.uses[0].facet].flipped == facets_[hinge.uses[1].facet].flipped;
        };
        if (truly_)
            mergeOnTrueFaces();
        std::vector<std::uint32_t> flat;
        for (const Hinge& hinge : hinges_) {
            const auto& [a, b] = hinge.uses;
            if (!mayMerge(hinge) || a.lane.link != b.lane.link)
                continue;
            if (patchOf(a) != patchOf(b) && (truly_ || !areOnePlane(hinge)))
                continue;
            merged_.unite(a.facet, b.facet);
            if (patchOf(a) != patchOf(b))
                flat.insert(flat.end(), {a.facet, b.facet});
        }
        for (const std::uint32_t facet : flat) {
            planar_[merged_.find(facet)] = true;
            rings_[facet] = 0;
        }
        for (std::size_t id = 0; id < hinges_.size(); ++id) {
            const auto& [a, b] = hinges_[id].uses;
            dropped_[id] = mayMerge(hinges_[id]) && merged_.find(a.facet) == merged_.find(b.facet);
        }
    }

    void widenTo(std::uint32_t rings) {
        // Cuts pass only from edge to edge. Without true faces the rings also go round corners, since the
        // size of the region has a say in the patches that release 0.2 made.
        for (; widest_ < rings && truly_; ++widest_) {
            for (const Hinge& hinge : hinges_) {
                const auto& [a, b] = hinge.uses;
                if (!hinge.isOpen() &&
                    std::minmax({rings_[a.facet], rings_[b.facet]}) == std::pair(widest_, none))
                    rings_[rings_[a.facet] == none ? a.facet : b.facet] = widest_ + 1;
            }
        }
        for (; widest_ < rings; ++widest_) {
            std::vector<bool> reached(2 * hinges_.size());
            for (const Hinge& hinge : hinges_) {
                if (std::ranges::any_of(hinge.uses, [&](const Hinge::Use& use) { return isInRegion(use); }))
                    reached[hinge.corners[0]] = reached[hinge.corners[1]] = true;
            }
            for (const Hinge& hinge : hinges_) {
                for (const Hinge::Use& use : hinge.uses) {
                    if (use.facet != none && (reached[hinge.corners[0]] || reached[hinge.corners[1]]))
                        rings_[use.facet] = std::min(rings_[use.facet], widest_ + 1);
                }
            }
        }
    }

    [[nodiscard]] bool isInRegion(const Hinge::Use& use) const {
        return use.facet != none && rings_[use.facet] != none;
    }
    [[nodiscard]] Lane laneOf(const Step& step) const { return {hinges_[step.hinge].link(), step.reversed}; }
    [[nodiscard]] std::uint32_t cornerOf(const Step& step, bool last) const {
        return hinges_[step.hinge].corners[last != step.reversed ? 1 : 0];
    }

    /// The use that runs with the step, as seen from the front, or else against it.
    [[nodiscard]] const Hinge::Use& useOf(const Step& step, bool along) const {
        const auto& [a, b] = hinges_[step.hinge].uses;
        return ((a.lane.reversed != facets_[a.facet].flipped) == step.reversed) == along ? a : b;
    }

    /// Whether the corner between two steps, at which no other hinge is left, means nothing.
    [[nodiscard]] bool flowsOn(const Step& in, const Step& out) {
        for (const bool along : {true, false}) {
            const Hinge::Use& before = useOf(in, along);
            const Hinge::Use& after = useOf(out, along);
            if (before.facet == none || after.facet == none) {
                if (before.facet != after.facet)
                    return false;
                continue;
            }
            const std::uint32_t first = overlay_.links[before.lane.link].strand;
            const std::uint32_t second = overlay_.links[after.lane.link].strand;
            const std::uint32_t face = merged_.find(before.facet);
            if (face != merged_.find(after.facet) || rings_[face] != 0 ||
                (first != second && !planar_[face] && !onParent_[face] && overlay_.isSide(first) &&
                 overlay_.isSide(second) && patchOf(before) != none))
                return false;
        }
        return distance(headingOf(overlay_, laneOf(in), true), headingOf(overlay_, laneOf(out), false)) <
               (maySettle(hinges_[in.hinge]) && !hinges_[in.hinge].isOpen() ? mostSettledKink : mostEdgeKink);
    }

    /// The hinges of the region, in runs that become one edge each.
    std::vector<std::vector<Step>> findRuns() {
        std::vector<std::vector<Step>> leaving(2 * hinges_.size());
        std::vector<bool> done(hinges_.size(), true);
        for (std::uint32_t id = 0; id < hinges_.size(); ++id) {
            if (dropped_[id] || !(isInRegion(hinges_[id].uses[0]) || isInRegion(hinges_[id].uses[1])))
                continue;
            done[id] = false;
            leaving[hinges_[id].corners[0]].push_back({id, false});
            leaving[hinges_[id].corners[1]].push_back({id, true});
        }
        std::vector<std::vector<Step>> runs;
        for (std::uint32_t id = 0; id < hinges_.size(); ++id) {
            if (done[id])
                continue;
            done[id] = true;
            std::vector<Step> run{{id, true}};
            for (int way = 0; way < 2; ++way) {
                while (leaving[cornerOf(run.back(), true)].size() == 2) {
                    const std::vector<Step>& both = leaving[cornerOf(run.back(), true)];
                    const Step next = both[both[0].hinge == run.back().hinge ? 1 : 0];
                    if (done[next.hinge] || !flowsOn(run.back(), next))
                        break;
                    done[next.hinge] = true;
                    run.push_back(next);
                }
                if (way == 0) {
                    std::ranges::reverse(run);
                    for (Step& step : run)
                        step.reversed = !step.reversed;
                }
            }
            runs.push_back(std::move(run));
        }
        return runs;
    }

    /// The (u, v) of a use at a parameter of its hinge's strand.
    [[nodiscard]] std::function<Vec2(double)> placeOf(const Hinge& hinge, const Hinge::Use& use) const {
        const Link& own = overlay_.links[use.lane.link];
        const Facet& facet = facets_[use.facet];
        std::function<Vec2(double)> place = [&](double t) { return facet.place(own, use.lane.reversed, t); };
        if (facet.piece.patch != none)
            place = placeOn(overlay_, facet.piece.patch, own.strand, own.ends[0].t, own.ends[1].t);
        if (use.lane.link == hinge.link())
            return place;
        const Link& path = overlay_.links[hinge.link()];
        return [&own, &path, place, this](double t) {
            const double along = (t - path.ends[0].t) / (path.ends[1].t - path.ends[0].t);
            const double share = own.against == path.against ? along : 1 - along;
            if (std::abs(share - 0.5) > 0.5 - 1e-9)
                return place(own.ends[share < 0.5 ? 0 : 1].t);
            return place(overlay_.strands[own.strand].track->slide(
                overlay_.strands[path.strand].track->pointAt(t), own.parameterAt(share), own.ends[0].t,
                own.ends[1].t));
        };
    }

    [[nodiscard]] double smoothnessOf(const Hinge& hinge) const {
        const std::uint32_t strand = overlay_.links[hinge.link()].strand;
        if (hinge.isOpen())
            return 0;
        double sum = 0;
        for (const Hinge::Use& use : hinge.uses)
            sum += patchOf(use) == none ? defaultConversionDegrees
                                        : overlay_.model.faces[patchOf(use)].smoothDegrees;
        if (!hinge.seam)
            return sum;
        return isMarkedCrease(overlay_.model, overlay_.topology, strand)
                   ? -1
                   : smoothLimit(overlay_.model, overlay_.topology, strand, {});
    }

    /// Ahead of isFirm(), since this can be shared among threads.
    void findDeep() {
        parallelFor(facets_.size(), 16, [&](std::size_t id) {
            if (!deep_[id] && rings_[id] != none && (rings_[id] > 0 || uncut_[id]))
                deep_[id] = isTooDeepToBeFirm(carrierOf(static_cast<std::uint32_t>(id)));
        });
    }

    [[nodiscard]] bool isFirm(const Hinge& hinge) const {
        const auto isWhole = [&](const Hinge::Use& use) {
            return use.facet != none && (rings_[use.facet] > 0 || uncut_[use.facet]);
        };
        const auto isDeep = [&](const Hinge::Use& use) {
            if (!isWhole(use))
                return false;
            std::optional<bool>& deep = deep_[use.facet];
            return *(deep = deep ? deep : isTooDeepToBeFirm(carrierOf(use.facet)));
        };
        return std::ranges::any_of(hinge.uses, isWhole) && std::ranges::none_of(hinge.uses, isDeep);
    }

    /// The (u, v) of a run's edge in the face on one side of it. It may be asked from several threads.
    [[nodiscard]] std::function<Vec2(double)> placeInFace(const std::vector<Step>& run,
                                                          const std::shared_ptr<const Route>& route,
                                                          const RegionEdge& edge, bool along,
                                                          std::uint32_t facet) const {
        const RegionFace& face = region_.faces[faceOf_[facet]];
        if (const std::optional<SurfacePoint>& plan = plans_[faceOf_[facet]])
            return
                [path = edge.path, plane = *plan](double t) { return placeInPlan(plane, path->at(t).point); };
        if (onParent_[facet] || edge.path != route) {
            std::function<Vec2(double)> line =
                placeAlongLine(probes_.at(facet), *edge.path, edge.from, edge.to);
            return line ? line
                        : placeOn(probes_.at(facet), edge.path, edge.from, edge.to, 2.5 * overlay_.reach);
        }
        std::vector<std::function<Vec2(double)>> places;
        places.reserve(run.size());
        for (const Step& step : run)
            places.push_back(placeOf(hinges_[step.hinge], useOf(step, along)));
        return [route, all = std::move(places),
                deferred = dynamic_cast<const DeferredSurface*>(face.surface.get())](double t) {
            if (deferred != nullptr && deferred->plan())
                return placeInPlan(*deferred->plan(), route->at(t).point);
            const auto [number, own] = route->locate(t);
            return all[number](own);
        };
    }

    /// Sets the plan where (u, v) are coordinates in a plane.
    [[nodiscard]] std::shared_ptr<const Surface> surfaceOf(std::uint32_t facet,
                                                           std::optional<SurfacePoint>& plan) const {
        const PatchId id = facets_[facet].piece.patch;
        if (id == none)
            return facets_[facet].surface;
        const Patch patch = carrierOf(facet);
        const std::shared_ptr<const TrueSurface> truth =
            truly_ && !origins_.isOwnSurface(id) ? origins_.of(id).surface : nullptr;
        if (planar_[facet]) {
            Landing middle = landAt(patch, Vec2(0.5));
            if (truth) {
                const Foot foot = truth->nearest(middle.point, 0);
                middle = {{},
                          foot.on.point,
                          foot.on.du,
                          {},
                          dot(foot.normal, middle.normal) < 0 ? -foot.normal : foot.normal};
            }
            plan = {middle.point, normalize(middle.du), cross(middle.normal, normalize(middle.du))};
            return planeSurface(plan->point, plan->du, plan->dv);
        }
        const double reach = truth ? reachOf(overlay_.model, id) + 2 * tolerance_ : 0;
        const bool faithful = !truth || origins_.targetOf(id, faithfulShare * tolerance_) != truth.get();
        const bool converted = overlay_.model.faces[id].smoothDegrees > 0;
        const bool wanted = attempt_ == 0 ? converted && isSheared(patch) : attempt_ == 1;
        const std::shared_ptr<const GraphSurface> graph = wanted ? GraphSurface::of(patch) : nullptr;
        if (graph)
            plan = graph->plane();
        const std::shared_ptr<const Surface> surface = graph ? graph : patchSurface(patch);
        return faithful ? surface : surfaceUnder(surface, patch, truth, reach);
    }

    /// The runs are the region's edges.
    void addTrims(std::span<const std::vector<Step>> runs,
                  std::span<const std::shared_ptr<const Route>> routes) {
        std::vector<std::pair<std::uint32_t, Trim>> trims;
        for (std::uint32_t k = 0; k < 2 * runs.size(); ++k) {
            const Hinge::Use& use = useOf(runs[k / 2][0], k % 2 == 0);
            if (!isInRegion(use))
                continue;
            const std::uint32_t facet = merged_.find(use.facet);
            trims.emplace_back(facet, Trim{k / 2, (k % 2 == 0) == facets_[facet].flipped});
            if (!plans_[faceOf_[facet]] && (onParent_[facet] || region_.edges[k / 2].path != routes[k / 2]) &&
                !probes_.contains(facet))
                probes_.emplace(facet, carrierOf(facet));
        }
        parallelFor(trims.size(), 16, [&](std::size_t k) {
            auto& [facet, trim] = trims[k];
            trim.place = placeInFace(runs[trim.edge], routes[trim.edge], region_.edges[trim.edge],
                                     trim.reversed == facets_[facet].flipped, facet);
        });
        for (auto& [facet, trim] : trims)
            region_.faces[faceOf_[facet]].trims.push_back(std::move(trim));
    }

    [[nodiscard]] std::shared_ptr<const Surface> deferredSurfaceOf(std::uint32_t facet) {
        return std::make_shared<DeferredSurface>(carrierOf(facet),
                                                 [this, facet](std::optional<SurfacePoint>& plan) {
                                                     const std::lock_guard lock(originsInUse_);
                                                     return surfaceOf(facet, plan);
                                                 });
    }

    void makeRegion() {
        region_ = {};
        plans_.clear();
        faceOf_.assign(facets_.size(), none);
        for (std::uint32_t id = 0; id < facets_.size(); ++id) {
            if (rings_[id] != none && merged_.find(id) == id) {
                faceOf_[id] = static_cast<std::uint32_t>(region_.faces.size());
                plans_.emplace_back();
                region_.faces.push_back(
                    {rings_[id] > 0 ? deferredSurfaceOf(id) : surfaceOf(id, plans_.back()),
                     {},
                     facets_[id].flipped,
                     rings_[id] > 0});
            }
        }
        std::vector<std::uint32_t> vertexOfCorner(2 * hinges_.size(), none);
        std::vector<std::uint32_t> cornerOfVertex;
        std::vector<Meeting> meetings(truly_ ? vertexOfCorner.size() : 0);
        for (std::size_t k = 0; k < meetings.size(); ++k)
            addTo(meetings[hinges_[k / 2].corners[k % 2]], hinges_[k / 2]);
        const std::vector<std::vector<Step>> runs = findRuns();
        std::vector<Meeting> along(runs.size());
        for (std::size_t k = 0; k < runs.size(); ++k)
            addTo(along[k], hinges_[runs[k][0].hinge]);
        std::vector<std::shared_ptr<const Route>> routes(runs.size());
        std::vector<RangedPath> paths(runs.size());
        parallelFor(runs.size(), 4, [&](std::size_t k) {
            std::vector<Lane> lanes;
            std::ranges::transform(runs[k], std::back_inserter(lanes),
                                   [&](const Step& step) { return laneOf(step); });
            routes[k] = std::make_shared<const Route>(overlay_, lanes);
            paths[k] = truePathOf(runs[k], along[k], pathOf(routes[k]));
        });
        for (std::size_t k = 0; k < runs.size(); ++k) {
            const std::vector<Step>& run = runs[k];
            const auto vertex = [&](const Step& step, bool last) {
                std::uint32_t& id = vertexOfCorner[cornerOf(step, last)];
                if (id != none)
                    return id;
                cornerOfVertex.push_back(cornerOf(step, last));
                return id = region_.addVertex(overlay_.vertices[overlay_.vertexOf(laneOf(step), last)]);
            };
            const Hinge& hinge = hinges_[run[0].hinge];
            const RangedPath& path = paths[k];
            region_.edges.push_back({path.path,
                                     0,
                                     path.breaks.back(),
                                     {vertex(run.front(), false), vertex(run.back(), true)},
                                     attempt_ < 2 && isFirm(hinge),
                                     smoothnessOf(hinge)});
        }
        parallelFor(truly_ ? region_.vertices.size() : 0, 16, [&](std::size_t k) {
            region_.vertices[k] = settledVertex(region_.vertices[k], meetings[cornerOfVertex[k]]);
        });
        addTrims(runs, routes);
    }

    Model convert(double tolerance, Stage stage) {
        makeRegion();
        if (region_.faces.empty())
            return {};
        RegionOptions options{.tolerance = tolerance,
                              .size = 1e4 * tolerance,
                              .keepCubics = true,
                              .shunSlivers = true,
                              .mostNodes = isCoarse_ ? none : 0,
                              .isCoarse = isCoarse_};
        for (const RegionFace& face : region_.faces)
            options.mostNodes = std::max(options.mostNodes, 400 + 8 * face.trims.size());
        RegionModel converted = convertRegion(std::move(region_), options, stage);
        for (const FaceOutcome& outcome : converted.faces) {
            if (!outcome.problem.empty())
                throw Tangle("a face " + outcome.problem, outcome.place);
        }
        return std::move(converted.model);
    }

    /// Nothing if a cut has reached the outermost ring.
    std::optional<Rebuilt> assemble(const Model& converted, std::uint32_t outermost) {
        Rebuilt result{{overlay_.model.points, {}, overlay_.model.names, overlay_.model.supports}};
        std::vector<PointId> numbers(converted.points.size(), none);
        std::uint32_t freeSource = nextSource(overlay_.model);
        std::size_t next = 0;
        for (std::uint32_t id = 0; id < facets_.size(); ++id) {
            if (merged_.find(id) != id)
                continue;
            const std::size_t first = next;
            while (next < converted.size() && converted.faces[next].source == faceOf_[id])
                ++next;
            const Facet& facet = facets_[id];
            Face face = facet.piece.patch == none ? facet.look : overlay_.model.faces[facet.piece.patch];
            if (facet.flipped)
                flip(face);
            const bool kept = rings_[id] == none || (rings_[id] > 0 && next == first + 1 &&
                                                     isPatchOf(face, converted.patch(first)));
            if (!kept && facet.piece.patch != none && overlay_.isAtRim(facet.piece.patch))
                throw RimReached();
            if (!kept && rings_[id] == outermost)
                return std::nullopt;
            if (kept) {
                for (unsigned k = 0; k < 16 && next > first; ++k)
                    numbers[converted.faces[first].points[k]] = face.points[k];
                result.model.faces.push_back(face);
            } else if (face.source == none && next > first + 1) {
                face.source = freeSource++;
            }
            for (std::size_t k = first; k < next && !kept; ++k) {
                face.points = converted.faces[k].points;
                face.creases = converted.faces[k].creases;
                face.smoothDegrees = converted.faces[k].smoothDegrees;
                result.model.faces.push_back(face);
            }
            result.facetOf.resize(result.model.size(), id);
            result.fresh.resize(result.model.size(), !kept);
        }
        for (std::size_t id = 0; id < result.model.size(); ++id) {
            for (unsigned k = 0; k < 16 && result.fresh[id]; ++k) {
                PointId& point = result.model.faces[id].points[k];
                point = numbers[point] =
                    numbers[point] != none ? numbers[point] : result.model.addPoint(converted.points[point]);
            }
        }
        return result;
    }

    [[nodiscard]] bool isPatchOf(const Face& face, const Patch& patch) const {
        const Box box = boxAround(patch);
        return std::ranges::equal(face.points, patch, [&](PointId id, const Vec3& point) {
            return distance(overlay_.model.points[id], point) <=
                   1e-7 * box.diagonal() + 64 * box.roundingError();
        });
    }

    const Overlay& overlay_;
    std::span<const Facet> facets_;
    std::vector<Hinge> hinges_;
    /// For each facet, its distance from those that change; `none` outside the region that is converted.
    std::vector<std::uint32_t> rings_;
    std::uint32_t widest_ = 0;
    DisjointSets merged_;
    std::vector<bool> planar_; ///< for the first of merged facets, whether they are of several patches
    std::vector<bool> dropped_;
    std::size_t attempt_ = 0; ///< which patches are laid out as graphs: sheared ones, all, or none
    Region region_;
    std::vector<std::uint32_t> faceOf_;
    std::vector<std::optional<SurfacePoint>> plans_; ///< of the region's faces
    bool truly_;                                     ///< it cuts from the true faces
    PatchOrigins& origins_;
    std::mutex originsInUse_; ///< by a deferred surface
    const std::function<bool(const Patch&)>& isCoarse_;
    double tolerance_ = 0;
    std::vector<bool>
        onParent_; ///< for each facet, whether it is laid out on the patch that its own was cut from
    std::vector<bool> uncut_;
    mutable std::vector<std::optional<bool>> deep_; ///< for each facet, found when it is first asked
    std::map<std::uint32_t, Probe> probes_;
};

} // namespace

bool isTooDeepToBeFirm(const Patch& patch) {
    constexpr double mostFirmBend = toRadians(38);
    return !planeOf(patch) && normalCone(patch).radians > mostFirmBend;
}

Rebuilt rebuild(const Overlay& overlay, std::span<const Facet> facets, double tolerance, bool mayBeOpen,
                Stage stage, const std::function<bool(const Patch&)>& isCoarse) {
    PatchOrigins origins(overlay.model);
    Rebuilt result;
    // Where surfaces are tangent, the true faces have cusps that are too thin for patches. The patches that
    // stand for them have crossed a little earlier, and are still within the tolerance.
    untilUntangled(overlay.cutFrom == CutFrom::TrueFaces && !isCoarse ? 2 : 1, [&](std::size_t attempt) {
        result = Rebuilder(overlay, facets, mayBeOpen, attempt == 0 ? overlay.cutFrom : CutFrom::Patches,
                           origins, isCoarse)
                     .run(tolerance, stage);
    });
    inheritSupports(overlay, facets, origins, tolerance, result);
    Model& model = result.model;
    const auto isOfRim = [&](SideId side) {
        const PatchId old = facets[result.facetOf[patchOfSide(side)]].piece.patch;
        return overlay.beyond && !result.fresh[patchOfSide(side)] &&
               overlay.topology.kind(overlay.topology.edgeOf(4 * old + side % 4)) == EdgeKind::Open;
    };
    const Topology topology(model);
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        const EdgeKind kind = topology.kind(topology.edgeOf(side));
        if (kind == EdgeKind::Branching || (kind == EdgeKind::Open && !mayBeOpen && !isOfRim(side)) ||
            (kind == EdgeKind::Seam && !topology.orientedAlike(topology.edgeOf(side))))
            throw Tangle("the surface does not close", pointAt(sideCurve(model, side), 0.5));
        // A seam is smooth only as far as both its patches allow.
        if (kind == EdgeKind::Seam && result.fresh[patchOfSide(side)] &&
            !result.fresh[patchOfSide(topology.across(side))]) {
            float& allowed = model.faces[patchOfSide(topology.across(side))].smoothDegrees;
            allowed = std::max(allowed, model.faces[patchOfSide(side)].smoothDegrees);
        }
    }
    return result;
}

} // namespace loftsman
