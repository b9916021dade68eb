#include "core/solid/wall.hpp"

#include "core/solid/march.hpp"
#include "core/solid/new_faces.hpp"
#include "core/solid/operand.hpp"
#include "core/solid/rebuild.hpp"
#include "core/solid/skin.hpp"
#include "core/surface/patch_list.hpp"

#include <fmt/core.h>
#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include <map>
#include <set>

namespace loftsman {
namespace {

/// Of the least radius of a surface. A thicker wall would all but come to an edge.
constexpr double mostBendShare = 0.98;

/// In reaches: how far from its end the mitre of an edge that runs out ends.
constexpr double runOutReaches = 8;

/// Straight lines from a track, at v = 0, to a cubic.
class RimSurface : public Surface {
public:
    RimSurface(std::shared_ptr<const Track> from, const Cubic& to) : from_(std::move(from)), to_(to) {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const PathPoint from = from_->at(uv.x);
        const Vec3 to = pointAt(to_, uv.x);
        return {between(from.point, to, uv.y), between(from.tangent, tangentAt(to_, uv.x), uv.y),
                to - from.point};
    }
    [[nodiscard]] Domain domain() const override { return {Vec2(0), Vec2(1)}; }

private:
    std::shared_ptr<const Track> from_;
    Cubic to_;
};

Model joinedModels(Model first, const Model& second) {
    append(first, second);
    return first;
}

/// Sides are taken anticlockwise here, and so with their patch on the left.
class Waller {
public:
    Waller(const Model& source, double thickness, double reach, Stage stage)
        : source_(source), topology_(source), sheets_(source, topology_), thickness_(thickness),
          skins_(source, topology_, sheets_, thickness, 0.5 * reach, stage),
          overlay_(joinedModels(source, skins_.model), reach),
          terrain_(overlay_.model, overlay_.topology, true) {
        for (SideId side = 0; side < 4 * source.size(); ++side) {
            if (!sheets_.isSmooth(side) && topology_.kind(topology_.edgeOf(side)) != EdgeKind::Collapsed) {
                leaving_[skins_.exact().fanAt(side, !runsAnticlockwise(side % 4))] = side;
                around_[startOf(side)].push_back(side);
            }
        }
    }

    Rebuilt run(double tolerance, Stage stage) {
        for (const bool rings : {false, true}) {
            for (const auto& [fan, side] : leaving_) {
                stage.report(0);
                if (!done_.contains(side) && (rings || startsChain(side)))
                    addChain(side);
            }
        }
        meetWires(overlay_, [&](std::uint32_t other, std::uint32_t wire) {
            if (overlay_.isSide(other))
                return hasPart(wire,
                               overlay_.topology.partOf(patchOfSide(overlay_.topology.sidesOf(other)[0])));
            return parts_.contains(other) &&
                   (hasPart(wire, parts_[other][0]) || hasPart(wire, parts_[other][1]));
        });
        std::vector<Facet> facets;
        for (Piece& piece : piecesOf(overlay_)) {
            const bool own = piece.patch < source_.size();
            // Rims pass their cuts on, so that both sides of the wall are cut alike.
            piece.whole = piece.whole && rims_.empty();
            facets.push_back({std::move(piece), own == (thickness_ > 0)});
        }
        trim(facets);
        for (const Rim& rim : rims_)
            facets.push_back(facetOf(rim));
        Rebuilt wall = rebuild(overlay_, facets, tolerance, false, stage);
        std::vector<PatchId> made;
        for (PatchId id = 0; id < wall.model.size(); ++id) {
            if (facets[wall.facetOf[id]].piece.patch >= source_.size())
                made.push_back(id);
        }
        recogniseWall(wall.model, made, source_, thickness_);
        return wall;
    }

private:
    struct Rim {
        SideId side;
        std::uint32_t wire;
    };

    static double parameterOf(SideId side, double share) {
        return runsAnticlockwise(side % 4) ? share : 1 - share;
    }
    [[nodiscard]] Cubic curveOf(SideId side) const {
        return runsAnticlockwise(side % 4) ? sideCurve(source_, side) : reversed(sideCurve(source_, side));
    }
    [[nodiscard]] PointId startOf(SideId side) const {
        return sidePoints(source_, side)[runsAnticlockwise(side % 4) ? 0 : 3];
    }
    [[nodiscard]] Vec3 headingAt(SideId side, double share) const {
        return unitOrZero(tangentAt(curveOf(side), std::clamp(share, 1e-6, 1 - 1e-6)));
    }
    [[nodiscard]] SideId after(SideId side) const {
        return leaving_.at(skins_.exact().fanAt(side, runsAnticlockwise(side % 4)));
    }
    [[nodiscard]] bool isOpen(SideId side) const { return topology_.across(side) == none; }
    [[nodiscard]] bool hasPart(std::uint32_t wire, std::uint32_t part) {
        return part != none && (parts_[wire][0] == part || parts_[wire][1] == part);
    }

    /// A chain runs on while nothing else joins it and it has no corner.
    [[nodiscard]] bool startsChain(SideId side) const {
        const std::vector<SideId>& all = around_.at(startOf(side));
        if (!isOpen(side))
            return all.size() != 2 || isOpen(all[0]) || isOpen(all[1]);
        return all.size() > 1;
    }

    [[nodiscard]] Landing landBeside(SideId side, double share) const {
        Landing foot =
            skins_.landNear(patchOfSide(side), skins_.exact().pointAt(side, parameterOf(side, share)));
        foot.patch += static_cast<PatchId>(source_.size());
        return foot;
    }

    /// Moves the feet under a point, and returns how far it is from the farthest.
    double missOf(std::span<Landing> feet, const Vec3& point) const {
        double miss = 0;
        for (Landing& foot : feet) {
            foot = terrain_.land(point, foot);
            miss = std::max(miss, distance(foot.point, point));
        }
        return miss;
    }

    /// A step of Newton's method towards where the skins at the feet meet.
    static Vec3 drawnTo(std::span<const Landing> feet, const Vec3& point, double damping) {
        glm::dmat3 squares(damping);
        Vec3 pull(0);
        for (const Landing& foot : feet) {
            squares += glm::outerProduct(foot.normal, foot.normal);
            pull -= foot.heightOf(point) * foot.normal;
        }
        return point + glm::inverse(squares) * pull;
    }

    /// The vertex of the wall's other side at the start of a side: on all the skins that meet there.
    std::uint32_t cornerAt(SideId side) {
        const auto [found, fresh] = corners_.try_emplace(startOf(side));
        if (!fresh)
            return found->second;
        const std::vector<SideId>& all = around_.at(startOf(side));
        if (all.size() == 1)
            return found->second = overlay_.addVertex(skins_.exact().pointAt(side, parameterOf(side, 0)));
        std::vector<Landing> feet;
        feet.reserve(all.size());
        for (const SideId each : all)
            feet.push_back(landBeside(each, 0));
        Vec3 point = source_.points[startOf(side)];
        double miss = infinity;
        for (int round = 0; round < 30 && miss > 1e-10 * overlay_.reach; ++round) {
            point = drawnTo(feet, point, 1e-9);
            miss = missOf(feet, point);
        }
        // Where a sharp edge runs out its skins are tangent, and the least gap between them sends that point
        // astray.
        if (const Vec3 own = skins_.exact().pointAt(side, parameterOf(side, 0));
            !(std::max(miss, distance(point, own)) <= overlay_.reach) &&
            std::ranges::all_of(all, [&](SideId each) {
                return distance(landBeside(each, 0).point, own) <= overlay_.reach;
            })) {
            // A little along the edge, since at their own corners too many curves would leave together.
            const SideId sharp = isOpen(all[0]) ? all[1] : all[0];
            const Vec3 along = own + runOutReaches * overlay_.reach * headingAt(sharp, 0);
            return found->second = overlay_.addVertex(terrain_.land(along, landBeside(sharp, 0)).point);
        }
        if (!(miss <= overlay_.reach))
            throw Tangle("the wall's faces do not meet in one corner", source_.points[startOf(side)]);
        return found->second = overlay_.addVertex(point);
    }

    void addChain(SideId first) {
        std::vector<SideId> chain{first};
        while (after(chain.back()) != first && !startsChain(after(chain.back())))
            chain.push_back(after(chain.back()));
        for (const SideId side : chain)
            done_.insert({side, topology_.across(side)});
        if (isOpen(first))
            addBorder(chain);
        else
            addMitre(chain);
    }

    std::uint32_t lay(std::shared_ptr<const Track> track, std::array<std::uint32_t, 2> ends,
                      std::array<Footprints, 2> prints) {
        std::array<std::uint32_t, 2> parts{none, none};
        for (unsigned k = 0; k < 2; ++k)
            parts[k] = prints[k].empty() ? none : overlay_.topology.partOf(prints[k][0].second.patch);
        const std::uint32_t wire = addWire(overlay_, terrain_, std::move(track), ends, std::move(prints));
        parts_[wire] = parts;
        return wire;
    }

    /// The curve in which the skins on both sides of a sharp edge cross.
    void addMitre(const std::vector<SideId>& chain) {
        const std::array ends{cornerAt(chain[0]), cornerAt(after(chain.back()))};
        double size = 0;
        for (const SideId side : chain)
            size += polygonLength(curveOf(side));
        const Marcher marcher{
            [&](unsigned, const Vec3& point, const Landing& near) { return terrain_.land(point, near); },
            {},
            0.02 * overlay_.reach,
            2 * overlay_.reach,
            size / 4};
        const Bearing start = marcher.bearingOf(
            overlay_.vertices[ends[0]], {landBeside(chain[0], 0), landBeside(topology_.across(chain[0]), 1)});
        const Vec3 way = unitOrZero(start.way());
        const Trail trail = marcher.follow(start, dot(way, headingAt(chain[0], 0)) > 0 ? way : -way,
                                           std::array{overlay_.vertices[ends[1]]});
        if (trail.goal == none)
            return addRunningOutMitre(chain, ends);
        std::array<Footprints, 2> prints;
        for (std::size_t k = 0; k < 2 * trail.stations.size(); ++k)
            prints[k % 2].emplace_back(trail.stations[k / 2].t, trail.bearings[k / 2].feet[k % 2]);
        lay(std::make_shared<Track>(trail.stations), ends, std::move(prints));
    }

    /// Skins that become tangent have no crossing to follow, so this one is found across each point of the
    /// edge.
    void addRunningOutMitre(const std::vector<SideId>& chain, std::array<std::uint32_t, 2> ends) {
        constexpr std::size_t steps = 24; // along each side
        constexpr double damping = 1e-3;  // skins at less than 2.5° do not draw the point aside
        std::vector<double> ts;
        std::vector<Vec3> points;
        std::array<Footprints, 2> prints;
        for (std::size_t k = 0; k <= steps * chain.size(); ++k) {
            const std::size_t link = std::min(k / steps, chain.size() - 1);
            const double share = static_cast<double>(k - link * steps) / steps;
            const Vec3 edge = pointAt(curveOf(chain[link]), share);
            std::array feet{landBeside(chain[link], share),
                            landBeside(topology_.across(chain[link]), 1 - share)};
            Vec3 point = between(feet[0].point, feet[1].point, 0.5);
            for (int round = 0; round < 8; ++round) {
                point = drawnTo(feet, point, damping);
                missOf(feet, point);
            }
            if (k % (steps * chain.size()) == 0)
                point = overlay_.vertices[ends[k == 0 ? 0 : 1]];
            if (!(missOf(feet, point) <= overlay_.reach) ||
                (k > 0 && dot(point - points.back(), headingAt(chain[link], share)) <= 0))
                throw Tangle("the wall has no room along the sharp edge", edge);
            ts.push_back(k == 0 ? 0 : ts.back() + distance(point, points.back()));
            points.push_back(point);
            for (unsigned side = 0; side < 2; ++side)
                prints[side].emplace_back(ts.back(), feet[side]);
        }
        lay(std::make_shared<Track>(stationsThrough(ts, points, false)), ends, std::move(prints));
    }

    /// The offset of an open edge. Towards a mitre it is drawn aside, so that it ends there.
    void addBorder(const std::vector<SideId>& chain) {
        std::vector<double> lengths{0};
        for (const SideId side : chain)
            lengths.push_back(lengths.back() + polygonLength(curveOf(side)));
        const auto frameAt = [&](SideId side, double share) {
            const Vec3 point = skins_.exact().pointAt(side, parameterOf(side, share));
            const Vec3 along = headingAt(side, share);
            return std::array{point, along, cross(along, normalize(point - pointAt(curveOf(side), share)))};
        };
        const auto shiftAt = [&](SideId side, double share, std::uint32_t vertex) {
            const auto [point, along, aside] = frameAt(side, share);
            return Vec2(dot(overlay_.vertices[vertex] - point, along),
                        dot(overlay_.vertices[vertex] - point, aside));
        };
        const Vec2 from = shiftAt(chain[0], 0, cornerAt(chain[0]));
        const Vec2 to = shiftAt(chain.back(), 1, cornerAt(after(chain.back())));
        // The shift fades out towards any corner of the border itself.
        std::vector<std::size_t> breaks{0};
        for (std::size_t k = 1; k <= chain.size(); ++k) {
            if (k == chain.size() || dot(headingAt(chain[k - 1], 1), headingAt(chain[k], 0)) < 0.9999)
                breaks.push_back(k);
        }
        for (std::size_t k = 0; k < chain.size(); ++k) {
            const SideId side = chain[k];
            const Landing near = landBeside(side, 0.5);
            const auto pointAlong = [&](double share) {
                const double gone = between(lengths[k], lengths[k + 1], share);
                const double last = lengths[breaks[breaks.size() - 2]];
                const Vec2 shift = from * std::max(0.0, 1 - gone / lengths[breaks[1]]) +
                                   to * std::max(0.0, (gone - last) / (lengths.back() - last));
                const auto [point, along, aside] = frameAt(side, share);
                return length(shift) > 0
                           ? terrain_.land(point + shift.x * along + shift.y * aside, near).point
                           : point;
            };
            const std::uint32_t start = cornerAt(side);
            const auto [end, fresh] = corners_.try_emplace(startOf(after(side)));
            end->second = fresh ? overlay_.addVertex(pointAlong(1)) : end->second;
            addRim(side, {start, end->second}, pointAlong, near);
        }
    }

    void addRim(SideId side, std::array<std::uint32_t, 2> ends, const std::function<Vec3(double)>& pointAlong,
                const Landing& near) {
        std::shared_ptr<const Track> track;
        for (int steps = 8; steps <= 256; steps *= 2) {
            std::vector<double> ts;
            std::vector<Vec3> points;
            for (int k = 0; k <= steps; ++k)
                points.push_back(pointAlong(std::clamp(ts.emplace_back(1.0 * k / steps), 1e-12, 1 - 1e-12)));
            const std::array gaps{overlay_.vertices[ends[0]] - points.front(),
                                  overlay_.vertices[ends[1]] - points.back()};
            for (int k = 0; k <= steps; ++k)
                points[k] += between(gaps[0], gaps[1], ts[k]);
            track = std::make_shared<Track>(stationsThrough(ts, points, false));
            if (std::all_of(ts.begin() + 1, ts.end(), [&](double end) {
                    const double t = end - 0.4 / steps;
                    return distance(track->pointAt(t), pointAlong(t) + between(gaps[0], gaps[1], t)) <
                           0.05 * overlay_.reach;
                }))
                break;
        }
        if (!(dot(track->at(0.5).tangent, headingAt(side, 0.5)) > 0))
            throw Tangle("the wall has no room along the open edge", pointAt(curveOf(side), 0.5));
        rims_.push_back({side, lay(track, ends, {Footprints{{0, near}}, {}})});
        const Vec3& from = overlay_.vertices[ends[0]];
        const Vec3& to = source_.points[startOf(side)];
        rungs_[side] = overlay_.addStrand(
            std::make_shared<Track>(Cubic{from, between(from, to, 1 / 3.0), between(from, to, 2 / 3.0), to}),
            {ends[0], startOf(side)});
    }

    void trim(std::vector<Facet>& facets) {
        const std::optional<Vec3> doubt =
            trimAtWires(overlay_, facets, [&](const Facet& facet, const Link& link, bool along) {
                const std::array<std::uint32_t, 2>& parts = parts_[link.strand];
                const bool left = parts[0] != parts[1]
                                      ? overlay_.topology.partOf(facet.piece.patch) == parts[0]
                                      : overlay_.strands[link.strand].carriers(link.parameterAt(0.5))[0] ==
                                            facet.piece.patch;
                return std::optional((along != facet.flipped) == left);
            });
        if (doubt)
            throw Tangle("the wall's edges run into each other", *doubt);
    }

    /// The open side that follows one, beyond any sharp edges that end there.
    [[nodiscard]] SideId nextOpen(SideId side) const {
        for (side = after(side); !isOpen(side);)
            side = after(topology_.across(side));
        return side;
    }

    [[nodiscard]] Facet facetOf(const Rim& rim) const {
        const EdgeId edge = overlay_.topology.edgeOf(rim.side);
        const bool forwards = runsAnticlockwise(rim.side % 4);
        const std::array rungs{rungs_.at(rim.side), rungs_.at(nextOpen(rim.side))};
        std::vector<Lane> loop;
        addLanes(overlay_, rim.wire, false, loop);
        addLanes(overlay_, rungs[1], false, loop);
        addLanes(overlay_, edge, forwards, loop);
        addLanes(overlay_, rungs[0], true, loop);
        return {.piece = {none, {loop}, false},
                .flipped = thickness_ > 0,
                .surface = std::make_shared<RimSurface>(overlay_.strands[rim.wire].track, curveOf(rim.side)),
                .place =
                    [=, wire = rim.wire](const Link& link, bool reversed, double t) {
                        if (link.strand == wire || link.strand == edge)
                            return link.strand == wire ? Vec2(t, 0) : Vec2(forwards ? t : 1 - t, 1);
                        return Vec2(reversed ? 0 : 1, t);
                    },
                .look = {.colour = source_.faces[patchOfSide(rim.side)].colour,
                         .material = source_.faces[patchOfSide(rim.side)].material}};
    }

    const Model& source_;
    Topology topology_;
    Terrain sheets_;
    double thickness_;
    Skins skins_;
    Overlay overlay_;
    Terrain terrain_;
    std::map<std::uint32_t, SideId> leaving_;       ///< the sharp or open side that starts at each fan
    std::map<PointId, std::vector<SideId>> around_; ///< those that start at each point
    std::map<PointId, std::uint32_t> corners_;
    std::set<SideId> done_;
    std::map<std::uint32_t, std::array<std::uint32_t, 2>>
        parts_; ///< the skins to the left and right of each wire
    std::vector<Rim> rims_;
    std::map<SideId, std::uint32_t> rungs_; ///< the strand across the rim at the start of each open side
};

Model wallOf(const Operand& part, double thickness, Stage stage) {
    const double tolerance = 0.8 * relativeConversionTolerance * part.size;
    const double reach = std::min(0.5 * tolerance, 0.02 * std::abs(thickness));
    Rebuilt wall;
    untilUntangled(2, [&](std::size_t attempt) {
        const double within = attempt == 0 ? reach : 0.3 * reach;
        wall = Waller(part.model, thickness, within, stage.part(0, 0.4)).run(tolerance, stage.part(0.4, 0.7));
    });
    if (const std::optional<Vec3> place =
            crossingOf(wall.model, std::vector(wall.model.size(), true), stage.part(0.7, 1)))
        throw Tangle("the wall would cross itself", *place);
    if (!(volumeOf(wall.model) > 0))
        throw Tangle("the wall would turn inside out", controlBox(part.model).centre());
    for (Face& face : wall.model.faces)
        face.name = face.name == none ? part.model.faces[0].name : face.name;
    return std::move(wall.model);
}

/// Rounded down to two digits.
double roundedDown(double size) {
    const double unit = std::pow(10.0, std::floor(std::log10(size)) - 1);
    return std::floor(size / unit + 1e-9) * unit;
}

} // namespace

std::optional<Model> wallIfAny(const Model& model, double thickness, Stage stage) try {
    const Operand part(model);
    if (std::abs(thickness) >= mostBendShare * tightestBend(part.model, thickness).radius)
        return std::nullopt;
    return wallOf(part, thickness, stage);
} catch (const Tangle&) {
    return std::nullopt;
}

Model thicken(const Model& model, double thickness, Stage stage) {
    requirePositive("size of the thickness", std::abs(thickness));
    const Operand part(model);
    if (std::abs(thickness) < 1e-5 * part.size)
        throw Error(
            fmt::format("a wall on a part of this size must be at least {:.2g} thick", 1.1e-5 * part.size));
    const TightestBend bend = tightestBend(part.model, thickness);
    std::string cause =
        fmt::format("the surface bends with a radius of {:.3g} at {}", bend.radius, placeText(bend.place));
    double trial = 0.9 * bend.radius;
    if (std::abs(thickness) < mostBendShare * bend.radius) {
        try {
            return wallOf(part, thickness, stage);
        } catch (const Tangle& tangle) {
            cause = tangle.what();
            trial = 0.7 * std::min(std::abs(thickness), part.size);
        }
    }
    // The thickness that is named has been tried.
    for (int attempt = 0; attempt < 6 && trial > 2e-5 * part.size; ++attempt, trial *= 0.5) {
        const double thinner = std::copysign(roundedDown(trial), thickness);
        try {
            static_cast<void>(wallOf(part, thinner, stage));
        } catch (const Tangle&) {
            continue;
        }
        throw Error(
            fmt::format("a wall of {:g} is too thick: {}; {:g} would work", thickness, cause, thinner));
    }
    throw Error(fmt::format("no wall of {:g} can be made: {}; no thinner one was found that works", thickness,
                            cause));
}

} // namespace loftsman
