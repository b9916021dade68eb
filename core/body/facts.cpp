#include "core/body/facts.hpp"

#include "core/analysis/true_measures.hpp"
#include "core/base/parallel.hpp"
#include "core/body/recognition.hpp"
#include "core/geometry/settle.hpp"
#include "core/region/geometry.hpp"
#include "core/surface/measure.hpp"

namespace loftsman {
namespace {

/// By Simpson's rule, on so many pieces that a right angle's error is below 1e-9.
double lengthAlong(const Path& path, double from, double to) {
    constexpr int pieces = 64;
    double sum = 0;
    for (int k = 0; k <= pieces; ++k)
        sum += (k % pieces == 0 ? 1 : 2 + 2 * (k % 2)) *
               length(path.at(between(from, to, 1.0 * k / pieces)).tangent);
    return sum * (to - from) / (3 * pieces);
}

} // namespace

FaceFacts factsOfFace(const Model& model, const Topology& topology, std::span<const PatchId> patches) {
    FaceFacts facts;
    for (const PatchId id : patches)
        facts.area += area(model.patch(id)) - excessOf(model, topology, id).area;
    const std::shared_ptr<const TrueSurface> surface = commonSurface(model, patches);
    if (!surface || surface->as<Analytic>() == nullptr)
        return facts;
    const Analytic& form = facts.surface.emplace(*surface->as<Analytic>());
    const Patch first = model.patch(patches[0]);
    facts.hollow = dot(form.nearest(position(first, Vec2(0.5))).normal, normal(first, Vec2(0.5))) < 0;
    // A border that runs all round turns through as much, one way or the other.
    double turned = 0;
    for (std::size_t k = 0; k < 4 * patches.size() && form.kind != SurfaceKind::Plane; ++k) {
        const SideId side = 4 * patches[k / 4] + k % 4;
        const Cubic curve = sideCurve(model, side);
        if (isFaceBorder(model, topology, topology.edgeOf(side)))
            turned +=
                std::abs(std::remainder(form.nearest(curve[3]).uv.x - form.nearest(curve[0]).uv.x, 2 * pi));
    }
    facts.allRound = turned > 3.999 * pi;
    return facts;
}

EdgeFacts factsOfEdge(const Model& model, const Topology& topology, const BodyEdge& edge) {
    std::vector<const TrueSurface*> surfaces;
    double reach = 0;
    for (const DirectedSide& each : edge.sides) {
        for (const SideId side : topology.sidesOf(topology.edgeOf(each.side))) {
            if (const TrueSurface* own = surfaceUnder(model, patchOfSide(side));
                std::ranges::count(surfaces, own) == 0)
                surfaces.push_back(own);
            reach = std::max(reach, reachOf(model, patchOfSide(side)));
        }
    }
    if (surfaces.size() > 2 || std::ranges::count(surfaces, nullptr) > 0)
        surfaces = {nullptr};
    Settler settler(surfaces[0] != nullptr && !edge.given ? surfaces : std::vector<const TrueSurface*>(),
                    reach);
    const std::array ends{settler.settled(model.points[edge.vertices[0]]),
                          settler.settled(model.points[edge.vertices[1]])};
    const auto [curve, reversed] = curveOfEdge(model, edge, surfaces, ends, reach);
    EdgeFacts facts;
    if (curve.as<LineSegment>() != nullptr)
        return {distance(ends[0], ends[1]), unitOrZero(ends[1] - ends[0])};
    if (const auto* arc = curve.as<EllipticArc>(); arc != nullptr && arc->isCircle()) {
        const auto angleOf = [&](const Vec3& point) {
            return std::atan2(dot(point - arc->centre, arc->b), dot(point - arc->centre, arc->a));
        };
        const double angle = (angleOf(ends[1]) - angleOf(ends[0])) * (reversed ? -1 : 1);
        return {length(arc->a) *
                    (edge.vertices[0] == edge.vertices[1] ? 2 * pi : (angle > 0 ? angle : angle + 2 * pi)),
                {},
                *arc};
    }
    for (const DirectedSide& side : edge.sides)
        facts.length += lengthAlong(*cubicPath(cubicOf(model, side)), 0, 1);
    return facts;
}

std::array<std::size_t, 6> faceKindCounts(const Model& model, const Topology& topology) {
    const std::vector<std::vector<PatchId>> faces = facesOf(model, topology);
    std::vector<SurfaceKind> kinds(faces.size());
    parallelFor(faces.size(), 16, [&](std::size_t k) {
        const std::shared_ptr<const TrueSurface> surface = commonSurface(model, faces[k]);
        kinds[k] = surface ? surface->kind() : SurfaceKind::Freeform;
    });
    std::array<std::size_t, 6> counts{};
    for (const SurfaceKind kind : kinds)
        ++counts[static_cast<std::size_t>(kind)];
    return counts;
}

} // namespace loftsman
