#include "core/blend/blend.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/trimming.hpp"
#include "core/brep/advice.hpp"
#include "core/brep/patching.hpp"
#include "core/brep/zipping.hpp"
#include "core/solid/shells.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Each round finds the faces that the blends run into without touching an edge of theirs.
constexpr int mostClashRounds = 3;

/// Of the part's diagonal. Single precision could not show a smaller one.
constexpr double leastRelativeBlend = 1e-6;
constexpr double adviceSeconds = 0.8;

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

Brep trimmedWeb(const BlendWeb& web, std::span<const BlendClash> clashes, Stage stage) {
    const BlendBorders borders = traceBorders(web, clashes, stage);
    try {
        return trimmedAt(web, borders.edges);
    } catch (const Misfit&) {
        if (web.stuck)
            throw Misfit("there is no room for it", *web.stuck);
        if (borders.deadEnd)
            throw Misfit("it finds no face to end on", *borders.deadEnd);
        throw;
    }
}

Model blendedOnce(Brep brep, std::span<const std::uint32_t> edges, const BlendShape& shape, Stage stage) {
    brep.prepareFor(shape.largest());
    const std::vector<BlendChain> chains = chainsThrough(brep, edges);
    if (chains.empty())
        throw Error("none of the selected edges is sharp");
    const BlendWeb web(brep, chains, shape, stage.part(0, 0.2));
    std::vector<BlendClash> clashes;
    for (int round = 1;; ++round) {
        Brep trimmed = trimmedWeb(web, clashes, stage.part(0.2, 0.3));
        zipUp(trimmed);
        Patched result = patchesOf(trimmed, stage.part(0.3, 0.8));
        const std::vector<Intersection> crossings = newCrossingsOf(trimmed, result, stage.part(0.8, 1));
        if (crossings.empty()) {
            mergeFaces(result.model,
                       [&](PatchId a, PatchId b) { return result.fresh[a] || result.fresh[b]; });
            dropSwallowedShells(result.model, result.fresh);
            dropUnusedSupports(result.model);
            return std::move(result.model);
        }
        const std::size_t known = clashes.size();
        for (const Intersection& crossing : crossings) {
            const auto [other, strip] =
                std::minmax(result.faceOf[crossing.patches[0]], result.faceOf[crossing.patches[1]]);
            if (web.isStrip(strip) && other != strip)
                clashes.push_back(
                    {{strip, other},
                     crossing.curve.empty() ? crossing.point : crossing.curve[crossing.curve.size() / 2]});
        }
        if (round == mostClashRounds || clashes.size() == known)
            throw Misfit("the part would cross itself", crossings[0].point);
    }
}

} // namespace

Model blendEdges(const Model& model, std::span<const SideId> sides, const BlendShape& shape, Stage stage) {
    const bool flat = shape.kind == BlendShape::Flat;
    for (const double size : {shape.sizes.x, shape.sizes.y})
        requirePositive(flat ? "distance" : "radius", size);
    const Brep brep = brepOf(model);
    const std::vector<std::uint32_t> edges = edgesWithSides(brep, model, sides);
    if (std::min(shape.sizes.x, shape.sizes.y) < leastRelativeBlend * brep.size)
        throw Error(fmt::format("the {} must be at least {:.2g} on a part of this size",
                                flat ? "distance" : "radius", leastRelativeBlend * brep.size));
    try {
        return blendedOnce(brep, edges, shape, stage);
    } catch (const Misfit& misfit) {
        const auto sized = [&](double largest) { return shape.sizes * (largest / shape.largest()); };
        const auto sizesText = [](Vec2 sizes) {
            return sizes.x == sizes.y ? fmt::format("{:g}", sizes.x)
                                      : fmt::format("{:g} {:g}", sizes.x, sizes.y);
        };
        const std::optional<double> smaller = sizeThatWorks(shape.largest(), adviceSeconds, [&](double size) {
            blendedOnce(brep, edges, {shape.kind, sized(size)}, stage.part(1, 1));
        });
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

} // namespace loftsman
