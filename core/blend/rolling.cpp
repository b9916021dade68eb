#include "core/blend/rolling.hpp"

#include "core/base/roots.hpp"

#include <map>
#include <numeric>
#include <utility>

namespace loftsman {
namespace {

/// In radians, of the normals and of the way.
constexpr double mostRollTurn = 0.3;
/// In setbacks: how far a blend goes on beyond its edge, to find the face that ends it.
constexpr double extensionSetbacks = 8;
/// In radians. A blend that went on farther could come round to itself.
constexpr double mostExtensionTurn = 1.5;
/// In reaches: contacts that leave their faces so nearly together do so at one section.
constexpr double togetherReaches = 5;
/// An edge that a contact meets more squarely than this ends the blend, and is no cliff.
constexpr double leastCliffCosine = 0.5;
constexpr int mostFacesAtOnce = 6;
constexpr std::size_t mostRollSteps = 20000;

class ChainRoller {
public:
    ChainRoller(const Brep& brep, std::span<const std::vector<std::uint32_t>> edgesOf,
                const BlendChain& chain, const SectionFinder& finder, bool restsOnCliffs)
        : brep_(brep), edgesOf_(edgesOf), chain_(chain), finder_(finder), restsOnCliffs_(restsOnCliffs) {}

    std::vector<BlendRun> run() {
        std::vector<BlendRun> runs;
        std::vector<std::size_t> links(chain_.links.size());
        std::iota(links.begin(), links.end(), 0U);
        // The longest are the most likely to have room.
        std::ranges::stable_sort(links, {},
                                 [&](std::size_t k) { return chain_.startOf(k) - chain_.startOf(k + 1); });
        for (const std::size_t link : links) {
            const ChainFoot guide = chain_.at(link, 0.5);
            if (std::ranges::any_of(runs, [&](const BlendRun& each) { return covers(each, guide.along); }))
                continue;
            barred_.clear();
            if (const std::optional<BlendSection> start = startAt(guide))
                runs.push_back(runFrom(*start));
        }
        if (runs.empty())
            throw Misfit("there is no room for it", chain_.at(links[0], 0.5).point);
        return runs;
    }

private:
    /// One way from the start.
    struct Walk {
        double way; ///< 1 or −1
        std::vector<BlendSpan> spans;
        double end;         ///< along the chain; beyond it is the extension
        bool alone = false; ///< it has met a face that is too tight
        bool closed = false;
        bool atEnd = false;
        std::optional<Vec3> stuck{};

        [[nodiscard]] const BlendSection& last() const { return spans.back().sections.back(); }
        [[nodiscard]] double left() const { return way * (end - last().guide.along); }
    };

    [[nodiscard]] bool covers(const BlendRun& run, double along) const {
        along -= chain_.closed ? chain_.length() * std::floor((along - run.range.x) / chain_.length()) : 0;
        return along >= run.range.x && along <= run.range.y;
    }

    /// What a contact must touch instead of what it does.
    struct Change {
        std::uint32_t face;
        std::shared_ptr<const Cliff> cliff;
        std::function<double(const BlendSection&)> room; ///< how far a section is from needing that
    };

    [[nodiscard]] bool mayCross(std::uint32_t edge, std::uint32_t face) const {
        return edge != none && std::ranges::count(barred_, brep_.edges[edge].across(face)) == 0 &&
               std::ranges::count(chain_.links, edge, &Coedge::edge) == 0;
    }

    std::shared_ptr<const Cliff> cliffAt(std::uint32_t edge, std::uint32_t face) {
        std::shared_ptr<const Cliff>& cliff = cliffs_[{edge, face}];
        if (!cliff)
            cliff = std::make_shared<const Cliff>(
                Cliff{edge, face, extendedPath(brep_, brep_.edges[edge], Vec2(2 * brep_.overhang))});
        return cliff;
    }

    /// Back on to its face, or on to an edge that continues it.
    std::optional<Change> changeFromCliff(const BlendSection& section, std::size_t side) {
        const Cliff& cliff = *section.cliffs[side];
        const auto overhang = [this, side](const BlendSection& each) {
            return finder_.overhangOf(each, side);
        };
        if (overhang(section) < -brep_.reach())
            return Change{cliff.face, nullptr, overhang};
        const BrepEdge& edge = brep_.edges[cliff.edge];
        const CurveFoot end = edge.path.nearest(section.contact(side));
        if (end.distance <= brep_.reach())
            return std::nullopt;
        const std::uint32_t vertex = edge.vertices[end.t == edge.path.from() ? 0 : 1];
        const Vec3 way = end.t == edge.path.from() ? -end.tangent : end.tangent;
        for (std::uint32_t id = 0; id < brep_.edges.size(); ++id) {
            const BrepEdge& next = brep_.edges[id];
            const bool leaves = next.vertices[0] == vertex;
            if (id == cliff.edge || std::ranges::count(next.vertices, vertex) == 0 ||
                angleBetween(way, leaves ? next.path.atShare(0).tangent : -next.path.atShare(1).tangent) >
                    2 * leastSharpAngle)
                continue;
            const bool onLeft = (edge.faces[0] == cliff.face) == (edge.vertices[1] == vertex);
            const std::uint32_t face = next.faces[onLeft == leaves ? 0 : 1];
            if (face != none && next.across(face) != none && mayCross(id, face))
                return Change{next.across(face), cliffAt(id, face), [=](const BlendSection& each) {
                                  return dot(end.point - each.contact(side), way);
                              }};
        }
        return std::nullopt;
    }

    /// Where a boss is as wide as its plate, the chain goes on along another piece of the same surface, which
    /// has only a vertex in common with the first.
    [[nodiscard]] std::optional<Change> changeToTwin(const BlendSection& section, std::size_t side) const {
        const std::size_t link = section.guide.link;
        const FacePair faces = chain_.facesOf(link);
        const std::uint32_t face = section.faces[side];
        const auto twin = std::ranges::find_if(faces, [&](std::uint32_t each) {
            return brep_.faces[each].surface == brep_.faces[face].surface;
        });
        if (twin == faces.end() || std::ranges::count(faces, face) > 0 ||
            std::ranges::count(barred_, *twin) > 0)
            return std::nullopt;
        const bool atStart = distance(section.guide.point, chain_.at(link, 0).point) <
                             distance(section.guide.point, chain_.at(link, 1).point);
        const ChainFoot vertex = chain_.at(link, atStart ? 0 : 1);
        return Change{*twin, nullptr, [vertex, atStart](const BlendSection& each) {
                          return (atStart ? -1 : 1) * dot(each.guide.point - vertex.point, vertex.tangent);
                      }};
    }

    std::optional<Change> changeOf(const BlendSection& section, std::size_t side) {
        if (section.cliffs[side])
            return changeFromCliff(section, side);
        const std::uint32_t face = section.faces[side];
        const FacePlace place = placeInFace(brep_, face, edgesOf_[face], section.feet[side]);
        const bool smooth = place.smooth != none;
        if (std::optional<Change> twin =
                !smooth && place.depth < 0 ? changeToTwin(section, side) : std::nullopt)
            return twin;
        const std::uint32_t edge = smooth ? place.smooth : place.sharp;
        if (!mayCross(edge, face) ||
            (!smooth &&
             (!restsOnCliffs_ || std::abs(dot(brep_.edges[edge].path.nearest(section.contact(side)).tangent,
                                              section.guide.tangent)) < leastCliffCosine)))
            return std::nullopt;
        return Change{brep_.edges[edge].across(face), smooth ? nullptr : cliffAt(edge, face),
                      [this, face, edge, side](const BlendSection& each) {
                          return depthFromEdge(brep_, face, brep_.edges[edge], each.feet[side]);
                      }};
    }

    /// Gives the contacts what they are over. Returns whether any has changed.
    bool moveOver(BlendSection& section) {
        const BlendSection before = section;
        for (std::size_t side = 0; side < 2; ++side) {
            for (int round = 0; round < mostFacesAtOnce; ++round) {
                const std::optional<Change> change = changeOf(section, side);
                if (!change)
                    break;
                section.faces[side] = change->face;
                // Only a section that has been solved can tell what follows a cliff.
                const bool atCliff = std::exchange(section.cliffs[side], change->cliff) || change->cliff;
                if (change->cliff)
                    section.moveContact(brep_, side, section.contact(side));
                else
                    section.feet[side] = brep_.footOn(change->face, section.contact(side));
                if (atCliff)
                    break;
            }
        }
        return !section.touchesSame(before);
    }

    std::optional<BlendSection> startAt(const ChainFoot& guide) {
        BlendSection guess = finder_.guessAt(guide);
        const auto solved = [&] { return finder_.near(guess, guide.point, guide.tangent, false); };
        std::optional<BlendSection> section = solved();
        if (!section && moveOver(guess))
            section = solved();
        for (int round = 0; section && round < mostFacesAtOnce && moveOver(guess = *section); ++round) {
            if (const std::optional<BlendSection> moved = solved())
                section = moved;
            else
                bar(*section, guess);
        }
        return section;
    }

    void bar(const BlendSection& before, const BlendSection& after) {
        for (std::size_t side = 0; side < 2; ++side) {
            if (after.faces[side] != before.faces[side])
                barred_.push_back(after.faces[side]);
        }
    }

    /// So that no narrow face is stepped over.
    [[nodiscard]] double longestStep(const BlendSection& section) {
        double room = infinity;
        for (std::size_t side = 0; side < 2; ++side) {
            for (const std::uint32_t id : edgesOf_[section.faces[side]]) {
                const BrepEdge& edge = brep_.edges[id];
                if (edge.path.box().distanceTo(section.contact(side)) < room &&

                    std::ranges::count(chain_.links, id, &Coedge::edge) == 0) {
                    const CurveFoot foot = edge.path.nearest(section.contact(side));
                    if (foot.distance < room &&
                        (restsOnCliffs_ || std::abs(brep_.angleAt(edge, foot.t)) < leastSharpAngle))
                        room = foot.distance;
                }
            }
        }
        return std::min(room + std::max(section.width() / 4, chain_.length() / 200),
                        std::max(chain_.length() / 6, chain_.closed ? 0 : section.setback()));
    }

    [[nodiscard]] bool followsOn(const BlendSection& last, const BlendSection& next, const Vec3& way,
                                 double step) const {
        const Vec3 chord = next.middle() - last.middle();
        for (std::size_t side = 0; side < 2; ++side) {
            if (angleBetween(last.feet[side].normal, next.feet[side].normal) > mostRollTurn ||
                dot(next.contact(side) - last.contact(side), chord) < -1e-3 * lengthSquared(chord))
                return false;
        }
        return dot(chord, way) > step / 4 && length(chord) < 4 * step;
    }

    /// The section between two at which a contact first leaves its face, if one does.
    [[nodiscard]] std::optional<BlendSection> exitBetween(const Walk& walk, BlendSection next) {
        const BlendSection& last = walk.last();
        bool found = false;
        for (std::size_t k = 0; k < 2 * static_cast<std::size_t>(mostFacesAtOnce); ++k) {
            const std::size_t side = k % 2;
            const std::optional<Change> change = changeOf(next, side);
            if (!change && k > 0)
                break;
            if (!change)
                continue;
            found = true;
            const BlendSection far = next;
            const auto& depthOf = change->room;
            if (depthOf(last) <= 0)
                return last;
            rootBetween(
                [&](double share) {
                    return depthOf(next = finder_.between(last, far, share, walk.alone).value_or(next));
                },
                {0, depthOf(last)}, {1, depthOf(far)}, 0.01 * brep_.precision);
        }
        return found ? std::optional(next) : std::nullopt;
    }

    /// Ends the span at a section, and begins the next there. `beyond` has crossed the edge.
    void changeFaces(Walk& walk, const BlendSection& exit, const BlendSection& beyond) {
        const Vec3 way = unitOrZero(beyond.middle() - walk.last().middle());
        BlendSection ahead = beyond;
        for (double step = togetherReaches * brep_.reach(); step < distance(beyond.middle(), exit.middle());
             step *= 4) {
            ahead = finder_.near(exit, exit.middle() + step * way, way, walk.alone).value_or(beyond);
            if (changeOf(ahead, 0) || changeOf(ahead, 1))
                break;
            ahead = beyond;
        }
        moveOver(ahead);
        std::optional<BlendSection> first = finder_.near(ahead, exit.middle(), way, walk.alone);
        if (first && !ahead.touchesSame(exit)) {
            // The new faces must take it for some way.
            const double step = std::max(exit.width() / 50, togetherReaches * brep_.reach());
            const std::optional<BlendSection> second =
                finder_.near(*first, exit.middle() + step * way, way, walk.alone);
            first = second && followsOn(*first, *second, way, step / 2) ? first : std::nullopt;
        }
        if (++changesInPlace_ > 2 * mostFacesAtOnce || !first || ahead.touchesSame(exit)) {
            stopChanging(walk, exit, ahead.touchesSame(exit) ? beyond : ahead);
            return;
        }
        std::vector<BlendSection>& sections = walk.spans.back().sections;
        append(sections, exit);
        double gap = 0;
        for (std::size_t side = 0; side < 2; ++side)
            gap = std::max(gap, distance(first->contact(side), exit.contact(side)));
        gap += togetherReaches * brep_.reach();
        walk.spans.back().gap = std::max(walk.spans.back().gap, gap);
        if (sections.size() == 1)
            walk.spans.pop_back();
        walk.spans.push_back({{*first}, gap, walk.alone});
    }

    /// The blend stays on the faces that it has, along the last edge that has none that is too tight.
    void stopChanging(Walk& walk, const BlendSection& exit, BlendSection ahead) {
        moveOver(ahead);
        bar(exit, ahead);
        const std::size_t count = chain_.links.size();
        const auto isBarred = [&](std::size_t link) {
            return std::ranges::any_of(chain_.facesOf(link), [&](std::uint32_t face) {
                return std::ranges::count(barred_, face) > 0;
            });
        };
        ChainFoot& guide = walk.spans.back().sections.back().guide;
        std::size_t link = isBarred(exit.guide.link) ? guide.link : exit.guide.link;
        if (walk.alone ||
            (!isBarred(exit.guide.link) && !isBarred((link + (walk.way > 0 ? 1 : count - 1)) % count)))
            return;
        if (isBarred(link))
            link = (link + (walk.way > 0 ? count - 1 : 1)) % count;
        if (guide.link != link && !isBarred(guide.link))
            return;
        guide.link = link;
        const double end = chain_.startOf(link + (walk.way > 0 ? 1 : 0));
        const double laps = chain_.closed ? std::round((guide.along - end) / chain_.length()) : 0;
        if (!chain_.closed && end == walk.end)
            return;
        walk.end = end + laps * chain_.length();
        walk.alone = walk.spans.back().alone = true;
    }

    /// Sections that are very near each other would make the fit wobble.
    void append(std::vector<BlendSection>& sections, const BlendSection& next) const {
        const double step = distance(sections.back().middle(), next.middle());
        if (sections.size() > 1 &&
            step < 0.2 * distance(sections.back().middle(), sections[sections.size() - 2].middle()))
            sections.back() = next;
        else if (step > brep_.reach())
            sections.push_back(next);
    }

    /// The section of no width at the end of a chain that runs out.
    void endInPoint(Walk& walk) const {
        BlendSection point = walk.last();
        point.guide = chain_.at(walk.way > 0 ? chain_.links.size() - 1 : 0, walk.way > 0 ? 1 : 0);
        for (std::size_t side = 0; side < 2; ++side) {
            point.moveContact(brep_, side, point.guide.point);
            point.feet[side].on.point = point.guide.point;
        }
        walk.spans.back().sections.push_back(point);
        walk.atEnd = true;
    }

    Walk walkFrom(const BlendSection& start, double sign) {
        const double lap = start.guide.along + sign * chain_.length();
        Walk walk{sign, {{{start}}}, chain_.closed ? lap : (sign > 0 ? chain_.length() : 0)};
        const bool pointed = chain_.runsOut[sign > 0 ? 1 : 0];
        Vec3 way = sign * start.guide.tangent;
        double step = start.width() / 2;
        double setback = start.setback();
        double turned = 0;
        double beyond = 0;
        changesInPlace_ = 0;
        for (std::size_t count = 0;
             count < mostRollSteps && step > brep_.reach() && changesInPlace_ < 4 * mostFacesAtOnce;
             ++count) {
            const BlendSection last = walk.last();
            if (beyond > std::min(extensionSetbacks * setback, brep_.size) || turned > mostExtensionTurn)
                break;
            step = std::min(step, longestStep(last));
            if (pointed && !walk.alone) {
                if (walk.spans.back().sections.size() > 2 &&
                    (walk.left() < step / 2 || last.width() < 4 * brep_.reach())) {
                    endInPoint(walk);
                    return walk;
                }
                step = std::min(step, walk.left() * 0.7);
            }
            const bool closing = chain_.closed && !walk.alone && walk.left() < 1.2 * step;
            const Vec3 target = closing ? start.middle() : last.middle() + step * way;
            const double size = distance(target, last.middle());
            const std::optional<BlendSection> next =
                finder_.near(last, target, closing ? sign * start.guide.tangent : way, walk.alone);
            if (!next || !followsOn(last, *next, way, size)) {
                step = std::min(step, size) / (closing ? 2.5 : 2);
                if (walk.left() < 0 && step < setback / 100)
                    break;
                continue;
            }
            if (const std::optional<BlendSection> exit = exitBetween(walk, *next)) {
                changeFaces(walk, *exit, *next);
                continue;
            }
            changesInPlace_ = 0;
            append(walk.spans.back().sections, *next);
            if (closing) {
                walk.closed = true;
                return walk;
            }
            const Vec3 chord = normalize(next->middle() - last.middle());
            if (walk.left() < 0) {
                beyond += std::min(size, beyond > 0 ? size : -walk.left());
                turned += angleBetween(way, chord);
            } else {
                setback = std::max(next->setback(), setback / 2);
            }
            way = chord;
            step *= walk.left() < size && !pointed ? std::min(2.0, 2 * setback / step) : 2;
        }
        if (pointed && !walk.alone && walk.left() < start.setback() &&
            walk.last().width() < start.width() / 10)
            endInPoint(walk);
        // Other blends may yet take the rest of its edge away, as at the tip of a cone.
        const std::size_t link = walk.last().guide.link;
        if (walk.left() > brep_.reach())
            walk.stuck = walk.last().guide.point;
        walk.atEnd = !chain_.closed && !walk.alone &&
                     (!walk.stuck || link == (sign > 0 ? chain_.links.size() - 1 : 0));
        if (walk.stuck && !walk.atEnd)
            walk.end = walk.last().guide.along;
        return walk;
    }

    BlendRun runFrom(const BlendSection& start) {
        Walk ahead = walkFrom(start, 1);
        BlendRun run{std::move(ahead.spans),
                     {start.guide.along, ahead.end},
                     ahead.closed,
                     {false, ahead.atEnd},
                     ahead.stuck};
        if (!ahead.closed) {
            Walk back = walkFrom(start, -1);
            run.range.x = back.end;
            run.atEnd[0] = back.atEnd;
            run.stuck = run.stuck ? run.stuck : back.stuck;
            for (BlendSpan& span : back.spans) {
                std::ranges::reverse(span.sections);
                if (&span == &back.spans.front() && span.sections[0].touchesSame(run.spans[0].sections[0]))
                    join(run.spans[0], std::move(span));
                else
                    run.spans.insert(run.spans.begin(), std::move(span));
            }
        } else if (run.spans.size() == 1) {
            halve(run);
        } else if (run.spans.back().sections[0].touchesSame(start)) {
            for (BlendSection& section : run.spans.back().sections)
                section.guide.along -= chain_.length();
            join(run.spans[0], std::move(run.spans.back()));
            run.spans.pop_back();
        }
        std::erase_if(run.spans, [](const BlendSpan& span) { return span.sections.size() < 2; });
        return run;
    }

    static void join(BlendSpan& span, BlendSpan before) {
        span.sections.insert(span.sections.begin(), before.sections.begin(), before.sections.end() - 1);
        span.gap = std::max(span.gap, before.gap);
        span.alone = span.alone || before.alone;
    }

    /// A ring is cut where its edge begins, since the faces beside it are likely to be cut there too.
    void halve(BlendRun& run) const {
        std::vector<BlendSection> all = std::move(run.spans[0].sections);
        const ChainFoot guide = chain_.at(all[0].guide.link, 1);
        const double along =
            all.size() > 2 && chain_.links.size() == 1 ? guide.along : all[all.size() / 2].guide.along;
        const auto nearest =
            std::ranges::min_element(all.begin() + 1, all.end() - 1, {}, [&](const BlendSection& each) {
                return std::abs(each.guide.along - along);
            });
        if (chain_.links.size() == 1)
            *nearest = finder_.near(*nearest, guide.point, guide.tangent, false).value_or(*nearest);
        run.spans = {{{all.begin(), nearest + 1}}, {{nearest, all.end()}}};
    }

    const Brep& brep_;
    std::span<const std::vector<std::uint32_t>> edgesOf_;
    const BlendChain& chain_;
    const SectionFinder& finder_;
    bool restsOnCliffs_;
    std::map<std::array<std::uint32_t, 2>, std::shared_ptr<const Cliff>> cliffs_; ///< by edge and face
    std::vector<std::uint32_t> barred_; ///< faces that are too tight
    int changesInPlace_ = 0;
};

} // namespace

std::vector<BlendRun> rollAlong(const Brep& brep, std::span<const std::vector<std::uint32_t>> edgesOf,
                                const BlendChain& chain, const SectionFinder& finder, bool restsOnCliffs) {
    return ChainRoller(brep, edgesOf, chain, finder, restsOnCliffs).run();
}

} // namespace loftsman
