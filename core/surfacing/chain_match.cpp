#include "core/surfacing/chain_match.hpp"

#include "core/base/sorted.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/surface/placed_error.hpp"
#include "core/surfacing/edge_blend.hpp"

namespace loftsman {
namespace {

/// The side of the same patch that starts or ends where this one ends, as it is walked.
SideId sideAhead(SideId side, bool against) {
    return side / 4 * 4 + (sideAxis(side % 4) == 0 ? (against ? 3 : 1) : (against ? 0 : 2));
}

std::optional<std::pair<SideId, bool>> nextInChain(const Model& model, const Topology& topology, SideId side,
                                                   bool against) {
    constexpr double mostTurn = toRadians(1); // as Profile::hasCornerAt()
    const SideId ahead = sideAhead(side, against);
    const SideId entry = topology.across(ahead);
    if (entry == none)
        return std::nullopt;
    const bool atEnd = (side % 4 == 1 || side % 4 == 2) !=
                       (topology.runsAgainstEdge(ahead) != topology.runsAgainstEdge(entry));
    const SideId next = sideAhead(entry, !atEnd);
    const bool nextAgainst = entry % 4 == 1 || entry % 4 == 2;
    const Vec3 in = directionAt(sideCurve(model, side), against ? 0 : 1) * (against ? -1.0 : 1.0);
    const Vec3 out = directionAt(sideCurve(model, next), nextAgainst ? 1 : 0) * (nextAgainst ? -1.0 : 1.0);
    if (topology.kind(topology.edgeOf(next)) != topology.kind(topology.edgeOf(side)) ||
        angleBetween(in, out) > mostTurn)
        return std::nullopt;
    return std::pair(next, nextAgainst);
}

} // namespace

SideChain chainThrough(const Model& model, const Topology& topology, SideId side) {
    SideChain chain{{{side, false}}};
    for (int pass = 0; pass < 2 && !chain.closed; ++pass) {
        while (const auto next =
                   nextInChain(model, topology, chain.sides.back().first, chain.sides.back().second)) {
            chain.closed = next->first == chain.sides.front().first;
            if (chain.closed)
                break;
            chain.sides.push_back(*next);
        }
        std::ranges::reverse(chain.sides);
        for (auto& [each, against] : chain.sides)
            against = !against;
    }
    return chain;
}

std::optional<Vec3> matchChains(Model& model, const SideChain& moved, const SideChain& target,
                                Continuity continuity, Stage stage) {
    const Topology topology(model);
    std::vector<PatchId> row;
    std::vector<Border::Piece> kept;
    Continuity had = Continuity::Tangent;
    for (const auto& [side, against] : moved.sides) {
        row.push_back(patchOfSide(side));
        // What would be behind the far side, if the patch went on.
        Border::Piece& piece = kept.emplace_back(Border::Piece{pieceBehind(model, side, against).patch});
        piece.patch = subPatch(piece.patch, {0, 1}, {1, 2});
        if (const SideId far = side ^ 2U; topology.across(far) != none)
            had = std::max(had, measureSeam(model, topology, topology.edgeOf(far)).geometric);
    }
    row = sortedUnique(std::move(row));
    std::vector<Border::Piece> beyond;
    for (const auto& [side, against] : target.sides) {
        if (containsSorted(row, patchOfSide(side)))
            throw Error("both edges are of one row of patches; split it first");
        beyond.push_back(pieceBehind(model, side, against));
    }
    for (const SideId end : {sideAhead(moved.sides.front().first, !moved.sides.front().second),
                             sideAhead(moved.sides.back().first, moved.sides.back().second)}) {
        if (const Vec3 place = pointAt(sideCurve(model, end), 0.5);
            !moved.closed && topology.across(end) != none)
            throw PlacedError("this cannot be done without tearing the seam at " + placeText(place), {place});
    }
    const BlendSide first{{std::move(kept), moved.closed}, had, 1, true};
    const BlendSide second{{std::move(beyond), target.closed}, continuity};
    BlendSurface made = blendBetween(first, second, stage);
    const Face look = model.faces[row[0]];
    removePatches(model, row);
    const Attachment attached = attachWithoutSlivers(
        model, made.model, std::array{first.border.ruler().profile(), second.border.ruler().profile()});
    if (attached.gap)
        throw PlacedError("the edges cannot be joined at " + placeText(*attached.gap), {*attached.gap});
    for (Face& face : std::span(model.faces).subspan(attached.first)) {
        face.name = look.name;
        face.paintLike(look);
    }
    for (const PatchId id : row)
        std::rotate(model.faces.begin() + id, model.faces.end() - 1, model.faces.end());
    return made.reached < continuity ? std::optional(made.place) : std::nullopt;
}

} // namespace loftsman
