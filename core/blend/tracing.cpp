#include "core/blend/tracing.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/halts.hpp"

#include <map>

namespace loftsman {
namespace {

/// A border that has led nowhere so often will not close.
constexpr int mostDeadEnds = 40;
constexpr int mostWastedDeadEnds = 100;
/// Of a strip's width: how far a crossing is followed beyond it, so that it surely crosses its wires.
constexpr double overshootShare = 0.05;
/// A crossing that goes back the way that the last one came is that one again.
constexpr double leastReversalCosine = -0.98;

class BorderTracer {
public:
    BorderTracer(const BlendWeb& web, Stage stage) : web_(web), brep_(web.brep), stage_(stage) {}

    BlendBorders run(std::span<const BlendClash> clashes) {
        for (const Seed& seed : seedsOnTracks())
            traceFrom(seed.leg, seed.point);
        traceTwins();
        for (const BlendClash& clash : clashes)
            traceCrossing(clash.faces, clash.point, web_.strip(clash.faces[0]).sense);
        traceBuriedLoops();
        traceTwins();
        return {std::move(edges_), deadEnd_, std::move(lacking_)};
    }

private:
    /// A way on from a corner.
    struct Leg {
        FacePair faces;
        std::uint32_t track = none;
        std::optional<CrossingBranch> branch{};
        std::vector<std::uint32_t> wires{}; ///< that end at the corner if it is taken
    };
    struct Seed {
        Leg leg;
        Vec3 point;
        double room = 0;
    };
    /// A face that begins at a corner.
    struct Neighbour {
        std::uint32_t face;
        double sense; ///< that its crossing with the blend is likely to have
        std::vector<std::uint32_t> wires{};
    };

    [[nodiscard]] double reachAt(double gap) const { return 2 * brep_.reach() + gap; }

    const std::vector<Halt>& haltsOf(std::uint32_t track) {
        const auto [found, fresh] = onTracks_.try_emplace(track);
        if (fresh)
            found->second = haltsAlong(web_, web_.wires[track].path, web_.wires[track].faces, track);
        return found->second;
    }

    [[nodiscard]] bool isTrackOf(std::uint32_t wire, std::uint32_t face) const {
        return web_.wires[wire].kind == BlendWire::Track && web_.wires[wire].faces[0] == face;
    }

    /// The middles of the stretches of tracks that are on their faces and under no other blend, the longest
    /// first.
    std::vector<Seed> seedsOnTracks() {
        std::vector<Seed> seeds;
        for (const BlendStrip& strip : web_.strips) {
            for (const std::uint32_t id : web_.wiresOf[web_.faceOf(strip)]) {
                const BlendWire& track = web_.wires[id];
                if (!isTrackOf(id, web_.faceOf(strip)))
                    continue;
                const Vec2 range(std::max(track.own.x, track.path.from()),
                                 std::min(track.own.y, track.path.to()));
                std::vector<double> breaks{range.x};
                for (const Halt& halt : haltsOf(id))
                    breaks.push_back(std::clamp(halt.t, range.x, std::max(range.x, range.y)));
                breaks.push_back(range.y);
                for (std::size_t k = 1; k < breaks.size(); ++k) {
                    const double room = track.path.lengthTo(breaks[k]) - track.path.lengthTo(breaks[k - 1]);
                    const Vec3 point = track.path.pointAt(between(breaks[k - 1], breaks[k], 0.47));
                    const std::uint32_t face = track.faces[1];
                    if (room > 4 * reachAt(track.gap) &&
                        placeInFace(brep_, face, web_.edgesOf[face], brep_.footOn(face, point)).depth >
                            -brep_.reach() &&
                        web_.buryingFace(point, 1, track.faces) == none)
                        seeds.push_back({{track.faces, id}, point, room});
                }
            }
        }
        std::ranges::stable_sort(seeds, std::greater(), &Seed::room);
        return seeds;
    }

    [[nodiscard]] bool isTraced(FacePair faces, const Vec3& point, std::size_t apartFrom = none) const {
        return std::ranges::any_of(edges_, [&](const BorderEdge& edge) {
            return edge.faces == faces && static_cast<std::size_t>(&edge - edges_.data()) != apartFrom &&
                   edge.path.box().distanceTo(point) <= reachAt(0) &&
                   edge.path.nearest(point).distance <= reachAt(0);
        });
    }

    bool traceFrom(const Leg& leg, const Vec3& point) {
        if (isTraced(leg.faces, point))
            return true;
        if (wasted_ > mostWastedDeadEnds)
            return false;
        first_ = edges_.size();
        deadEnds_ = 0;
        farthest_ = {0, point};
        const std::size_t known = lacking_.size();
        if (travel(leg, {point})) {
            lacking_.resize(known);
            return true;
        }
        wasted_ += deadEnds_;
        deadEnd_ = deadEnd_.value_or(farthest_.second);
        return false;
    }

    void traceCrossing(FacePair faces, const Vec3& near, double sense) {
        const CrossingPoint at{near, {brep_.footOn(faces[0], near), brep_.footOn(faces[1], near)}};
        const std::optional<CrossingPoint> on =
            crossingNear(brep_, faces, near, unitOrZero(at.convexWay()), &at);
        for (const CrossingBranch& branch :
             on ? branchesAt(brep_, faces, on->point, web_.strip(faces[0]).width, 0)
                : std::vector<CrossingBranch>()) {
            if (branch.sense == sense && !branch.tangent)
                traceFrom({faces, none, branch}, on->point);
        }
    }

    /// Where two blends cross, the second may have no track left to start from.
    void traceTwins() {
        for (std::size_t k = 0; k < edges_.size(); ++k) {
            const FacePair faces{edges_[k].faces[1], edges_[k].faces[0]};
            if (web_.isStrip(faces[0]))
                traceCrossing(faces, edges_[k].path.atShare(0.5).point, edges_[k].sense);
        }
    }

    /// For each edge of the part, whether a border or a blend touches any edge that it hangs together with.
    [[nodiscard]] std::vector<bool> touchedEdges(std::uint32_t face, bool ownCounts) const {
        DisjointSets loops(brep_.vertices.size());
        for (const std::uint32_t id : web_.edgesOf[face])
            loops.unite(brep_.edges[id].vertices[0], brep_.edges[id].vertices[1]);
        std::vector<bool> touched(brep_.vertices.size());
        for (const std::uint32_t id : web_.edgesOf[face]) {
            const BlendWire& wire = web_.wires[id];
            if ((wire.dropped && ownCounts) || std::ranges::any_of(edges_, [&](const BorderEdge& edge) {
                    return std::ranges::count(edge.ends[0].wires, id) > 0;
                }))
                touched[loops.find(brep_.edges[id].vertices[0])] = true;
        }
        std::vector<bool> result(brep_.edges.size());
        for (const std::uint32_t id : web_.edgesOf[face])
            result[id] = touched[loops.find(brep_.edges[id].vertices[0])];
        return result;
    }

    /// A loop that is wholly under a blend crosses no track: a hole, or the far side of a narrow ring. The
    /// face beyond it may still cross the blend.
    void traceBuriedLoops() {
        for (std::uint32_t face = 0; !web_.isStrip(face) && face < web_.edgesOf.size(); ++face) {
            for (const std::uint32_t id : web_.wiresOf[face]) {
                const BlendWire& wire = web_.wires[id];
                const std::uint32_t beyond = wire.across(face);
                if (wire.dropped || beyond == none || wire.own.x >= wire.own.y ||
                    wire.kind == BlendWire::Loose)
                    continue;
                const double t =
                    std::clamp(between(wire.own.x, wire.own.y, 0.47), wire.path.from(), wire.path.to());
                const std::uint32_t over = web_.buryingFace(wire.path.pointAt(t), 0, {beyond, none});
                if (over == none || std::ranges::count(web_.strip(over).supports(), face) == 0)
                    continue;
                const auto isOfChain = [&](std::uint32_t each, std::uint32_t other) {
                    return web_.isStrip(each) && web_.isStrip(other)
                               ? web_.strip(each).chain == web_.strip(other).chain
                               : each == other;
                };
                const auto isTracedTo = [&](std::uint32_t other) {
                    return std::ranges::any_of(edges_, [&](const BorderEdge& edge) {
                        return isOfChain(edge.faces[0], over) &&
                               (other == none || isOfChain(edge.faces[1], other));
                    });
                };
                if (isTracedTo(beyond) ||
                    (wire.kind == BlendWire::Edge
                         ? touchedEdges(face, isTracedTo(none))[id]
                         : web_.shareVertex(web_.strip(over), web_.strip(beyond)) && isTracedTo(none)))
                    continue;
                traceAcross(over, beyond, wire.path.pointAt(t), web_.strip(over).supports()[0] == face);
            }
        }
    }

    /// From where a face crosses the section of a strip that is nearest to a point. The strip is there from
    /// its right-hand contact, or else from its left, up to that face.
    void traceAcross(std::uint32_t over, std::uint32_t face, const Vec3& point, bool fromRight) {
        const BlendStrip& strip = web_.strip(over);
        const BlendSection section = web_.sectionOf(strip, strip.fit.net->nearest(point, 0).uv.x);
        const EdgePath profile = pathOfProfile(profileOf(brep_, section, web_.shape.kind, strip.sense));
        std::vector<double> found = piercings(brep_, profile, face, profile.box(), strip.width / 8);
        std::erase_if(found, [&](double t) {
            return web_.isStrip(face) && !web_.placeOn(web_.strip(face), profile.pointAt(t), reachAt(0));
        });
        if (found.empty())
            return;

        const CurveFoot on = profile.at(fromRight ? found.front() : found.back());
        const double rise = dot(on.tangent, brep_.footOn(face, on.point).normal);
        traceCrossing({over, face}, on.point, (rise > 0) == fromRight ? 1 : -1);
    }

    /// The crossing that a leg begins, with the halts along it.
    std::pair<EdgePath, std::vector<Halt>> follow(const Leg& leg, const Vec3& start) {
        const BlendStrip& strip = web_.strip(leg.faces[0]);
        CrossingLimits limits{.scale = strip.width, .length = 8 * strip.box.diagonal()};
        std::vector<Halt> goals;
        std::vector<std::uint32_t> ending; // faces that may end a crossing of two blends
        for (const std::uint32_t face : leg.faces) {
            for (const std::uint32_t id : web_.wiresOf[face]) {
                for (const Halt& halt : isTrackOf(id, face) ? haltsOf(id) : std::vector<Halt>()) {
                    if (face == leg.faces[0] && halt.beyond == leg.faces[1])
                        goals.push_back(halt);
                    else if (halt.beyond != none && !web_.isStrip(halt.beyond) && web_.isStrip(leg.faces[1]))
                        ending.push_back(halt.beyond);
                }
            }
        }
        const std::vector<std::uint32_t> met = sortedUnique(ending);
        for (std::size_t k = 0; k < 4 && web_.isStrip(leg.faces[1]); ++k) {
            const std::uint32_t support = web_.strip(leg.faces[k / 2]).supports()[k % 2];
            for (const std::uint32_t id :
                 support != none ? web_.wiresOf[support] : std::vector<std::uint32_t>()) {
                if (const BlendWire& wire = web_.wires[id]; wire.kind == BlendWire::Edge &&
                                                            wire.across(support) != none &&
                                                            boxesMeet(wire.path.box(), strip.box))
                    ending.push_back(wire.across(support));
            }
        }
        if (edges_.size() == first_)
            goals.push_back({0, start});
        std::ranges::transform(goals, std::back_inserter(limits.goals), &Halt::point);
        limits.goesOn = [&](const Vec3& point) {
            return web_.placeOn(strip, point, overshootShare * strip.width).has_value();
        };
        FollowedCrossing found = followCrossing(brep_, leg.faces, *leg.branch, limits);
        std::vector<Halt> halts = haltsAlong(web_, found.path, leg.faces, none);
        for (const std::uint32_t face : sortedUnique(std::move(ending))) {
            if (std::ranges::count(strip.supports(), face) +
                    std::ranges::count(web_.strip(leg.faces[1]).supports(), face) >
                0)
                continue;
            for (const double t : piercings(brep_, found.path, face, strip.box, strip.width / 4)) {
                const Vec3 point = found.path.pointAt(t);
                const FacePlace place =
                    placeInFace(brep_, face, web_.edgesOf[face], brep_.footOn(face, point));
                // A face is seldom carried on over a smooth edge, as to the back of an earlier fillet.
                const bool likely = place.depth > -strip.setback && place.smooth == none;
                if (place.depth > 0 || containsSorted(met, face))
                    halts.push_back({t, point, 0, likely ? Halt::Likely : Halt::Unlikely, face, true});
            }
        }
        std::ranges::sort(halts, {}, &Halt::t);
        if (found.goal != none)
            endAt(halts, {found.path.to(), goals[found.goal].point,
                          goals[found.goal].gap +
                              distance(goals[found.goal].point, found.path.pointAt(found.path.to()))});
        return {std::move(found.path), std::move(halts)};
    }

    void endAt(std::vector<Halt>& halts, const Halt& end) const {
        while (!halts.empty() &&
               distance(halts.back().point, end.point) <= reachAt(end.gap + halts.back().gap))
            halts.pop_back();
        halts.push_back(end);
    }

    /// Those that are beyond the start and not beyond a certain one, each place once, in the order to try
    /// them.
    [[nodiscard]] std::vector<Halt> worthTrying(const std::vector<Halt>& all, const EdgePath& path,
                                                double from, const BorderCorner& start) const {
        std::vector<Halt> halts;
        const double begin = path.lengthTo(from);
        for (const Halt& halt : all) {
            const double along = path.lengthTo(halt.t);
            if (along - begin <=
                (&halt == &all.back() && halt.t == path.to() ? 0 : reachAt(std::max(start.gap, halt.gap))))
                continue;
            if (!halts.empty() &&
                along - path.lengthTo(halts.back().t) <= reachAt(std::max(halt.gap, halts.back().gap))) {
                Halt& same = halts.back();
                same.gap = std::max(same.gap, halt.gap) + distance(same.point, halt.point);
                same.urge = std::max(same.urge, halt.urge);
                if (halt.pierced)
                    std::tie(same.beyond, same.pierced) = std::pair(halt.beyond, true);
            } else if (!halts.empty() && halts.back().urge == Halt::Certain) {
                break;
            } else {
                halts.push_back(halt);
            }
        }
        std::ranges::stable_partition(halts, [](const Halt& halt) { return halt.urge != Halt::Unlikely; });
        return halts;
    }

    /// Whether the border closes from here on. If so, its edges have been added.
    bool travel(const Leg& leg, BorderCorner start) {
        constexpr std::size_t legEffort = 30;
        stage_.report(0.5);
        brep_.spend(legEffort);
        start.wires = leg.wires;
        EdgePath path;
        std::vector<Halt> halts;
        if (leg.track != none) {
            const BlendWire& track = web_.wires[leg.track];
            path = track.path;
            halts = haltsOf(leg.track);
            if (track.next != none)
                endAt(halts, {path.to(), path.pointAt(path.to()), track.gap});
        } else {
            std::tie(path, halts) = follow(leg, start.point);
        }
        const double from = leg.track != none ? path.nearest(start.point).t : path.from();
        for (const Halt& halt : worthTrying(halts, path, from, start)) {
            if (deadEnds_ > mostDeadEnds)
                return false;
            const BorderCorner corner{halt.point, halt.gap};
            edges_.push_back({EdgePath(path.path(), from, halt.t),
                              leg.faces,
                              {start, corner},
                              leg.branch ? leg.branch->sense : 0});
            if (closes())
                return true;
            if (edges_.size() - first_ > farthest_.first)
                farthest_ = {edges_.size() - first_, halt.point};
            if (!isTraced(leg.faces, edges_.back().path.atShare(0.5).point, edges_.size() - 1)) {
                for (const Leg& next : legsFrom(leg, halt, path.at(halt.t).tangent)) {
                    if (deadEnds_ <= mostDeadEnds && travel(next, corner))
                        return true;
                }
            }
            edges_.pop_back();
        }
        ++deadEnds_;
        return false;
    }

    /// The first edge of a border began at its seed, so it gives way to the last.
    bool closes() {
        const BorderEdge& first = edges_[first_];
        const BorderEdge& last = edges_.back();
        if (&first == &last)
            return last.sense != 0 && last.ends[0].point == last.ends[1].point;
        if (first.faces != last.faces ||
            distance(first.ends[1].point, last.ends[1].point) >
                reachAt(first.ends[1].gap + last.ends[1].gap) ||
            last.path.nearest(first.ends[0].point).distance > reachAt(0))
            return false;
        edges_.back().ends[1].point = first.ends[1].point;
        edges_.erase(edges_.begin() + static_cast<std::ptrdiff_t>(first_));
        return true;
    }

    /// The parameter at which a wire passes a halt.
    [[nodiscard]] std::optional<CurveFoot> passes(std::uint32_t id, const Halt& halt) const {
        const BlendWire& wire = web_.wires[id];
        const double reach = reachAt(halt.gap + wire.gap);
        if (wire.dropped || wire.path.box().distanceTo(halt.point) > reach)
            return std::nullopt;
        const CurveFoot foot = wire.path.nearest(halt.point);
        return foot.distance <= reach ? std::optional(foot) : std::nullopt;
    }

    /// The blend takes the place of the face at the buried end of an edge, so its crossing with the face
    /// beyond the edge is like the edge that those two have.
    [[nodiscard]] double senseBeyond(std::uint32_t id, std::uint32_t face, double t, double usual) const {
        if (web_.wires[id].kind != BlendWire::Edge ||
            std::abs(brep_.angleAt(brep_.edges[id], t)) < leastSharpAngle)
            return usual;
        const BrepEdge& edge = brep_.edges[id];
        const std::uint32_t vertex = edge.vertices[edge.faces[0] == face ? 1 : 0];
        for (const std::uint32_t other : web_.edgesAt[vertex]) {
            const double angle =
                other != id && std::ranges::count(brep_.edges[other].faces, edge.across(face)) > 0
                    ? angleAtVertex(brep_, brep_.edges[other], vertex)
                    : 0;
            if (std::abs(angle) > leastSharpAngle)
                return std::copysign(1.0, angle);
        }
        return usual;
    }

    /// The faces that begin at a halt: other blends first, and the one that the leg had last.
    [[nodiscard]] std::vector<Neighbour> neighboursAt(const Leg& leg, const Halt& halt,
                                                      const Vec3& heading) const {
        const double own = web_.strip(leg.faces[0]).sense;
        std::vector<Neighbour> found{{leg.faces[1], leg.branch ? leg.branch->sense : own}};
        const auto offer = [&](Neighbour next) {
            if (next.face != none && std::ranges::count(found, next.face, &Neighbour::face) == 0)
                found.push_back(std::move(next));
        };
        if (halt.pierced)
            offer({halt.beyond, own});
        // Several blends may be pierced at one point, as at the top of a pyramid.
        for (const BlendStrip& other :
             halt.pierced ? std::span(web_.strips) : std::span<const BlendStrip>()) {
            if (web_.faceOf(other) != leg.faces[0] && other.box.distanceTo(halt.point) == 0 &&
                std::abs(brep_.heightOver(web_.faceOf(other), halt.point)) <= reachAt(halt.gap) &&
                web_.placeOn(other, halt.point, reachAt(halt.gap)))
                offer({web_.faceOf(other), own});
        }
        for (std::size_t k = 0; k < found.size(); ++k) {
            std::vector<std::tuple<double, std::uint32_t, double>> crossed;
            for (const std::uint32_t id : web_.wiresOf[found[k].face]) {
                const std::optional<CurveFoot> foot = passes(id, halt);
                if (foot && web_.wires[id].across(found[k].face) != leg.faces[0] &&
                    (web_.wires[id].vertices[0] == none ||
                     mayArrive(web_, web_.wires[id], found[k].face, foot->t)))
                    crossed.emplace_back(std::abs(dot(foot->tangent, heading)), id, foot->t);
            }
            std::ranges::sort(crossed);
            for (const auto& [cosine, id, t] : crossed) {
                Neighbour next{web_.wires[id].across(found[k].face),
                               senseBeyond(id, found[k].face, t, found[k].sense), found[k].wires};
                next.wires.push_back(id);
                offer(std::move(next));
            }
        }
        std::ranges::rotate(found, found.begin() + 1);
        std::stable_partition(found.begin(), found.end() - 1,
                              [&](const Neighbour& each) { return web_.isStrip(each.face); });
        return found;
    }

    /// The first track from this one on that has some length.
    [[nodiscard]] std::uint32_t usableTrack(std::uint32_t id) const {
        for (std::size_t round = 0; id != none && round < web_.wires.size();
             ++round, id = web_.wires[id].next) {
            if (web_.wires[id].path.length() > brep_.reach())
                return id;
        }
        return none;
    }

    std::vector<Leg> legsFrom(const Leg& leg, const Halt& halt, const Vec3& heading) {
        std::vector<Leg> legs;
        const std::vector<Neighbour> rights = neighboursAt(leg, halt, heading);
        std::vector<std::uint32_t> lefts;
        for (const std::uint32_t id : web_.wiresOf[leg.faces[0]]) {
            if (web_.wires[id].kind == BlendWire::Joint && passes(id, halt))
                lefts.push_back(web_.wires[id].across(leg.faces[0]));
        }
        lefts.push_back(leg.faces[0]);
        for (const std::uint32_t left : lefts) {
            for (const std::uint32_t id : web_.wiresOf[left]) {
                const BlendWire& track = web_.wires[id];
                const std::optional<CurveFoot> foot =
                    isTrackOf(id, left) && (leg.track == none || leg.track == id) ? passes(id, halt)
                                                                                  : std::nullopt;
                const bool atEnd =
                    foot && track.path.length() - track.path.lengthTo(foot->t) <= reachAt(halt.gap);
                const std::uint32_t next = !foot ? none : (atEnd ? usableTrack(track.next) : id);
                const auto beside = std::ranges::find(rights, track.faces[1], &Neighbour::face);
                if (next == none || next == leg.track || std::ranges::count(legs, next, &Leg::track) > 0)
                    continue;
                if (beside == rights.end() && !web_.isStrip(leg.faces[1])) {
                    lacking_.push_back({{leg.faces[1], track.faces[1]}, halt.point});
                    continue;
                }
                legs.push_back({web_.wires[next].faces, next});
                if (beside != rights.end())
                    legs.back().wires = beside->wires;
                const std::uint32_t support = web_.wires[next].faces[1];
                for (const std::uint32_t wire : web_.wiresOf[leg.faces[1]]) {
                    const BlendWire& edge = web_.wires[wire];
                    const bool leads =
                        edge.across(leg.faces[1]) == support || (atEnd && edge.kind == BlendWire::Edge);
                    const std::optional<CurveFoot> on = leads ? passes(wire, halt) : std::nullopt;
                    if (on && mayArrive(web_, edge, leg.faces[1], on->t))
                        legs.back().wires.push_back(wire);
                }
            }
        }
        std::vector<Leg> doubtful; // buried, or very short
        for (const std::uint32_t left : lefts) {
            for (const Neighbour& right : rights) {
                if (FacePair{left, right.face} != leg.faces && right.face != left &&
                    std::ranges::count(web_.strip(left).supports(), right.face) == 0)
                    addBranches({{left, right.face}, none, {}, right.wires}, right.sense,
                                leg.branch ? leg.branch->sense : 0, halt, heading, legs, doubtful);
            }
        }
        std::ranges::move(doubtful, std::back_inserter(legs));
        return legs;
    }

    /// `last` is the sense of the crossing before, or 0 after a track.
    void addBranches(Leg leg, double sense, double last, const Halt& halt, const Vec3& heading,
                     std::vector<Leg>& legs, std::vector<Leg>& doubtful) const {
        double scale = web_.strip(leg.faces[0]).width;
        for (const std::uint32_t face : leg.faces) {
            if (web_.isStrip(face) && web_.strip(face).fit.net) {
                const Foot foot = web_.strip(face).fit.net->nearest(halt.point, brep_.reach());
                scale = std::min(scale, length(foot.on.dv));
            }
        }
        std::vector<CrossingBranch> branches = branchesAt(brep_, leg.faces, halt.point, scale, halt.gap);
        std::ranges::stable_partition(branches,
                                      [&](const CrossingBranch& each) { return each.sense == sense; });
        for (const CrossingBranch& branch : branches) {
            const Vec3& ahead = branch.ahead.point;
            const auto isOnBoth = [&](const Vec3& point) {
                const double margin = std::max(3 * brep_.precision, distance(point, halt.point) / 50);
                return std::ranges::all_of(leg.faces, [&](std::uint32_t face) {
                    return !web_.isStrip(face) || web_.placeOn(web_.strip(face), point, margin);
                });
            };
            const Vec3 way = unitOrZero(ahead - halt.point);
            if (dot(way, heading) < (branch.sense == -last ? leastReversalCosine : -1 + 1e-6))
                continue;
            leg.branch = branch;
            if (isOnBoth(ahead))
                (web_.buryingFace(ahead, 1, leg.faces) == none ? legs : doubtful).push_back(leg);
            else if (!branch.tangent && isOnBoth(halt.point + 2 * brep_.reach() * way))
                doubtful.push_back(leg);
        }
    }

    const BlendWeb& web_;
    const Brep& brep_;
    Stage stage_;
    std::map<std::uint32_t, std::vector<Halt>> onTracks_;
    std::vector<BorderEdge> edges_;
    std::size_t first_ = 0; ///< of the border that is being traced
    int deadEnds_ = 0;
    int wasted_ = 0; ///< those of all borders that did not close
    std::pair<std::size_t, Vec3> farthest_;
    std::optional<Vec3> deadEnd_;
    std::vector<BlendClash> lacking_;
};

} // namespace

BlendBorders traceBorders(const BlendWeb& web, std::span<const BlendClash> clashes, Stage stage) {
    return BorderTracer(web, stage).run(clashes);
}

} // namespace loftsman
