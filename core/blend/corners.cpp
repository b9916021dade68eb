#include "core/blend/corners.hpp"

#include <map>
#include <numeric>

namespace loftsman {
namespace {

/// A ball rolls round a blend of its own sense only if its radius is below this share of that one's.
constexpr double mostRollingShare = 0.7;
/// As its radius changes, a turn may swing far from the way between its ends.
constexpr std::size_t fewestTurnSections = 9;

/// A place on the track that comes to an end, or on the one that leaves it.
struct TrackCut {
    std::uint32_t face = none; ///< of the strip
    double u = 0;
    Vec3 point{0};
};

class CornerMaker {
public:
    CornerMaker(BlendWeb& web, std::vector<const BlendEnd*> ends)
        : web_(web), brep_(web.brep), vertex_(ends[0]->vertex) {
        for (const BlendEnd* end : ends)
            arms_.push_back({end, web.strip(end->faces[0]).sense});
    }

    void run() {
        for (Arm& arm : arms_)
            findNext(arm);
        const auto concave = std::ranges::count(arms_, -1.0, &Arm::sense);
        const bool mixed = concave > 0 && concave < std::ssize(arms_);
        if (arms_.size() == 2 && mixed)
            joinTwo();
        if (arms_.size() == 2 || !orderRound())
            return;
        if (web_.shape.kind == BlendShape::Flat) {
            addFacet(false);
        } else if (mixed && arms_.size() == 3) {
            std::ranges::rotate(arms_, std::ranges::find(arms_, concave == 1 ? -1.0 : 1.0, &Arm::sense));
            addTurn(arms_[0], &arms_[1], &arms_[2]);
        } else if (!mixed && !addBall() && arms_.size() == 3) {
            std::ranges::rotate(arms_, std::ranges::max_element(arms_, {}, [&](const Arm& arm) {
                                    return radiusOf(sectionAt(arm, arm.coming));
                                }));
            addTurn(arms_[0], &arms_[1], &arms_[2]);
        }
    }

private:
    /// One of the blends that end here.
    struct Arm {
        const BlendEnd* end;
        double sense;
        TrackCut coming{}, leaving{};
        const BlendEnd* next = nullptr; ///< whose leaving track its coming one crosses
    };

    [[nodiscard]] std::uint32_t trackOf(const Arm& arm, std::uint32_t face, bool coming) const {
        return web_.strip(face).tracks[coming ? arm.end->end : 1 - arm.end->end];
    }
    [[nodiscard]] TrackCut cutOn(const Arm& arm, std::uint32_t face, bool coming, double t) const {
        return {face, std::abs(t), web_.wires[trackOf(arm, face, coming)].path.pointAt(t)};
    }
    [[nodiscard]] double away(const TrackCut& cut) const {
        return cut.face == none ? infinity : distance(cut.point, brep_.vertices[vertex_].point);
    }
    /// Whether a cut is nearer to this end of its blend than to the other.
    [[nodiscard]] bool isOfThisEnd(const Arm& arm, const TrackCut& cut) const {
        const BlendStrip& strip = web_.strip(cut.face);
        const BlendChain& chain = web_.chains[strip.chain];
        return chain.ends[0] != chain.ends[1] ||
               (web_.sectionOf(strip, cut.u).guide.along > chain.length() / 2) == (arm.end->end == 1);
    }

    void findNext(Arm& arm) {
        Arm* best = nullptr;
        TrackCut theirs;
        for (Arm& other : arms_) {
            for (std::size_t k = 0; &other != &arm && k < arm.end->faces.size() * other.end->faces.size();
                 ++k) {
                const FacePair faces{arm.end->faces[k / other.end->faces.size()],
                                     other.end->faces[k % other.end->faces.size()]};
                const BlendWire& own = web_.wires[trackOf(arm, faces[0], true)];
                const BlendWire& crossed = web_.wires[trackOf(other, faces[1], false)];
                if (own.faces[1] != crossed.faces[1] || faces[0] == faces[1])
                    continue;
                for (const Vec2 ts : own.path.crossings(crossed.path, brep_.reach())) {
                    const TrackCut cut = cutOn(arm, faces[0], true, ts.x);
                    if (away(cut) < away(arm.coming) && isOfThisEnd(arm, cut)) {
                        arm.coming = cut;
                        theirs = cutOn(other, faces[1], false, ts.y);
                        best = &other;
                    }
                }
            }
        }
        if (best != nullptr) {
            arm.next = best->end;
            best->leaving = theirs;
        }
    }

    /// Puts each arm before its next. Returns whether they make one ring.
    bool orderRound() {
        for (auto arm = arms_.begin(); arm + 1 != arms_.end(); ++arm) {
            const auto next = std::ranges::find(arm + 1, arms_.end(), arm->next, &Arm::end);
            if (next == arms_.end())
                return false;
            std::iter_swap(arm + 1, next);
        }
        return arms_.back().next == arms_[0].end;
    }

    /// With its right-hand contact on the coming track.
    [[nodiscard]] BlendSection sectionAt(const Arm& arm, const TrackCut& cut) const {
        BlendSection section = web_.sectionOf(web_.strip(cut.face), cut.u);
        if (arm.end->end == 0) {
            std::swap(section.faces[0], section.faces[1]);
            std::swap(section.feet[0], section.feet[1]);
            std::swap(section.cliffs[0], section.cliffs[1]);
        }
        section.guide.point = brep_.vertices[vertex_].point;
        return section;
    }

    /// Cuts both tracks at the section of one cut.
    void cutSquarely(Arm& arm, bool byComing) const {
        TrackCut& other = byComing ? arm.leaving : arm.coming;
        other = byComing ? arm.coming : arm.leaving;
        other.point = sectionAt(arm, other).contact(byComing ? 0 : 1);
    }

    /// Drops what is beyond the cuts.
    void cutOff(const Arm& arm) {
        const std::size_t end = arm.end->end;
        std::array<bool, 2> reached{};
        for (const std::uint32_t face : arm.end->faces) {
            BlendStrip& strip = web_.strip(face);
            const bool wasReached = reached[0] || reached[1];
            for (const bool coming : {false, true}) {
                const TrackCut& cut = coming ? arm.coming : arm.leaving;
                BlendWire& track = web_.wires[trackOf(arm, face, coming)];
                if (cut.face == face)
                    cutTrack(track, coming, (coming == (end == 1) ? 1 : -1) * cut.u);
                reached[coming ? 1 : 0] = reached[coming ? 1 : 0] || cut.face == face;
                track.dropped = track.dropped || !reached[coming ? 1 : 0];
            }
            if (wasReached)
                continue;
            if (strip.joints[end] != none)
                web_.wires[strip.joints[end]].dropped = true;
            strip.dropped = strip.dropped || !(reached[0] || reached[1]);
            const double u = reached[0] && reached[1] ? (end == 1 ? std::max(arm.coming.u, arm.leaving.u)
                                                                  : std::min(arm.coming.u, arm.leaving.u))
                                                      : (reached[1] ? arm.coming.u : arm.leaving.u);
            strip.range[static_cast<int>(end)] = strip.own[static_cast<int>(end)] = u;
        }
    }

    void cutTrack(BlendWire& track, bool coming, double t) const {
        Vec2 range(track.path.from(), track.path.to());
        range[coming ? 1 : 0] = track.own[coming ? 1 : 0] = t;
        if (track.dropped || range.x > range.y + brep_.reach())
            throw Misfit("the corners at the ends of an edge would overlap", track.path.pointAt(t));
        track.path = EdgePath(track.path.path(), std::min(range.x, range.y), range.y);
    }

    void link(std::uint32_t track, std::uint32_t next) { web_.wires[track].next = next; }
    [[nodiscard]] std::uint32_t comingOf(const Arm& arm) const { return trackOf(arm, arm.coming.face, true); }
    [[nodiscard]] std::uint32_t leavingOf(const Arm& arm) const {
        return trackOf(arm, arm.leaving.face, false);
    }

    void cutAndLinkAll() {
        for (std::size_t k = 0; k < arms_.size(); ++k) {
            cutOff(arms_[k]);
            link(comingOf(arms_[k]), leavingOf(arms_[(k + 1) % arms_.size()]));
        }
    }

    /// A face that its wires bound.
    std::uint32_t addPlainCorner(const Analytic& surface, bool reversed, double size) {
        std::vector<std::uint32_t> roles;
        roles.reserve(arms_.size());
        for (const Arm& arm : arms_)
            roles.push_back(brep_.roleOf(arm.coming.face));
        std::ranges::sort(roles);
        const BlendStrip& beside = web_.strip(arms_[0].coming.face);
        BlendStrip strip{
            .chain = beside.chain, .sense = beside.sense, .width = size, .setback = beside.setback};
        for (const Arm& arm : arms_)
            strip.box.add(grownBy(boxAround(std::array{arm.coming.point, arm.leaving.point}), size / 2));
        web_.strips.push_back(std::move(strip));
        return brep_.addFace(trueSurface(surface), reversed, arms_[0].coming.face,
                             std::accumulate(roles.begin(), roles.end(), 0U, mixedRole));
    }

    /// A piece of the one ball that touches all the faces, if there is one.
    bool addBall() {
        const double height = -arms_[0].sense * web_.shape.sizes.x;
        std::vector<BlendSection> sections;
        sections.reserve(arms_.size());
        for (const Arm& arm : arms_)
            sections.push_back(sectionAt(arm, arm.coming));
        const Vec3 centre = sections[0].contact(1) + height * sections[0].feet[1].normal;
        double gap = 0;
        for (std::size_t k = 0; k < arms_.size(); ++k)
            gap = std::max(gap, distance(sections[k].contact(0), arms_[k].leaving.point));
        if (!web_.shape.isBall() || gap > 4 * brep_.reach())
            return false;
        const std::uint32_t face = addPlainCorner(
            {SurfaceKind::Sphere, Axes::along(centre, poleOf(sections), sections[0].feet[0].normal),
             std::abs(height)},
            height > 0, std::abs(height));
        cutAndLinkAll();
        for (std::size_t k = 0; k < arms_.size(); ++k)
            web_.addJoint(sections[k], {arms_[k].coming.face, face}, gap);
        return true;
    }

    /// The contact that is most nearly at right angles to the others, so that the joints are meridians and
    /// the equator if they can be.
    static Vec3 poleOf(std::span<const BlendSection> sections) {
        return std::ranges::min(sections, {},
                                [&](const BlendSection& own) {
                                    double sum = 0;
                                    for (const BlendSection& other : sections)
                                        sum += std::abs(dot(own.feet[1].normal, other.feet[1].normal));
                                    return sum;
                                })
            .feet[1]
            .normal;
    }

    /// Where two faces cross, from one point to another.
    [[nodiscard]] EdgePath crossingBetween(FacePair faces, const Vec3& from, const Vec3& to) const {
        for (const CrossingBranch& branch : branchesAt(brep_, faces, from, distance(from, to), 0)) {
            if (dot(branch.ahead.point - from, to - from) <= 0)
                continue;
            FollowedCrossing found = followCrossing(
                brep_, faces, branch,
                {.scale = distance(from, to), .goals = {to}, .length = 3 * distance(from, to)});
            if (found.goal == 0)
                return std::move(found.path);
        }
        throw Misfit("the chamfers do not meet in a corner", from);
    }

    /// The flat face through the points at which the tracks of chamfers cross. With `open`, the first arm's
    /// track does not meet the second's, and the face has an edge of its own between them.
    void addFacet(bool open) {
        std::vector<Vec3> points;
        points.reserve(arms_.size());
        for (const Arm& arm : arms_)
            points.push_back(arm.coming.point);
        if (open)
            points.insert(points.begin() + 1, arms_[1].leaving.point);
        Vec3 normal(0);
        for (std::size_t k = 2; k < points.size(); ++k)
            normal += cross(points[k - 1] - points[0], points[k] - points[0]);
        const double size = boxAround(points).diagonal();
        if (length(normal) <= size * brep_.reach() || std::ranges::any_of(points, [&](const Vec3& point) {
                return std::abs(dot(point - points[0], normalize(normal))) > brep_.reach();
            }))
            return;
        const std::uint32_t face =
            addPlainCorner({SurfaceKind::Plane, Axes::along(points[0], normal)}, false, size);
        cutAndLinkAll();
        for (const Arm& arm : arms_) {
            const FacePair faces{arm.coming.face, face};
            web_.addWire(BlendWire::Joint, crossingBetween(faces, arm.coming.point, arm.leaving.point), faces,
                         0);
        }
        if (!open)
            return;
        const bool fromOdd = arms_[0].end == odd_;
        const FacePair faces{face, web_.wires[fromOdd ? leavingOf(arms_[1]) : comingOf(arms_[0])].faces[1]};
        const std::uint32_t track =
            web_.addWire(BlendWire::Track, crossingBetween(faces, points[0], points[1]), faces, 0);
        link(comingOf(arms_[0]), track);
        link(track, leavingOf(arms_[1]));
    }

    /// The section of a turn at the end of an arm; without an arm, the point at which it runs out.
    BlendSection turnSection(const Arm& pivot, Arm* arm, bool first, std::uint32_t face) {
        const TrackCut& on = first ? pivot.coming : pivot.leaving;
        BlendSection section{{on.face, face}, {}, {brep_.vertices[vertex_].point}};
        if (arm != nullptr) {
            cutSquarely(*arm, !first);
            const BlendSection own = sectionAt(*arm, arm->coming);
            section.faces[1] = own.faces[first ? 1 : 0];
            section.feet[1] = own.feet[first ? 1 : 0];
            if (own.cliffs[0] || own.cliffs[1])
                throw Misfit("there is no room to turn the corner", brep_.vertices[vertex_].point);
        } else {
            section.feet[1] = brep_.footOn(face, on.point);
        }
        section.feet[0] = brep_.footOn(on.face, on.point);
        if (arm == nullptr)
            section.feet[1].on.point = section.feet[0].on.point;
        section.guide.along = first ? 0 : 1;
        return section;
    }

    [[nodiscard]] static double radiusOf(const BlendSection& section) {
        return section.width() / distance(section.feet[0].normal, section.feet[1].normal);
    }

    /// On the way across it, from its coming cut to its leaving one.
    [[nodiscard]] SurfacePoint pivotAt(const Arm& pivot, double share) const {
        const double first = pivot.end->end == 1 ? 0 : 1;
        const TrueSurface& net = *web_.strip(pivot.coming.face).fit.net;
        const double last = net.nearest(pivot.leaving.point, brep_.reach()).uv.x;
        return net.at(between(Vec2(pivot.coming.u, first), Vec2(last, 1 - first), share)).on;
    }

    /// A section of a turn for which no ball fits round the pivot.
    [[nodiscard]] BlendSection loftedSection(const Arm& pivot, const std::array<BlendSection, 2>& ends,
                                             double share) const {
        BlendSection section = ends[0];
        section.feet[0] = brep_.footOn(section.faces[0], pivotAt(pivot, share).point);
        section.feet[1] = brep_.footOn(
            section.faces[1], between(ends[0].contact(1), ends[1].contact(1), share), section.feet[1].uv);
        section.guide.along = share;
        return section;
    }

    /// The blend goes on round the pivot, from the arm before to the arm after. Where one of those is
    /// missing, it runs out to a point.
    void addTurn(const Arm& pivot, Arm* before, Arm* after) {
        const std::uint32_t known =
            web_.wires[before != nullptr ? trackOf(*before, before->leaving.face, true)
                                         : trackOf(*after, after->coming.face, false)]
                .faces[1];
        std::array ends{turnSection(pivot, before, true, known), turnSection(pivot, after, false, known)};
        ends[1].faces = ends[0].faces;
        for (std::size_t side = 0; side < 2; ++side)
            ends[1].feet[side].uv = brep_.footOn(ends[1].faces[side], ends[1].contact(side)).uv;
        const double sense = (before != nullptr ? before : after)->sense;
        const Vec2 radii(radiusOf(ends[0]), radiusOf(ends[1]));
        const bool lofted =
            sense == pivot.sense &&
            std::max(radii.x, radii.y) > mostRollingShare * radiusOf(sectionAt(pivot, pivot.coming));
        const auto halfWay = [&](const BlendSection& a,
                                 const BlendSection& b) -> std::optional<BlendSection> {
            const double share = (a.guide.along + b.guide.along) / 2;
            if (lofted)
                return loftedSection(pivot, ends, share);
            BlendSection guess = loftedSection(pivot, ends, share);
            const SurfacePoint on = pivotAt(pivot, share);
            const SectionPlane plane{on.point, normalize(cross(cross(on.du, on.dv), on.du)), 0};
            for (std::size_t side = 0; side < 2; ++side)
                guess.feet[side] = brep_.footOn(guess.faces[side], (a.contact(side) + b.contact(side)) / 2.0,
                                                a.feet[side].uv);
            // It joins each arm with no change of radius, and comes to a point at an angle.
            const double eased = before == nullptr  ? share * (2 - share)
                                 : after == nullptr ? share * share
                                                    : share * share * (3 - 2 * share);
            return ballSection(brep_, guess, plane, -sense * between(radii.x, radii.y, eased));
        };
        std::vector<BlendSection> sections{ends[0], ends[1]};
        for (std::size_t k = 0; sections.size() < fewestTurnSections; k = (k + 2) % (sections.size() - 1)) {
            const std::optional<BlendSection> middle = halfWay(sections[k], sections[k + 1]);
            if (!middle)
                throw Misfit("there is no room to turn the corner", brep_.vertices[vertex_].point);
            sections.insert(sections.begin() + static_cast<std::ptrdiff_t>(k) + 1, *middle);
        }
        StripFit fit = fitStrip(brep_, std::move(sections), halfWay, web_.shape.kind, sense);
        const std::uint32_t face =
            web_.addStrip(std::move(fit), web_.strip(pivot.coming.face).chain, sense, 0);
        const std::array<std::uint32_t, 2> tracks = web_.strip(face).tracks;
        web_.wires[tracks[0]].kind = BlendWire::Joint;
        cutOff(pivot);
        link(comingOf(pivot), before != nullptr ? leavingOf(*before) : tracks[1]);
        link(tracks[1], leavingOf(after != nullptr ? *after : pivot));
        if (before != nullptr) {
            cutOff(*before);
            link(comingOf(*before), tracks[1]);
            web_.addJoint(sectionAt(*before, before->coming), {before->coming.face, face}, 0);
        }
        if (after != nullptr) {
            cutOff(*after);
            link(comingOf(*after), leavingOf(pivot));
            web_.addJoint(sectionAt(*after, after->coming), {after->coming.face, face}, 0);
        }
    }

    /// A convex and a concave blend, and an edge that stays sharp. The one that is like that edge runs out
    /// round the other.
    void joinTwo() {
        for (const std::uint32_t id : web_.edgesAt[vertex_]) {
            const double angle = angleAtVertex(brep_, brep_.edges[id], vertex_);
            if (web_.wires[id].dropped || std::abs(angle) < leastSharpAngle)
                continue;
            Arm& pivot = arms_[arms_[0].sense * angle < 0 ? 0 : 1];
            Arm& other = arms_[&pivot == arms_.data() ? 1 : 0];
            const bool otherIsBefore = pivot.next != nullptr;
            TrackCut& point = otherIsBefore ? pivot.leaving : pivot.coming;
            if (otherIsBefore == (other.next != nullptr))
                return;
            const EdgePath sharp = extendedPath(brep_, brep_.edges[id], Vec2(brep_.overhang));
            for (const std::uint32_t face : pivot.end->faces) {
                const BlendWire& track = web_.wires[trackOf(pivot, face, !otherIsBefore)];
                for (const Vec2 ts :
                     track.path.crossings(sharp, brep_.reach() + brep_.gapOf(brep_.edges[id]))) {
                    if (const TrackCut cut = cutOn(pivot, face, !otherIsBefore, ts.x);
                        away(cut) < away(point))
                        point = cut;
                }
            }
            if (point.face == none)
                continue;
            if (web_.shape.kind != BlendShape::Flat) {
                addTurn(pivot, otherIsBefore ? &other : nullptr, otherIsBefore ? nullptr : &other);
                return;
            }
            odd_ = pivot.end;
            cutSquarely(other, !otherIsBefore);
            if (arms_[0].next != nullptr)
                std::swap(arms_[0], arms_[1]);
            addFacet(true);
            return;
        }
    }

    BlendWeb& web_;
    Brep& brep_;
    std::uint32_t vertex_;
    std::vector<Arm> arms_;
    const BlendEnd* odd_ = nullptr; ///< of two chamfers, the one that is unlike the sharp edge
};

} // namespace

void addCorners(BlendWeb& web, std::span<const BlendEnd> ends) {
    std::map<std::uint32_t, std::vector<const BlendEnd*>> byVertex;
    for (const BlendEnd& end : ends)
        byVertex[end.vertex].push_back(&end);
    for (auto& [vertex, own] : byVertex) {
        if (own.size() > 1)
            CornerMaker(web, std::move(own)).run();
    }
}

} // namespace loftsman
