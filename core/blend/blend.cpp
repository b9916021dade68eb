#include "core/blend/blend.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/side_work.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/trimming.hpp"
#include "core/brep/advice.hpp"
#include "core/brep/patching.hpp"
#include "core/brep/zipping.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/patch_list.hpp"

#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

/// Enough for the ends of three blends to need a wire or a plane, and for a clash after that.
constexpr int mostMendings = 8;

/// Of the part's diagonal. Single precision could not show a smaller one.
constexpr double leastRelativeBlend = 1e-6;
/// A blend that has failed is mended or laid in another way until it has taken this much Brep::effort. On
/// real parts, a few in a thousand need more.
constexpr std::size_t mostBlendEffort = 500'000;
/// Nearly all that can be made are made at once, so chains in turn and smaller sizes are given up sooner.
constexpr std::size_t mostTurnEffort = mostBlendEffort / 2;
constexpr std::size_t mostAdviceEffort = mostBlendEffort / 10;
constexpr double adviceSeconds = 0.6;

/// Points along the edge of the chains that is nearest to a place.
std::vector<Vec3> edgeNearest(const Brep& brep, std::span<const std::uint32_t> edges, const Vec3& place) {
    constexpr int steps = 48;
    std::pair<double, std::uint32_t> best(infinity, edges[0]);
    for (const BlendChain& chain : chainsThrough(brep, edges)) {
        for (const Coedge& link : chain.links)
            best = std::min(best, {brep.edges[link.edge].path.nearest(place).distance, link.edge});
    }
    const BrepEdge& edge = brep.edges[best.second];
    std::vector<Vec3> line{brep.vertices[edge.vertices[0]].point};
    for (int k = 1; k < steps; ++k)
        line.push_back(edge.path.atShare(1.0 * k / steps).point);
    line.push_back(brep.vertices[edge.vertices[1]].point);
    return line;
}

class Blender {
public:
    Blender(Brep brep, std::span<const std::uint32_t> edges, const BlendShape& shape, bool restsOnCliffs,
            Stage stage)
        : brep_(std::move(brep)), stage_(stage) {
        brep_.prepareFor(shape.largest());
        chains_ = chainsThrough(brep_, edges);
        if (chains_.empty())
            throw Error("none of the selected edges is sharp");
        web_.emplace(brep_, chains_, shape, restsOnCliffs, stage.part(0, 0.2));
    }

    /// Each failure shows something that the web lacks, until one shows nothing new.
    Blended run(bool joinsFaces, std::size_t mostEffort) {
        std::optional<Misfit> first;
        for (int round = 0; round < mostMendings && (round == 0 || *brep_.effort < mostEffort); ++round) {
            const BlendBorders borders = traceBorders(*web_, clashes_, stage_.part(0.2, 0.3));
            const std::size_t known = web_->wires.size() + clashes_.size();
            try {
                return finish(borders);
            } catch (const Misfit& misfit) {
                first = first.value_or(misfit);
                for (std::size_t k = 0; k < borders.lacking.size() && joinsFaces; ++k)
                    web_->addLooseWire(borders.lacking[k].faces, borders.lacking[k].point);
                if (known < web_->wires.size() + clashes_.size())
                    continue;
                const std::optional<Vec3> place =
                    borders.deadEnd ? web_->addEndPlane(*borders.deadEnd) : std::nullopt;
                if (!place)
                    break;
                endPlanes_.emplace_back(brep_.faces.size() - 1, *place);
            }
        }
        throw Misfit(*first);
    }

    [[nodiscard]] bool hasJoinedFaces() const {
        return std::ranges::count(web_->wires, BlendWire::Loose, &BlendWire::kind) > 0;
    }

    [[nodiscard]] bool restsOnCliff() const {
        return std::ranges::any_of(web_->strips, [](const BlendStrip& strip) {
            return !strip.fit.sections.empty() &&
                   (strip.fit.sections[0].cliffs[0] || strip.fit.sections[0].cliffs[1]);
        });
    }

private:
    [[nodiscard]] Brep trimmed(const BlendBorders& borders) const {
        try {
            return trimmedAt(*web_, borders.edges);
        } catch (const Misfit&) {
            if (web_->stuck)
                throw Misfit("there is no room for it", *web_->stuck);
            if (borders.deadEnd)
                throw Misfit("it finds no face to end on", *borders.deadEnd);
            throw;
        }
    }

    Blended finish(const BlendBorders& borders) {
        Brep part = trimmed(borders);
        zipUp(part);
        Patched result = patchesOf(part, stage_.part(0.3, 0.8));
        const std::vector<Intersection> crossings = newCrossingsOf(part, result, stage_.part(0.8, 1));
        for (const Intersection& crossing : crossings) {
            FacePair faces{result.faceOf[crossing.patches[0]], result.faceOf[crossing.patches[1]]};
            if (!web_->isStrip(faces[0]))
                std::swap(faces[0], faces[1]);
            if (web_->isStrip(faces[0]) && faces[0] != faces[1] &&
                std::ranges::count(clashes_, faces, &BlendClash::faces) == 0)
                clashes_.push_back({faces, crossing.curve.empty()
                                               ? crossing.point
                                               : crossing.curve[crossing.curve.size() / 2]});
        }
        if (!crossings.empty())
            throw Misfit("the part would cross itself", crossings[0].point);
        Blended made{finished(std::move(result))};
        if (const Topology topology(made.model);
            topology.partCount() > 1 && solidCount(made.model) > solidCount(*brep_.model))
            throw Misfit("it would cut the part in two", chains_[0].at(0, 0.5).point);
        for (const auto& [face, place] : endPlanes_) {
            if (!part.faces[face].gone)
                made.flatEnds.push_back(place);
        }
        return made;
    }

    Brep brep_;
    Stage stage_;
    std::vector<BlendChain> chains_;
    std::optional<BlendWeb> web_;
    std::vector<BlendClash> clashes_;
    std::vector<std::pair<std::size_t, Vec3>> endPlanes_; ///< their faces and their places
};

/// A blend that is wider than its face is trimmed by the next one. Where that leaves no solid, as at a step
/// that is lower than the blend, it rests on the edge between them. Where faces that were joined for its end
/// lead round the part and never close, it ends flat instead.
Blended blended(Brep brep, std::span<const std::uint32_t> edges, const BlendShape& shape, Stage stage,
                std::size_t mostEffort = mostBlendEffort) {
    brep.resetEffort();
    std::optional<Misfit> first;
    std::vector<bool> ways{false, true}; // whether it may rest on cliffs
    for (const bool joinsFaces : {true, false}) {
        for (const bool onCliffs : std::exchange(ways, {})) {
            // Half is kept for the ways that follow.
            const std::size_t share = (*brep.effort + mostEffort) / 2;
            if (*brep.effort >= mostEffort)
                break;
            std::optional<Blender> blender;
            try {
                blender.emplace(brep, edges, shape, onCliffs, stage);
                // Without one it is the blend that has just failed.
                if (!onCliffs || blender->restsOnCliff())
                    return blender->run(joinsFaces, share);
            } catch (const Misfit& misfit) {
                first = first.value_or(misfit);
                if (blender && blender->hasJoinedFaces())
                    ways.push_back(onCliffs);
            }
        }
    }
    throw Misfit(*first);
}

/// Groups of chains, by points all along them, since an earlier blend may cut one in two. Each group rolls
/// over those before it.
using Turns = std::vector<std::vector<Vec3>>;

/// The concave chains and then the convex ones, as a designer would; the other way round; and one at a time,
/// the shortest first.
std::vector<Turns> turnsFor(const Brep& brep, std::span<const std::uint32_t> edges) {
    constexpr std::size_t mostInTurn = 12; // each takes as long as all at once
    constexpr std::size_t placesPerLink = 5;
    std::vector<BlendChain> chains = chainsThrough(brep, edges);
    std::ranges::stable_sort(chains, {}, &BlendChain::length);
    Turns bySense(2);
    Turns singly;
    for (const BlendChain& chain : chains) {
        std::vector<Vec3>& places = singly.emplace_back();
        for (std::size_t k = 0; k < placesPerLink * chain.links.size(); ++k)
            places.push_back(
                chain.at(k / placesPerLink, (static_cast<double>(k % placesPerLink) + 0.5) / placesPerLink)
                    .point);
        std::ranges::copy(places, std::back_inserter(bySense[chain.sense > 0 ? 1 : 0]));
    }
    std::vector<Turns> all;
    if (!bySense[0].empty() && !bySense[1].empty())
        all = {bySense, {bySense[1], bySense[0]}};
    if (chains.size() > (all.empty() ? 1 : 2) && chains.size() <= mostInTurn)
        all.push_back(std::move(singly));
    return all;
}

/// For chains that can have no corner in common.
std::optional<Blended> blendedInTurn(Brep brep, const Turns& turns, const BlendShape& shape,
                                     Stage stage) try {
    Blended all;
    for (const std::vector<Vec3>& places : turns) {
        const double reach = relativeConversionTolerance * brep.size;
        std::vector<std::uint32_t> edges;
        for (std::uint32_t id = 0; id < brep.edges.size(); ++id) {
            const EdgePath& path = brep.edges[id].path;
            if (std::ranges::any_of(places, [&](const Vec3& place) {
                    return path.box().distanceTo(place) <= reach && path.nearest(place).distance <= reach;
                }))
                edges.push_back(id);
        }
        if (chainsThrough(brep, edges).empty())
            return std::nullopt;
        Blended made = blended(brep, edges, shape, stage, mostTurnEffort);
        all.model = std::move(made.model);
        std::ranges::copy(made.flatEnds, std::back_inserter(all.flatEnds));
        brep = brepOf(all.model);
    }
    return all;
} catch (const Misfit&) {
    return std::nullopt;
}

} // namespace

Blended blendEdges(const Model& model, std::span<const SideId> sides, const BlendShape& shape, Stage stage,
                   const std::function<std::optional<Model>()>& otherwise) {
    const bool flat = shape.kind == BlendShape::Flat;
    for (const double size : {shape.sizes.x, shape.sizes.y})
        requirePositive(flat ? "distance" : "radius", size);
    const Brep brep = brepOf(model);
    const std::vector<std::uint32_t> edges = edgesWithSides(brep, model, sides);
    if (std::min(shape.sizes.x, shape.sizes.y) < leastRelativeBlend * brep.size)
        throw Error(fmt::format("the {} must be at least {:.2g} on a part of this size",
                                flat ? "distance" : "radius", leastRelativeBlend * brep.size));
    try {
        return blended(brep, edges, shape, stage);
    } catch (const Misfit& misfit) {
        const auto sized = [&](double largest) { return shape.sizes * (largest / shape.largest()); };
        std::optional<Blended> made;
        std::optional<double> smaller;
        // The last resort mostly waits for another process.
        SideWork own([&](Stage aside) {
            for (const Turns& turns : turnsFor(brep, edges)) {
                made = blendedInTurn(brep, turns, shape, aside);
                if (made)
                    return;
            }
            smaller = sizeThatWorks(shape.largest(), adviceSeconds, aside, [&](double size, Stage limited) {
                blended(brep, edges, {shape.kind, sized(size)}, limited, mostAdviceEffort);
            });
        });
        if (std::optional<Model> other = otherwise ? otherwise() : std::nullopt)
            return {std::move(*other)};
        own.await(stage);
        if (made)
            return std::move(*made);
        const auto sizesText = [](Vec2 sizes) {
            return sizes.x == sizes.y ? fmt::format("{:g}", sizes.x)
                                      : fmt::format("{:g} {:g}", sizes.x, sizes.y);
        };
        const std::vector<Vec3> line = edgeNearest(brep, edges, misfit.line[0]);
        throw PlacedError(
            fmt::format("a {} of {} cannot be made on the edge {}: {}{}", flat ? "chamfer" : "fillet",
                        sizesText(shape.sizes),
                        line.front() == line.back()
                            ? "through " + placeText(line.front())
                            : "from " + placeText(line.front()) + " to " + placeText(line.back()),
                        misfit.what(), smaller ? fmt::format("; {} works", sizesText(sized(*smaller))) : ""),
            line);
    }
}

Model blendEdgesOrMisfit(const Model& model, std::span<const SideId> sides, const BlendShape& shape,
                         Stage stage) {
    const Brep brep = brepOf(model);
    Blended made = blended(brep, edgesWithSides(brep, model, sides), shape, stage);
    if (!made.flatEnds.empty())
        throw Misfit("a fillet finds no face to end on", made.flatEnds[0]);
    return std::move(made.model);
}

} // namespace loftsman
