#include "core/solid/fillet.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/solid/ball.hpp"
#include "core/solid/new_faces.hpp"
#include "core/solid/operand.hpp"
#include "core/solid/rebuild.hpp"
#include "core/solid/route.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/patch_list.hpp"

#include <map>
#include <set>

namespace loftsman {
namespace {

/// The sine of the least angle at which an edge is worth rounding.
constexpr double leastEdgeSine = 0.03;

/// The middle of a hinge, on the way along a chain.
struct Ridge {
    std::array<Landing, 2> feet;  ///< on the facet to the left, and to the right
    std::array<double, 2> fronts; ///< −1 for a facet that is flipped
    Vec3 heading;
    double size;

    /// The sine of the angle; above 0 where the edge is convex.
    [[nodiscard]] double convexity() const {
        return fronts[0] * fronts[1] * dot(cross(feet[0].normal, feet[1].normal), heading);
    }
    [[nodiscard]] bool isSharp() const {
        return std::abs(convexity()) > leastEdgeSine ||
               fronts[0] * fronts[1] * dot(feet[0].normal, feet[1].normal) < 0;
    }
};

class Roller {
public:
    Roller(Overlay& overlay, double radius)
        : overlay_(overlay), terrain_(overlay.model, overlay.topology), radius_(radius) {}

    void findChains(std::span<const Facet> facets,
                    const std::function<bool(const Facet&, const Facet&, std::uint32_t)>& wanted) {
        const std::vector<Hinge> hinges = hingesOf(overlay_, facets, true);
        std::map<std::uint32_t, std::vector<std::pair<const Hinge*, bool>>> leaving;
        std::vector<const Hinge*> sharp;
        for (const Hinge& hinge : hinges) {
            open_ = open_ || hinge.isOpen();
            const Link& link = overlay_.links[hinge.link()];
            if (hinge.isOpen() ||
                (hinge.seam && terrain_.isSmooth(overlay_.topology.sidesOf(link.strand)[0])) ||
                !ridgeOf(facets, hinge, false).isSharp())
                continue;
            sharp.push_back(&hinge);
            leaving[hinge.corners[0]].emplace_back(&hinge, false);
            leaving[hinge.corners[1]].emplace_back(&hinge, true);
        }
        std::set<const Hinge*> seen;
        for (const Hinge* first : sharp) {
            if (!wanted(facets[first->uses[0].facet], facets[first->uses[1].facet],
                        overlay_.links[first->link()].strand))
                continue;
            std::vector<Ridge> chain;
            for (auto [hinge, reversed] = std::pair(first, false); seen.insert(hinge).second;) {
                chain.push_back(ridgeOf(facets, *hinge, reversed));
                if (chain.back().convexity() * chain[0].convexity() <= 0)
                    throw Error("the edge turns from convex to concave at " +
                                placeText(chain.back().feet[0].point) + ", where no ball can roll on");
                const auto& next = leaving[hinge->corners[reversed ? 0 : 1]];
                requireNoCorner(next);
                std::tie(hinge, reversed) = next[next[0] == std::pair(hinge, !reversed) ? 1 : 0];
            }
            if (!chain.empty())
                starts_.push_back(*std::ranges::max_element(chain, {}, &Ridge::size));
        }
        for (const Hinge* hinge : sharp) {
            if (!seen.contains(hinge))
                spared_.emplace_back(overlay_.links[hinge->link()].strand,
                                     overlay_.links[hinge->link()].parameterAt(0.5));
        }
    }

    [[nodiscard]] bool hasChains() const { return !starts_.empty(); }
    [[nodiscard]] bool isOpen() const { return open_; }

    void layWires(Stage stage) {
        rolls_.resize(starts_.size());
        parallelFor(starts_.size(), 1, [&](std::size_t k) {
            stage.report(0.1);
            const Ridge& start = starts_[k];
            const double height = start.convexity() > 0 ? -radius_ : radius_;
            rolls_[k] = rollAlong(terrain_, start.feet, start.heading,
                                  {height * start.fronts[0], height * start.fronts[1]}, overlay_.reach);
        });
        firstWire_ = static_cast<std::uint32_t>(overlay_.strands.size());
        for (const Roll& roll : rolls_) {
            for (unsigned side = 0; side < 2; ++side) {
                const std::uint32_t start = overlay_.addVertex(roll.contacts[side]->pointAt(0));
                addWire(overlay_, terrain_, roll.contacts[side], {start, start}, {roll.prints[side], {}});
            }
        }
        const auto all = [](std::uint32_t, std::uint32_t) { return true; };
        meetWires(overlay_, all);
        const std::size_t vertices = overlay_.vertices.size();
        for (std::uint32_t k = 0; k < rolls_.size(); ++k)
            addSeam(k);
        // A wire may run along another strand, which must then have its new vertex too.
        if (overlay_.vertices.size() > vertices && std::ranges::any_of(overlay_.links, [&](const Link& link) {
                return link.strand >= firstWire_ && &overlay_.links[link.same] != &link;
            }))
            meetWires(overlay_, all);
        overlay_.makeLinks();
    }

    /// Puts the fillets in place of what lies between their wires.
    void replaceStrips(std::vector<Facet>& facets) const {
        const std::optional<Vec3> doubt =
            trimAtWires(overlay_, facets, [&](const Facet&, const Link& link, bool along) {
                return std::optional(along == ((link.strand - firstWire_) % 2 == 0));
            });
        if (doubt)
            throwNoRoom(radius_, *doubt);
        requireSpared(facets);
        for (std::uint32_t k = 0; k < rolls_.size(); ++k)
            facets.push_back(facetOf(k));
    }

private:
    /// The arc at which a fillet is joined to itself.
    struct ArcSeam {
        std::uint32_t strand;
        double t;
    };

    /// It goes where a wire is cut anyway, and the other is cut too, or else is farthest from being so.
    void addSeam(std::uint32_t roll) {
        const std::uint32_t left = firstWire_ + 2 * roll;
        std::pair best(0.0, 0.0);
        for (unsigned side = 0; side < 2; ++side) {
            const std::vector<Stop>& own = overlay_.strands[left + side].stops;
            const Strand& other = overlay_.strands[left + 1 - side];
            for (std::size_t k = 1; k + 1 < own.size(); ++k) {
                double room = infinity;
                for (const Stop& stop : other.stops)
                    room = std::min(room,
                                    distance(other.track->pointAt(stop.t), other.track->pointAt(own[k].t)));
                best = std::max(best, {room < overlay_.reach ? infinity : room, own[k].t});
            }
        }
        std::vector<Track::Station> arc;
        for (int k = 0; k <= 16; ++k) {
            const SurfacePoint on = rolls_[roll].surface->at({best.second, k / 16.0});
            arc.push_back({k / 16.0, on.point, on.dv});
        }
        const std::array ends{overlay_.stopAt(left + 1, best.second), overlay_.stopAt(left, best.second)};
        seams_.push_back({overlay_.addStrand(std::make_shared<Track>(arc), ends), best.second});
    }

    [[nodiscard]] Facet facetOf(std::uint32_t roll) const {
        const std::uint32_t left = firstWire_ + 2 * roll;
        const ArcSeam seam = seams_[roll];
        std::vector<Lane> loop;
        for (const bool back : {false, true}) {
            const auto first = static_cast<std::ptrdiff_t>(loop.size());
            const std::uint32_t vertex = overlay_.strands[seam.strand].stops[back ? 1 : 0].vertex;
            addLanes(overlay_, back ? left : left + 1, back, loop);
            std::rotate(
                loop.begin() + first,
                std::find_if(loop.begin() + first, loop.end(),
                             [&](const Lane& lane) { return overlay_.vertexOf(lane, false) == vertex; }),
                loop.end());
            addLanes(overlay_, seam.strand, back, loop);
        }
        const Face& beside = overlay_.model.faces[starts_[roll].feet[0].patch];
        return {.piece = {none, {loop}, false},
                .surface = rolls_[roll].surface,
                .place =
                    [=, lap = rolls_[roll].contacts[0]->to()](const Link& link, bool reversed, double t) {
                        if (link.strand == seam.strand)
                            return Vec2(seam.t + (reversed ? 0 : lap), t);
                        return Vec2(t + (link.parameterAt(0.5) < seam.t ? lap : 0),
                                    link.strand == left ? 1 : 0);
                    },
                .look = beside.appearance()};
    }

    [[nodiscard]] Ridge ridgeOf(std::span<const Facet> facets, const Hinge& hinge, bool reversed) const {
        const Link& link = overlay_.links[hinge.link()];
        const PathPoint middle = overlay_.strands[link.strand].track->at(link.parameterAt(0.47));
        Ridge ridge{{},
                    {},
                    (reversed ? -1.0 : 1.0) * unitOrZero(middle.tangent),
                    distance(middle.point, overlay_.pointOn(link, 0))};
        const bool firstIsLeft =
            (hinge.uses[0].lane.reversed != facets[hinge.uses[0].facet].flipped) == reversed;
        for (unsigned side = 0; side < 2; ++side) {
            const Facet& facet = facets[hinge.uses[firstIsLeft ? side : 1 - side].facet];
            ridge.feet[side] = overlay_.probe(facet.piece.patch).nearest(middle.point);
            ridge.feet[side].patch = facet.piece.patch;
            ridge.fronts[side] = facet.flipped ? -1 : 1;
        }
        return ridge;
    }

    void requireNoCorner(const std::vector<std::pair<const Hinge*, bool>>& ways) const {
        const auto lane = [&](std::size_t k) { return Lane{ways[k].first->link(), ways[k].second}; };
        const std::string place = placeText(overlay_.vertices[overlay_.vertexOf(lane(0), false)]);
        if (ways.size() == 1)
            throw Error("the chain of sharp edges ends at " + place + "; only closed chains can be filleted");
        if (ways.size() > 2 ||
            dot(headingOf(overlay_, lane(0), false), headingOf(overlay_, lane(1), false)) > -0.99)
            throw Error("sharp edges meet in a corner at " + place + ", which a rolling ball cannot round");
    }

    /// No other sharp edge may vanish under a fillet.
    void requireSpared(std::span<const Facet> facets) const {
        std::vector<bool> left(overlay_.links.size());
        for (const Facet& facet : facets) {
            for (const std::vector<Lane>& loop : facet.piece.loops) {
                for (const Lane& lane : loop)
                    left[overlay_.links[lane.link].same] = true;
            }
        }
        for (const auto& [strand, t] : spared_) {
            for (const Link& link : overlay_.linksOf(strand)) {
                if (link.ends[0].t <= t && t <= link.ends[1].t && !left[link.same])
                    throwNoRoom(radius_, overlay_.pointOn(link, 0.5));
            }
        }
    }

    Overlay& overlay_;
    Terrain terrain_;
    double radius_;
    bool open_ = false;
    std::vector<Ridge> starts_; ///< one on each chain
    std::vector<std::pair<std::uint32_t, double>>
        spared_; ///< a strand and a parameter on each other sharp hinge
    std::vector<Roll> rolls_;
    std::vector<ArcSeam> seams_;
    std::uint32_t firstWire_ = 0; ///< each roll has two: left and right
};

} // namespace

Model rollBall(Overlay& overlay, const std::function<std::vector<Facet>()>& keep,
               const std::function<bool(const Facet&, const Facet&, std::uint32_t)>& wanted, double radius,
               double tolerance, Stage stage) {
    Roller roller(overlay, radius);
    std::vector<Facet> facets = keep();
    roller.findChains(facets, wanted);
    if (!roller.hasChains())
        return rebuild(overlay, facets, tolerance, roller.isOpen(), stage).model;
    roller.layWires(stage);
    facets = keep();
    roller.replaceStrips(facets);
    Rebuilt result = rebuild(overlay, facets, tolerance, roller.isOpen(), stage.part(0.2, 0.8));
    std::vector<bool> rounded;
    rounded.reserve(result.facetOf.size());
    for (const std::uint32_t facet : result.facetOf)
        rounded.push_back(facets[facet].piece.patch == none);
    if (const std::optional<Vec3> place = crossingOf(result.model, rounded, stage.part(0.8, 1)))
        throwNoRoom(radius, *place);
    recogniseFillets(result.model, rounded, radius);
    dropSwallowedShells(result.model, rounded);
    return std::move(result.model);
}

Model fillet(const Model& model, std::span<const SideId> sides, double radius, Stage stage, CutFrom from) {
    requirePositive("radius", radius);
    const Operand part(model);
    // Patches may have been turned over or split, so the edges are known by their curves.
    std::vector<Track> chosen;
    chosen.reserve(sides.size());
    for (const SideId side : sides)
        chosen.emplace_back(sideCurve(model, side));
    Model result;
    const double size = std::min(part.size, 300 * radius);
    untilUntangled(3, [&](std::size_t attempt) {
        const double reach = std::array{1e-5, 1e-6, 4e-5}[attempt] * size;
        Overlay overlay(part.model, reach);
        overlay.cutFrom = from;
        overlay.makeLinks();
        const auto keep = [&] {
            std::vector<Facet> facets;
            for (Piece& piece : piecesOf(overlay))
                facets.push_back({std::move(piece)});
            return facets;
        };
        bool any = false;
        const auto wanted = [&](const Facet&, const Facet&, std::uint32_t strand) {
            const Vec3 middle = overlay.strands[strand].track->pointAt(0.5);
            const bool found = std::ranges::any_of(
                chosen, [&](const Track& track) { return track.find(middle, 0.01 * reach).has_value(); });
            any = any || found;
            return found;
        };
        result =
            rollBall(overlay, keep, wanted, radius, 0.8 * relativeConversionTolerance * part.size, stage);
        if (!any)
            throw Error("none of the selected edges is sharp");
    });
    return result;
}

} // namespace loftsman
