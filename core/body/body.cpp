#include "core/body/body.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/body/given_shell.hpp"
#include "core/body/poles.hpp"
#include "core/body/recognition.hpp"
#include "core/body/runs.hpp"
#include "core/body/seams.hpp"

#include "core/body/face_nets.hpp"
#include "core/geometry/settle.hpp"

#include <set>
#include <unordered_map>

namespace loftsman {
namespace {

class BodyBuilder {
public:
    BodyBuilder(const Model& model, const Topology& topology, std::span<const PatchId> patches,
                const std::vector<bool>& flip, std::vector<PatchId> unbounded = {})
        : model_(model), topology_(topology), patches_(patches), flip_(flip),
          unbounded_(std::move(unbounded)), faceOf_(patches.size(), none), surfaces_(patches.size()) {}

    Body run(bool seamless) {
        parallelFor(patches_.size(), 64,
                    [&](std::size_t k) { surfaces_[k] = surfaceUnder(model_, patches_[k]); });
        for (std::size_t k = 0; k < patches_.size(); ++k) {
            if (faceOf_[k] == none)
                addFacesFrom(patches_[k]);
        }
        std::vector<std::vector<EdgeId>> seams(body_.faces.size());
        reaches_.resize(body_.faces.size());
        parallelFor(body_.faces.size(), 4, [&](std::size_t k) {
            for (const PatchId id : body_.faces[k].patches)
                reaches_[k] = std::max(reaches_[k], reachOf(model_, id));
            const bool flattened = !seamless && !hasGivenLoops(body_.faces[k]) &&
                                   flattenEllipsoid(model_, topology_, body_.faces[k]);
            findSense(body_.faces[k], reaches_[k]);
            if (seamless || flattened)
                return;
            seams[k] = unroll(model_, topology_, body_.faces[k], reaches_[k]);
            if (body_.faces[k].surface->as<Displaced>() == nullptr)
                return;
            fitNet(model_, body_.faces[k], reaches_[k]);
            findSense(body_.faces[k], reaches_[k]);
        });
        for (const std::vector<EdgeId>& own : seams)
            seams_.insert(own.begin(), own.end());
        for (BodyFace& face : body_.faces)
            addLoops(face);
        if (!seamless && takeGivenShell(body_, model_))
            return std::move(body_);
        std::vector<PatchId> unbounded;
        for (std::size_t k = 0; k < body_.faces.size() && !seamless; ++k) {
            if (!untrimmed_[k] && !openNet(model_, body_.faces[k], reaches_[k]))
                std::ranges::copy(body_.faces[k].patches, std::back_inserter(unbounded));
        }
        if (!unbounded.empty() && unbounded_.empty())
            return BodyBuilder(model_, topology_, patches_, flip_, sortedUnique(std::move(unbounded)))
                .run(false);
        addGeometry();
        return std::move(body_);
    }

private:
    [[nodiscard]] std::size_t indexOf(PatchId id) const {
        return static_cast<std::size_t>(std::ranges::lower_bound(patches_, id) - patches_.begin());
    }

    [[nodiscard]] bool hasGivenLoops(const BodyFace& face) const {
        const TrueFace* own = model_.trueFaceOf(face.patches[0]);
        return own != nullptr && !own->loops.empty();
    }

    /// A seam at which the fronts of both patches agree.
    [[nodiscard]] bool isPlainSeam(SideId side) const {
        const SideId other = topology_.across(side);
        return other != none && topology_.orientedAlike(topology_.edgeOf(side)) ==
                                    (flip_[patchOfSide(side)] == flip_[patchOfSide(other)]);
    }

    void addFacesFrom(PatchId first) {
        const TrueSurface* surface = surfaces_[indexOf(first)];
        std::vector<PatchId> patches{first};
        faceOf_[indexOf(first)] = 0;
        for (std::size_t k = 0; k < 4 * patches.size(); ++k) {
            const SideId side = 4 * patches[k / 4] + k % 4;
            const PatchId other = patchOfSide(topology_.across(side));
            if (!isPlainSeam(side) || faceOf_[indexOf(other)] != none ||
                surfaces_[indexOf(other)] != surface || !sharesFace(model_, first, other) ||
                !model_.faces[other].isPaintedLike(model_.faces[first]))
                continue;
            faceOf_[indexOf(other)] = 0;
            patches.push_back(other);
        }
        patches = sortedUnique(std::move(patches));
        const std::shared_ptr<const TrueSurface> found = containsSorted(unbounded_, first) ? nullptr
                                                         : surface != nullptr
                                                             ? model_.supportOf(first)->surface
                                                             : commonSurface(model_, patches);
        if (found)
            add({patches, found}, false);
        else
            for (RegularRun& run : regularRuns(model_, topology_, patches))
                add({std::move(run.patches), trueSurface(std::move(run.surface))}, true);
    }

    void add(BodyFace face, bool untrimmed) {
        for (const PatchId id : face.patches)
            faceOf_[indexOf(id)] = static_cast<std::uint32_t>(body_.faces.size());
        body_.faces.push_back(std::move(face));
        untrimmed_.push_back(untrimmed);
    }

    /// By the largest patch, since a sliver may be strained.
    void findSense(BodyFace& face, double reach) const {
        const Vec2 middle(0.47, 0.54);
        const PatchId id = std::ranges::max(face.patches, {}, [&](PatchId each) {
            return lengthSquared(areaVector(model_.patch(each), middle));
        });
        const Patch patch = model_.patch(id);
        face.reversed = (dot(face.surface->nearest(position(patch, middle), reach).normal,
                             areaVector(patch, middle)) < 0) != flip_[id];
    }

    [[nodiscard]] bool isBorder(EdgeId edge) const {
        const std::span<const SideId> sides = topology_.sidesOf(edge);
        return topology_.kind(edge) != EdgeKind::Collapsed &&
               (!isPlainSeam(sides[0]) || seams_.contains(edge) ||
                faceOf_[indexOf(patchOfSide(sides[0]))] != faceOf_[indexOf(patchOfSide(sides[1]))]);
    }

    /// Of any surface that a corner is on. No pcurve can pass through it.
    [[nodiscard]] bool isPole(PointId point) const {
        return std::ranges::any_of(topology_.slotsOf(point), [&](SlotId slot) {
            const std::uint32_t face = faceOf_[indexOf(slot / 16)];
            const TrueSurface& surface = *body_.faces[face].surface;
            if (surface.periods() == Vec2(0))
                return false;
            const Foot foot = surface.nearest(model_.points[point], reaches_[face]);
            const Vec2 rounds = surface.periods() * Vec2(length(foot.on.du), length(foot.on.dv));
            return (surface.periods().x > 0 && rounds.x < reaches_[face]) ||
                   (surface.periods().y > 0 && rounds.y < reaches_[face]);
        });
    }

    /// The next border of the same face, with the face on the left.
    [[nodiscard]] SideId borderAfter(SideId side) const {
        for (;;) {
            side = side / 4 * 4 + (side + (flip_[patchOfSide(side)] ? 3 : 1)) % 4;
            if (isBorder(topology_.edgeOf(side)))
                return side;
            side = topology_.across(side) != none ? topology_.across(side) : side;
        }
    }

    Coedge coedgeOf(SideId side) {
        if (!coedges_.contains(topology_.edgeOf(side))) {
            const auto number = static_cast<std::uint32_t>(body_.edges.size());
            body_.edges.push_back(edgeThrough(
                model_, topology_, side, [&](EdgeId edge) { return isBorder(edge); },
                [&](PointId point) { return isPole(point); }));
            for (const DirectedSide& each : body_.edges.back().sides)
                coedges_[topology_.edgeOf(each.side)] = {number, each.reversed !=
                                                                     topology_.runsAgainstEdge(each.side)};
        }
        const Coedge alongEdge = coedges_[topology_.edgeOf(side)];
        const bool forwards = runsAnticlockwise(side % 4) != flip_[patchOfSide(side)];
        return {alongEdge.edge, alongEdge.reversed != (forwards == topology_.runsAgainstEdge(side))};
    }

    void addLoops(BodyFace& face) {
        std::set<SideId> done;
        for (std::size_t k = 0; k < 4 * face.patches.size(); ++k) {
            const SideId first = 4 * face.patches[k / 4] + k % 4;
            if (!isBorder(topology_.edgeOf(first)) || done.contains(first))
                continue;
            std::vector<Coedge>& loop = face.loops.emplace_back();
            for (SideId side = first; done.insert(side).second; side = borderAfter(side)) {
                const Coedge coedge = coedgeOf(side);
                const std::vector<DirectedSide>& sides = body_.edges[coedge.edge].sides;
                if (topology_.edgeOf((coedge.reversed ? sides.back() : sides.front()).side) ==
                    topology_.edgeOf(side))
                    loop.push_back(coedge);
            }
        }
        const bool flat = face.surface->kind() == SurfaceKind::Plane;
        if (flat)
            std::ranges::stable_partition(face.loops, [&](const std::vector<Coedge>& loop) {
                return (areaOf(loop, face.surface->as<Analytic>()->axes) > 0) != face.reversed;
            });
        face.hasOuterLoop = flat || (face.loops.size() == 1 && face.surface->periods() == Vec2(0));
    }

    /// Roughly twice that within a loop, as seen down an axis.
    [[nodiscard]] double areaOf(const std::vector<Coedge>& loop, const Axes& axes) const {
        double area = 0;
        for (const Coedge& coedge : loop) {
            for (const DirectedSide& side : body_.edges[coedge.edge].sides) {
                const Cubic curve = cubicOf(model_, side);
                for (unsigned k = 0; k < 3; ++k)
                    area += (coedge.reversed ? -1 : 1) *
                            dot(cross(curve[k] - axes.origin, curve[k + 1] - curve[k]), axes.z);
            }
        }
        return area;
    }

    void addGeometry() {
        struct Meeting {
            std::vector<const TrueSurface*> surfaces;
            double reach = 0;
        };
        std::vector<Meeting> atEdges(body_.edges.size());
        std::map<PointId, Meeting> atVertices;
        for (std::size_t k = 0; k < body_.edges.size(); ++k) {
            const BodyEdge& edge = body_.edges[k];
            for (const SideId side : topology_.sidesOf(topology_.edgeOf(edge.sides[0].side))) {
                const std::uint32_t face = faceOf_[indexOf(patchOfSide(side))];
                for (Meeting* meeting :
                     {&atEdges[k], &atVertices[edge.vertices[0]], &atVertices[edge.vertices[1]]}) {
                    meeting->surfaces.push_back(untrimmed_[face] ? nullptr : body_.faces[face].surface.get());
                    meeting->reach = std::max(meeting->reach, reaches_[face]);
                }
            }
        }
        // A file's own vertex stays, however far from its faces the file put it.
        for (const BodyEdge& edge : body_.edges) {
            for (const PointId vertex :
                 edge.given ? std::span<const PointId>(edge.vertices) : std::span<const PointId>()) {
                const TrueCurve& curve = edge.given->curve;
                const Vec3& point = model_.points[vertex];
                if (std::min(distance(curve.at(curve.range().x).point, point),
                             distance(curve.at(curve.range().y).point, point)) <= edge.given->tolerance)
                    atVertices[vertex].surfaces.push_back(nullptr);
            }
        }
        for (const auto& [vertex, meeting] : atVertices)
            body_.vertices[vertex] =
                std::ranges::count(meeting.surfaces, nullptr) > 0
                    ? model_.points[vertex]
                    : Settler(meeting.surfaces, meeting.reach).settled(model_.points[vertex]);
        body_.curves.assign(body_.edges.size(), {TrueCurve(LineSegment())});
        parallelFor(body_.edges.size(), 8, [&](std::size_t k) {
            const BodyEdge& edge = body_.edges[k];
            body_.curves[k] = curveOfEdge(
                model_, edge, atEdges[k].surfaces,
                {body_.vertices.at(edge.vertices[0]), body_.vertices.at(edge.vertices[1])}, atEdges[k].reach);
        });
    }

    const Model& model_;
    const Topology& topology_;
    std::span<const PatchId> patches_;
    const std::vector<bool>& flip_;
    /// Those of faces that cannot be bounded on their surfaces, so that their patches must serve.
    std::vector<PatchId> unbounded_;
    std::vector<std::uint32_t> faceOf_;        ///< in the order of `patches_`
    std::vector<const TrueSurface*> surfaces_; ///< likewise
    std::vector<bool> untrimmed_;              ///< for each face, whether its patches are its surface
    std::vector<double> reaches_;
    std::set<EdgeId> seams_;
    std::unordered_map<EdgeId, Coedge> coedges_; ///< of something that runs the way the topology's edge does
    Body body_;
};

} // namespace

Body bodyOf(const Model& model, const Topology& topology, std::span<const PatchId> patches,
            const std::vector<bool>& flip) {
    return BodyBuilder(model, topology, patches, flip).run(false);
}

Body seamlessBodyOf(const Model& model, const Topology& topology) {
    return BodyBuilder(model, topology, allPatchesOf(model), std::vector<bool>(model.size())).run(true);
}

} // namespace loftsman
