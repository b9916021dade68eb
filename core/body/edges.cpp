#include "core/body/edges.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"

#include <set>

namespace loftsman {
namespace {

/// Where two faces meet, their edge turns smoothly; a slighter bend is from patches that were cut one after
/// another.
constexpr double leastCornerTurn = toRadians(10);
/// Between straight sides there is no such error.
constexpr double leastPolygonTurn = toRadians(0.01);

bool isStraightSide(const Cubic& curve) {
    return distanceFromChord(curve) <= 1e-9 * polygonLength(curve) + boxAround(curve).roundingError();
}

/// The nearest of the edges that its faces were given, if the side runs along it.
std::shared_ptr<const TrueEdge> givenEdgeAt(const Model& model, const Topology& topology, SideId side) {
    const TrueFace* face = model.trueFaceOf(patchOfSide(side));
    const SideId other = topology.across(side);
    const TrueFace* beyond = other == none ? face : model.trueFaceOf(patchOfSide(other));
    if (face == nullptr || beyond == nullptr)
        return nullptr;
    const Cubic curve = sideCurve(model, side);
    const Vec3 middle = pointAt(curve, 0.5);
    std::shared_ptr<const TrueEdge> best;
    double least = infinity;
    for (const std::shared_ptr<const TrueEdge>& edge : face->edges) {
        if (edge->curve.box().distanceTo(middle) > edge->tolerance ||
            std::ranges::count(beyond->edges, edge) == 0)
            continue;
        double away = edge->curve.distanceTo(middle);
        for (const Vec3& end : {curve[0], curve[3]})
            away = away > edge->tolerance ? away : std::max(away, edge->curve.distanceTo(end));
        if (away <= edge->tolerance && away < least) {
            least = away;
            best = edge;
        }
    }
    return best;
}

/// The side that starts where this one ends, if that is all that meets there.
std::optional<DirectedSide> sideAfter(const Model& model, const Topology& topology, const DirectedSide& last,
                                      const std::function<bool(EdgeId)>& isBorder) {
    const PointId corner = sidePoints(model, last.side)[last.reversed ? 0 : 3];
    std::optional<DirectedSide> next;
    for (const SlotId slot : topology.slotsOf(corner)) {
        for (unsigned k = 0; k < 8; ++k) {
            const SideId side = slot / 16 * 4 + k / 2;
            const EdgeId edge = topology.edgeOf(side);
            if (sideSlot(k / 2, k % 2 * 3) != slot % 16 || edge == topology.edgeOf(last.side) ||
                topology.kind(edge) == EdgeKind::Collapsed || !isBorder(edge))
                continue;
            if (next && topology.edgeOf(next->side) != edge)
                return std::nullopt;
            next = {side, k % 2 == 1};
        }
    }
    return next;
}

bool runsOn(const Model& model, const Topology& topology, const DirectedSide& last,
            const DirectedSide& next) {
    const Cubic in = cubicOf(model, last);
    const Cubic out = cubicOf(model, next);
    if (topology.kind(topology.edgeOf(last.side)) != topology.kind(topology.edgeOf(next.side)) ||
        (topology.across(last.side) == none && isStraightSide(in) != isStraightSide(out)))
        return false;
    return angleBetween(directionAt(in, 1), directionAt(out, 0)) <
           (isStraightSide(in) && isStraightSide(out) ? leastPolygonTurn : leastCornerTurn);
}

} // namespace

Cubic cubicOf(const Model& model, const DirectedSide& side) {
    return side.reversed ? reversed(sideCurve(model, side.side)) : sideCurve(model, side.side);
}

BodyEdge edgeThrough(const Model& model, const Topology& topology, SideId side,
                     const std::function<bool(EdgeId)>& isBorder,
                     const std::function<bool(PointId)>& isVertex) {
    BodyEdge edge{{{side, true}}, {}, givenEdgeAt(model, topology, side)};
    const auto isGivenEnd = [&](const Vec3& point) {
        return edge.given->curve.as<NurbsCurve>() != nullptr &&
               distance(edge.given->curve.at(edge.given->curve.range().x).point, point) <=
                   edge.given->tolerance &&
               distance(edge.given->curve.at(edge.given->curve.range().y).point, point) <=
                   edge.given->tolerance;
    };
    for (int way = 0; way < 2; ++way) {
        while (isBorder(topology.edgeOf(side))) {
            const std::optional<DirectedSide> next = sideAfter(model, topology, edge.sides.back(), isBorder);
            if (!next || topology.edgeOf(next->side) == topology.edgeOf(edge.sides[0].side) ||
                (isVertex && isVertex(sidePoints(model, next->side)[next->reversed ? 3 : 0])) ||
                givenEdgeAt(model, topology, next->side) != edge.given ||
                (edge.given ? isGivenEnd(cubicOf(model, *next)[0])
                            : !runsOn(model, topology, edge.sides.back(), *next)))
                break;
            edge.sides.push_back(*next);
        }
        if (way == 0) {
            std::ranges::reverse(edge.sides);
            for (DirectedSide& each : edge.sides)
                each.reversed = !each.reversed;
        }
    }
    edge.vertices = {sidePoints(model, edge.sides.front().side)[edge.sides.front().reversed ? 3 : 0],
                     sidePoints(model, edge.sides.back().side)[edge.sides.back().reversed ? 0 : 3]};
    return edge;
}

bool isFaceBorder(const Model& model, const Topology& topology, EdgeId edge) {
    const std::span<const SideId> sides = topology.sidesOf(edge);
    if (topology.kind(edge) != EdgeKind::Seam)
        return topology.kind(edge) != EdgeKind::Collapsed;
    return !sharesFace(model, patchOfSide(sides[0]), patchOfSide(sides[1])) ||
           isMarkedCrease(model, topology, edge);
}

BodyEdge edgeThrough(const Model& model, const Topology& topology, SideId side) {
    return edgeThrough(model, topology, side,
                       [&](EdgeId edge) { return isFaceBorder(model, topology, edge); });
}

std::vector<BodyEdge> edgesThrough(const Model& model, const Topology& topology,
                                   std::span<const SideId> sides) {
    std::vector<BodyEdge> edges;
    std::set<EdgeId> seen;
    for (const SideId side : sides) {
        if (seen.contains(topology.edgeOf(side)))
            continue;
        for (const DirectedSide& each : edges.emplace_back(edgeThrough(model, topology, side)).sides)
            seen.insert(topology.edgeOf(each.side));
    }
    return edges;
}

std::vector<SideId> sidesOf(const Topology& topology, const BodyEdge& edge) {
    std::vector<SideId> sides;
    std::ranges::transform(edge.sides, std::back_inserter(sides), [&](const DirectedSide& each) {
        return topology.sidesOf(topology.edgeOf(each.side))[0];
    });
    return sortedUnique(std::move(sides));
}

} // namespace loftsman
