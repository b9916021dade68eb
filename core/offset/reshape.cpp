#include "core/offset/reshape.hpp"

#include "core/offset/junction.hpp"
#include "core/region/geometry.hpp"

namespace loftsman {
namespace {

/// In widths of a face that is taken away: its neighbours cross within this, or they are not to be joined.
constexpr double mostJoiningWidths = 12;
constexpr int mostSqueezings = 12;

/// A path whose points have been moved.
class MappedPath : public Path {
public:
    MappedPath(const EdgePath& path, std::function<Vec3(const Vec3&)> map, double step)
        : path_(path.path()), map_(std::move(map)), step_(step) {}
    [[nodiscard]] PathPoint at(double t) const override {
        const PathPoint on = path_->at(t);
        const double share = step_ / std::max(length(on.tangent), 1e-300);
        return {map_(on.point),
                (map_(on.point + share * on.tangent) - map_(on.point - share * on.tangent)) / (2 * share)};
    }
    [[nodiscard]] std::vector<double> knots(double from, double to) const override {
        return path_->knots(from, to);
    }

private:
    std::shared_ptr<const Path> path_;
    std::function<Vec3(const Vec3&)> map_;
    double step_;
};

/// Works on coedges: 2 e is edge e with its left-hand face, and 2 e + 1 the same backwards with the other.
class Reshaper {
public:
    Reshaper(const Brep& old, const FaceChanges& changes, Stage stage)
        : old_(old), changes_(changes), stage_(stage), brep_(old), dead_(old.edges.size()),
          replaces_(old.edges.size(), none), guides_(old.edges.size()) {
        for (const auto& [id, change] : changes) {
            BrepFace& face = brep_.faces[id];
            face.changed = true;
            face.gone = !change.surface;
            if (!change.surface)
                continue;
            face.surface = change.surface;
            face.reversed = change.reversed;
            face.extended = change.surface->as<OffsetOf>() != nullptr ? change.surface : nullptr;
        }
        linkCoedges();
        const std::vector<std::vector<std::uint32_t>> edgesOf = old.edgesByFace();
        for (const auto& [id, change] : changes) {
            if (!change.surface)
                joinAcross(id, edgesOf[id]);
        }
        for (std::uint32_t id = 0; id < dead_.size(); ++id)
            dead_[id] = dead_[id] || isGone(brep_.edges[id].faces[0]) || isGone(brep_.edges[id].faces[1]);
    }

    Reshaped run() {
        for (int round = 0; round < mostSqueezings; ++round) {
            const std::optional<Vec3> failure = findVertices();
            if (!squeeze()) {
                if (failure)
                    throw Misfit("the faces do not meet any more", *failure);
                return assemble();
            }
        }
        throw Misfit("the faces do not meet any more", old_.vertices[0].point);
    }

private:
    [[nodiscard]] bool isGone(std::uint32_t face) const { return face != none && brep_.faces[face].gone; }
    [[nodiscard]] std::uint32_t faceOf(std::uint32_t coedge) const {
        return brep_.edges[coedge / 2].faces[coedge % 2];
    }
    [[nodiscard]] std::uint32_t endOf(std::uint32_t coedge) const {
        return old_.edges[coedge / 2].vertices[1 - coedge % 2];
    }

    void linkCoedges() {
        std::multimap<std::array<std::uint32_t, 2>, std::uint32_t> leaving;
        for (std::uint32_t coedge = 0; coedge < 2 * old_.edges.size(); ++coedge)
            leaving.emplace(std::array{faceOf(coedge), endOf(coedge ^ 1U)}, coedge);
        for (std::uint32_t coedge = 0; coedge < 2 * old_.edges.size(); ++coedge) {
            const auto found = leaving.find({faceOf(coedge), endOf(coedge)});
            if (found == leaving.end())
                throw Misfit("the border of a face does not close", old_.vertices[endOf(coedge)].point);
            next_.push_back(found->second);
            leaving.erase(found);
        }
    }

    /// Whether the surfaces beyond two edges cross all along them.
    [[nodiscard]] bool crossAlong(const BrepEdge& a, const BrepEdge& b, FacePair beyond) const {
        return std::ranges::all_of(std::array{0.15, 0.4, 0.65, 0.9}, [&](double share) {
            const CurveFoot on = a.path.atShare(share);
            const std::optional<CrossingPoint> found = crossingNear(brep_, beyond, on.point, on.tangent);
            return found && length(found->convexWay()) > leastSharpAngle &&
                   std::abs(dot(normalize(found->convexWay()), on.tangent)) > std::sqrt(0.5) &&
                   distance(found->point,
                            between(moved(beyond[0], on.point), moved(beyond[1], on.point), 0.5)) <
                       mostJoiningWidths * (b.path.nearest(on.point).distance +
                                            distance(moved(beyond[0], on.point), moved(beyond[1], on.point)));
        });
    }

    /// Whether two edges of a face have come to lie on each other, between faces on one surface.
    [[nodiscard]] bool areOneSurface(const BrepEdge& a, const BrepEdge& b, std::uint32_t face) const {
        const Vec3 point = moved(a.across(face), a.path.atShare(0.5).point);
        const Foot foot = brep_.footOn(b.across(face), point);
        return distance(moved(b.across(face), b.path.nearest(point).point), point) <= 4 * old_.reach() &&
               angleBetween(foot.normal, brep_.footOn(a.across(face), point).normal) < leastSharpAngle;
    }

    /// A fillet or a chamfer gives way to the edge between the faces at its two long sides.
    void joinAcross(std::uint32_t face, std::vector<std::uint32_t> edges) {
        std::erase_if(edges, [&](std::uint32_t id) {
            return dead_[id] || brep_.edges[id].across(face) == none || isGone(brep_.edges[id].across(face));
        });
        std::ranges::sort(edges, std::greater(),
                          [&](std::uint32_t id) { return old_.edges[id].path.length(); });
        for (std::size_t k = 0; k < edges.size() * edges.size() && edges.size() <= 4; ++k) {
            const std::array ids{edges[k / edges.size()], edges[k % edges.size()]};
            const BrepEdge a = brep_.edges[ids[0]];
            const BrepEdge b = brep_.edges[ids[1]];
            if (a.across(face) == b.across(face) ||
                std::ranges::find_first_of(a.vertices, b.vertices) != a.vertices.end() ||
                !(crossAlong(a, b, {a.across(face), b.across(face)}) ||
                  (edges.size() == 2 && areOneSurface(a, b, face))))
                continue;
            const std::uint32_t kept = 2 * ids[0] + (a.faces[0] == face ? 0 : 1);
            const std::uint32_t lost = 2 * ids[1] + (b.faces[0] == face ? 1 : 0);
            brep_.edges[ids[0]].faces[kept % 2] = b.across(face);
            next_[kept] = next_[lost];
            std::ranges::replace(next_, lost, kept);
            dead_[ids[1]] = true;
            replaces_[ids[0]] = face;
            guides_[ids[0]].reset();
            return;
        }
    }

    [[nodiscard]] Vec3 moved(std::uint32_t face, const Vec3& point) const {
        const auto found = changes_.find(face);
        return found != changes_.end() && found->second.map ? found->second.map(point) : point;
    }

    [[nodiscard]] std::function<Vec3(const Vec3&)> mapOf(std::uint32_t face) const {
        const auto found = changes_.find(face);
        return found != changes_.end() && found->second.map ? found->second.map
                                                            : [](const Vec3& point) { return point; };
    }

    [[nodiscard]] bool isMoved(std::uint32_t edge) const {
        return replaces_[edge] != none ||
               std::ranges::any_of(brep_.edges[edge].faces,
                                   [&](std::uint32_t face) { return changes_.contains(face); });
    }

    /// What is known of where an edge goes.
    struct Guide {
        EdgePath path;      ///< extended, and with the edge's own parameters
        bool exact = false; ///< it is the edge, and not just near it
    };

    const Guide& guideOf(std::uint32_t id) {
        if (guides_[id])
            return *guides_[id];
        stage_.report(static_cast<double>(guided_++), 2.0 * static_cast<double>(guides_.size()));
        const BrepEdge& edge = old_.edges[id];
        const EdgePath whole = extendedPath(old_, edge, Vec2(old_.overhang));
        const bool smooth =
            replaces_[id] == none && std::ranges::all_of(std::array{0.1, 0.5, 0.9}, [&](double share) {
                return std::abs(old_.angleAt(edge, edge.path.atShare(share).t)) < leastSharpAngle;
            });
        if (replaces_[id] != none) {
            const FacePair faces = brep_.edges[id].faces;
            const std::uint32_t own = edge.faces[faces[0] == edge.faces[0] ? 0 : 1];
            const Vec3 point = moved(own, edge.path.atShare(0.5).point);

            if (angleBetween(brep_.footOn(faces[0], point).normal, brep_.footOn(faces[1], point).normal) <
                leastSharpAngle)
                return guides_[id].emplace(Guide{
                    {std::make_shared<MappedPath>(whole, mapOf(own), old_.reach()), whole.from(), whole.to()},
                    true});
        }
        if (!isMoved(id) || !smooth)
            return guides_[id].emplace(Guide{whole, !isMoved(id)});
        // It goes with one of its faces, or with both.

        const std::array maps{mapOf(edge.faces[0] != none ? edge.faces[0] : edge.faces[1]),
                              mapOf(edge.faces[1] != none ? edge.faces[1] : edge.faces[0])};
        for (const double weight : {0.5, 0.0, 1.0}) {
            const auto map = [=](const Vec3& point) {
                return between(maps[0](point), maps[1](point), weight);
            };
            const auto isOnBoth = [&](double share) {
                const Vec3 before = edge.path.atShare(share).point;
                return std::ranges::all_of(edge.faces, [&](std::uint32_t face) {
                    return face == none ||
                           std::abs(brep_.heightOver(face, map(before))) <=
                               std::abs(old_.heightOver(face, before)) + 4 * old_.reach() +
                                   leastSharpAngle * leastSharpAngle * distance(map(before), before);
                });
            };
            if (std::ranges::all_of(std::array{0.1, 0.5, 0.9}, isOnBoth))
                return guides_[id].emplace(
                    Guide{{std::make_shared<MappedPath>(whole, map, old_.reach()), whole.from(), whole.to()},
                          true});
        }
        throw Misfit("faces that are tangent would come apart", edge.path.atShare(0.5).point);
    }

    /// About where a point of an edge goes.
    [[nodiscard]] Vec3 shifted(std::uint32_t id, const CurveFoot& on, const Vec3& inside) const {
        const FacePair faces = brep_.edges[id].faces;
        if (faces[0] == none || faces[1] == none)
            return moved(std::ranges::min(faces), on.point);
        const Vec3 near = between(moved(faces[0], inside), moved(faces[1], inside), 0.5);
        const std::optional<CrossingPoint> found = crossingNear(brep_, faces, near, on.tangent);
        return on.point + (found && distance(found->point, near) < old_.overhang ? found->point : near) -
               inside;
    }

    Spoke spokeOf(std::uint32_t coedge) {
        constexpr double inset = 0.03; // a vertex may be the tip of a cone, which has no normal
        const std::uint32_t id = coedge / 2;
        const EdgePath& path = old_.edges[id].path;
        const bool forwards = coedge % 2 == 0;
        const CurveFoot end = path.atShare(forwards ? 1 : 0);
        const Guide& guide = guideOf(id);
        const bool tangent =
            replaces_[id] == none && std::abs(old_.angleAt(old_.edges[id], end.t)) < leastSharpAngle;
        return {faceOf(coedge),
                guide.exact ? guide.path.pointAt(end.t)
                            : shifted(id, end, path.atShare(forwards ? 1 - inset : inset).point),
                forwards ? end.tangent : -end.tangent, tangent && guide.exact ? &guide.path : nullptr};
    }

    /// Gives each coedge that is alive the vertex that it comes to. Returns a place at which that fails.
    std::optional<Vec3> findVertices() {
        brep_.vertices = old_.vertices;
        links_.clear();
        ends_.assign(next_.size(), none);
        starts_.assign(next_.size(), std::nullopt);
        std::vector<bool> done(next_.size());
        std::optional<Vec3> failure;
        for (std::uint32_t first = 0; first < next_.size(); ++first) {
            std::vector<std::uint32_t> round;
            bool touched = false;
            for (std::uint32_t coedge = first; !dead_[first / 2] && !done[coedge]; coedge ^= 1U) {
                done[coedge] = true;
                round.push_back(coedge);
                touched = touched || isMoved(coedge / 2);
                for (coedge = next_[coedge]; dead_[coedge / 2]; coedge = next_[coedge])
                    touched = true;
            }
            for (const std::uint32_t coedge : round)
                ends_[coedge] = touched ? none : endOf(coedge);
            if (touched && !addJunction(round))
                failure = failure.value_or(old_.vertices[endOf(first)].point);
        }
        return failure;
    }

    bool addJunction(std::span<const std::uint32_t> coedges) {
        std::vector<Spoke> spokes;
        for (const std::uint32_t coedge : coedges)
            starts_[coedge] = spokes.emplace_back(spokeOf(coedge)).end;
        const std::optional<Junction> found = junctionOf(brep_, spokes);
        if (!found)
            return false;
        std::vector<std::uint32_t> numbers;
        for (const Vec3& point : found->vertices) {
            const auto same = std::ranges::find_if(coedges, [&](std::uint32_t coedge) {
                return distance(old_.vertices[endOf(coedge)].point, point) <= old_.reach();
            });
            numbers.push_back(same != coedges.end() ? endOf(*same) : brep_.addVertex(point));
        }
        for (std::size_t k = 0; k < coedges.size(); ++k)
            ends_[coedges[k]] = numbers[found->ends[k]];
        for (const Junction::Link& link : found->links)
            links_.push_back({{}, {numbers[link.vertices[0]], numbers[link.vertices[1]]}, link.faces});
        return true;
    }

    [[nodiscard]] bool staysAsItIs(std::uint32_t id) const {
        return !isMoved(id) && ends_[2 * id] == endOf(2 * id) && ends_[2 * id + 1] == endOf(2 * id + 1);
    }

    /// The parameters of an edge's guide at which it starts and ends now.
    Vec2 rangeOf(std::uint32_t id) {
        const EdgePath& own = old_.edges[id].path;
        const Guide& guide = guideOf(id);
        Vec2 range(own.from(), own.to());
        if (old_.edges[id].vertices[0] == old_.edges[id].vertices[1] && ends_[2 * id] == ends_[2 * id + 1])
            return range;
        for (int end = 0; end < 2; ++end) {
            const std::uint32_t coedge = 2 * id + (end == 0 ? 1 : 0);
            if (starts_[coedge])
                range[end] = guide.path
                                 .nearest(brep_.vertices[ends_[coedge]].point - *starts_[coedge] +
                                          guide.path.pointAt(range[end]))
                                 .t;
        }
        return range;
    }

    /// Kills the edges whose ends have passed each other. Returns whether there were any.
    bool squeeze() {
        std::vector<bool> squeezed(dead_.size());
        bool any = false;
        for (std::uint32_t id = 0; id < dead_.size(); ++id) {
            if (dead_[id] || ends_[2 * id] == none || ends_[2 * id + 1] == none || staysAsItIs(id))
                continue;
            const Vec2 range = rangeOf(id);
            const EdgePath& path = guideOf(id).path;
            if (path.lengthTo(range.y) - path.lengthTo(range.x) <= 2 * old_.reach())
                dead_[id] = squeezed[id] = any = true;
        }
        // A face that has lost its ends has no width left.
        const std::vector<std::vector<std::uint32_t>> edgesOf = brep_.edgesByFace();
        for (std::uint32_t face = 0; face < edgesOf.size() && any; ++face) {
            std::vector<std::uint32_t> alive = edgesOf[face];
            std::erase_if(alive, [&](std::uint32_t id) { return dead_[id]; });
            if (isGone(face) || alive.size() > 2 ||
                std::ranges::any_of(alive,
                                    [&](std::uint32_t id) {
                                        return old_.edges[id].vertices[0] == old_.edges[id].vertices[1];
                                    }) ||
                std::ranges::none_of(edgesOf[face], [&](std::uint32_t id) { return squeezed[id]; }))
                continue;
            brep_.faces[face].gone = true;
            joinAcross(face, alive);
            for (const std::uint32_t id : alive)
                dead_[id] = dead_[id] || std::ranges::count(brep_.edges[id].faces, face) > 0;
        }
        return any;
    }

    /// `sense` is that of the edge, or 0 if only its ends are known.
    [[nodiscard]] EdgePath crossingOf(const BrepEdge& edge, double sense, double size) const {
        const std::array ends{brep_.vertices[edge.vertices[0]].point, brep_.vertices[edge.vertices[1]].point};
        size = std::max(size, distance(ends[0], ends[1]));
        std::vector<CrossingBranch> branches;
        if (std::ranges::count(edge.faces, none) == 0)
            branches = branchesAt(brep_, edge.faces, ends[0], size / 4, 0);
        std::ranges::sort(branches, {}, [&](const CrossingBranch& each) {
            return angleBetween(each.ahead.point - ends[0], ends[1] - ends[0]);
        });
        for (const CrossingBranch& branch : branches) {
            if (sense * branch.sense < 0)
                continue;
            FollowedCrossing found = followCrossing(
                brep_, edge.faces, branch,
                {.scale = size / 4, .goals = {ends[1]}, .length = 4 * size + 8 * old_.overhang});
            if (found.goal == 0)
                return std::move(found.path);
        }
        // Between two faces on one surface, any line will do.
        const Vec3 middle = between(ends[0], ends[1], 0.5);
        const std::uint32_t face = std::ranges::min(edge.faces);
        const auto onFace = [surface = brep_.surfaceOf(face)](const Vec3& point) {
            return surface->nearest(point, 0).on.point;
        };
        if (sense != 0 || (edge.across(face) != none &&
                           std::abs(brep_.heightOver(edge.across(face), onFace(middle))) > 4 * old_.reach()))
            throw Misfit("two faces do not meet any more", middle);
        return {
            std::make_shared<MappedPath>(EdgePath(linePath(ends[0], ends[1]), 0, 1), onFace, old_.reach()), 0,
            1};
    }

    BrepEdge movedEdge(std::uint32_t id) {
        const BrepEdge& before = old_.edges[id];
        BrepEdge edge{{}, {ends_[2 * id + 1], ends_[2 * id]}, brep_.edges[id].faces};
        edge.smoothDegrees = replaces_[id] == none ? before.smoothDegrees : 0;
        const Vec2 range = rangeOf(id);
        if (const Guide& guide = guideOf(id); guide.exact) {
            edge.path = {guide.path.path(), range.x, range.y};
            if (brep_.gapOf(edge) > old_.gapOf(before) + 16 * old_.reach())
                throw Misfit("an edge cannot be carried on so far", edge.path.atShare(0.5).point);
            return edge;
        }
        const CurveFoot middle = before.path.atShare(0.5);
        const std::optional<CrossingPoint> on =
            replaces_[id] != none ? crossingNear(brep_, edge.faces, middle.point, middle.tangent)
                                  : std::nullopt;
        edge.path =
            crossingOf(edge, on ? dot(on->convexWay(), middle.tangent) : old_.angleAt(before, middle.t),
                       before.path.length());
        return edge;
    }

    Reshaped assemble() {
        std::vector<BrepEdge> edges;
        std::vector<std::uint32_t> replaces;
        const auto markChanged = [&](FacePair faces) {
            for (const std::uint32_t face : faces) {
                if (face != none)
                    brep_.faces[face].changed = true;
            }
        };
        for (std::uint32_t id = 0; id < dead_.size(); ++id) {
            if (dead_[id] || !staysAsItIs(id))
                markChanged(brep_.edges[id].faces);
            if (dead_[id])
                continue;
            stage_.part(0.5, 1).report(id, static_cast<double>(dead_.size()));
            edges.push_back(staysAsItIs(id) ? old_.edges[id] : movedEdge(id));
            replaces.push_back(replaces_[id]);
        }
        for (BrepEdge& link : links_) {
            if (link.faces[0] == link.faces[1])
                continue;
            link.path = crossingOf(link, 0, 0);
            edges.push_back(std::move(link));
        }
        replaces.resize(edges.size(), none);
        brep_.edges = std::move(edges);
        const std::array lists{old_.edgesByFace(), brep_.edgesByFace()};
        for (std::size_t face = 0; face < brep_.faces.size(); ++face) {
            // A ball or a ring that has lost its holes is whole again.
            const SurfaceKind kind = brep_.faces[face].surface->kind();
            const bool whole =
                (kind == SurfaceKind::Sphere || kind == SurfaceKind::Torus) &&
                std::ranges::all_of(lists[0][face],
                                    [&](std::uint32_t id) {
                                        const auto found = changes_.find(
                                            old_.edges[id].across(static_cast<std::uint32_t>(face)));
                                        return found != changes_.end() && !found->second.surface;
                                    }) &&
                brep_.edges.empty();
            brep_.faces[face].gone =
                brep_.faces[face].gone || (lists[1][face].empty() && !lists[0][face].empty() && !whole);
        }
        return {std::move(brep_), std::move(replaces)};
    }

    const Brep& old_;
    const FaceChanges& changes_;
    Stage stage_;
    Brep brep_;
    std::vector<std::uint32_t> next_; ///< the coedge after each, round its face
    std::vector<bool> dead_;
    std::vector<std::uint32_t> replaces_;
    std::vector<std::optional<Guide>> guides_;
    std::size_t guided_ = 0;                  ///< how many have been made
    std::vector<std::uint32_t> ends_;         ///< the vertex that each coedge comes to
    std::vector<std::optional<Vec3>> starts_; ///< where the search for that began, if it has moved
    std::vector<BrepEdge> links_;
};

} // namespace

Reshaped reshaped(const Brep& old, const FaceChanges& changes, Stage stage) {
    return Reshaper(old, changes, stage).run();
}

} // namespace loftsman
