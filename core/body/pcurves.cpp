#include "core/body/pcurves.hpp"

#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

/// Of the edge's size: how far in space a pcurve may be from its curve.
constexpr double pcurvePrecision = 5e-7;
/// Or this share of what its patches may stray, since a short edge needs no more precision than its part.
constexpr double pcurveReachShare = 5e-3;
constexpr int mostPcurveHalvings = 10;

/// The parameters of its curve between which an edge runs, the lower first.
Vec2 rangeOfEdge(const Body& body, std::uint32_t id) {
    const auto& [curve, reversed] = body.curves[id];
    const std::array ends{body.vertices.at(body.edges[id].vertices[reversed ? 1 : 0]),
                          body.vertices.at(body.edges[id].vertices[reversed ? 0 : 1])};
    const auto* arc = curve.as<EllipticArc>();
    if (arc == nullptr)
        return ends[0] == ends[1] || !body.edges[id].given
                   ? curve.range()
                   : Vec2(curve.nearest(ends[0]), curve.nearest(ends[1]));
    const TrueCurve whole(EllipticArc{arc->centre, arc->a, arc->b});
    const Vec2 range(whole.nearest(ends[0]), whole.nearest(ends[1]));
    return {range.x,
            ends[0] == ends[1] ? range.x + 2 * pi : (range.y > range.x ? range.y : range.y + 2 * pi)};
}

class PcurveTracer {
public:
    PcurveTracer(const TrueSurface& surface, const TrueCurve& curve, Vec2 range, double precision,
                 double reach)
        : surface_(surface), curve_(curve), range_(range), periods_(surface.periods()), precision_(precision),
          reach_(reach) {}

    /// From a place in the patch beside its start.
    NurbsCurve trace(Vec2 beside) {
        constexpr int leastArcs = 4; // so that no piece can go half way round unseen
        std::vector<double> breaks = curve_.knots(range_.x, range_.y);
        for (int k = 1; k <= leastArcs; ++k)
            breaks.push_back(k == leastArcs || breaks.size() < leastArcs
                                 ? between(range_.x, range_.y, 1.0 * k / leastArcs)
                                 : range_.y);
        points_ = {{footAt(range_.x, beside).uv, 0, 1}};
        knots_.assign(4, range_.x);
        for (const double to : sortedUnique(std::move(breaks))) {
            if (to - knots_.back() > 1e-9 * (range_.y - range_.x))
                add(to, 0);
        }
        knots_.push_back(knots_.back());
        return {points_, KnotVector(knots_, 3, points_.size())};
    }

private:
    /// With its (u, v) in the period that is nearest to a place.
    [[nodiscard]] Foot footAt(double t, Vec2 near) const {
        Foot foot = surface_.nearest(curve_.at(t).point, reach_, near);
        // At a pole, the parameter that means nothing there is that from which the curve comes.
        if (t == range_.x || t == range_.y) {
            const Foot inside =
                surface_.nearest(curve_.at(between(t, (range_.x + range_.y) / 2, 1e-4)).point, reach_, near);
            for (int axis = 0; axis < 2; ++axis) {
                if (length(axis == 0 ? foot.on.du : foot.on.dv) <
                    0.1 * length(axis == 0 ? inside.on.du : inside.on.dv))
                    foot.uv[axis] = inside.uv[axis];
            }
        }
        for (int axis = 0; axis < 2; ++axis)
            foot.uv[axis] += periods_[axis] > 0
                                 ? periods_[axis] * std::round((near[axis] - foot.uv[axis]) / periods_[axis])
                                 : 0;
        return foot;
    }

    void add(double to, int depth) {
        const double from = knots_.back();
        std::array<Foot, 7> feet{Foot{Vec2(points_.back())}};
        for (unsigned k = 1; k < 7; ++k)
            feet[k] = footAt(between(from, to, k / 6.0), feet[k - 1].uv);
        const Cubic cubic = cubicThrough(
            {Vec3(feet[0].uv, 0), Vec3(feet[2].uv, 0), Vec3(feet[4].uv, 0), Vec3(feet[6].uv, 0)});
        const auto isOff = [&](unsigned k) {
            const Vec2 miss = Vec2(pointAt(cubic, k / 6.0)) - feet[k].uv;
            return length(miss.x * feet[k].on.du + miss.y * feet[k].on.dv) > precision_;
        };
        if (depth < mostPcurveHalvings && (isOff(1) || isOff(3) || isOff(5))) {
            add((from + to) / 2, depth + 1);
            add(to, depth + 1);
            return;
        }
        for (unsigned k = 1; k < 4; ++k)
            points_.emplace_back(cubic[k], 1);
        knots_.insert(knots_.end(), 3, to);
    }

    const TrueSurface& surface_;
    const TrueCurve& curve_;
    Vec2 range_;
    Vec2 periods_;
    double precision_;
    double reach_;
    std::vector<Vec4> points_;
    std::vector<double> knots_;
};

} // namespace

std::optional<NurbsCurve> pcurveOf(const Model& model, const Topology& topology, const Body& body,
                                   const BodyFace& face, const Coedge& coedge,
                                   const std::vector<bool>& flip) {
    const BodyEdge& edge = body.edges[coedge.edge];
    if (face.places.empty() || edge.sides.empty())
        return std::nullopt;
    const EdgeCurve& curve = body.curves[coedge.edge];
    const DirectedSide first = curve.reversed ? edge.sides.back() : edge.sides.front();
    const Vec2 range = rangeOfEdge(body, coedge.edge);
    for (const SideId side : topology.sidesOf(topology.edgeOf(first.side))) {
        const auto found = std::ranges::lower_bound(face.patches, patchOfSide(side));
        const bool againstEdge =
            (topology.runsAgainstEdge(side) != topology.runsAgainstEdge(first.side)) != first.reversed;
        const bool forwards = runsAnticlockwise(side % 4) != flip[patchOfSide(side)];
        if (found == face.patches.end() || *found != patchOfSide(side) ||
            (forwards == againstEdge) != coedge.reversed || !(range.x < range.y))
            continue;
        const double reach = reachOf(model, *found);
        Box box;
        for (const DirectedSide& each : edge.sides)
            box.add(boxAround(cubicOf(model, each)));
        return PcurveTracer(*face.surface, curve.curve, range,
                            std::max(pcurvePrecision * box.diagonal(), pcurveReachShare * reach) +
                                64 * box.roundingError(),
                            reach + 1e-5 * box.diagonal())
            .trace(face.places[static_cast<std::size_t>(found - face.patches.begin())]);
    }
    return std::nullopt;
}

} // namespace loftsman
