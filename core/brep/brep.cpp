#include "core/brep/brep.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/body/body.hpp"
#include "core/build/restructure.hpp"
#include "core/geometry/extension.hpp"

namespace loftsman {
namespace {

/// Of the part's diagonal: a hundredth of the tolerance of its patches.
constexpr double relativeBrepPrecision = 1e-6;
/// Of a feature that is very small beside its part.
constexpr double featurePrecision = 2e-4;
/// In features. A fillet that ends at 10° on a face needs six times its width.
constexpr double overhangFeatures = 8;

/// The part of its curve that an edge is, and whether it runs against that.
EdgePath pathOfEdge(const Model& model, const BodyEdge& edge, const EdgeCurve& along,
                    std::array<Vec3, 2> ends) {
    if (along.reversed)
        std::swap(ends[0], ends[1]);
    const bool closed = edge.vertices[0] == edge.vertices[1];
    const TrueCurve& curve = along.curve;
    const auto path = std::make_shared<const TrueCurve>(curve);
    if (const auto* arc = curve.as<EllipticArc>()) {
        const TrueCurve whole(EllipticArc{arc->centre, arc->a, arc->b});
        const double from = whole.nearest(ends[0]);
        const double to = closed ? from : whole.nearest(ends[1]);
        return {path, from, to > from ? to : to + 2 * pi};
    }
    if (const auto* line = curve.as<LineSegment>()) {
        const Vec3 way = line->to - line->from;
        const auto parameterOf = [&](const Vec3& point) {
            return dot(point - line->from, way) / lengthSquared(way);
        };
        return {path, parameterOf(ends[0]), std::max(parameterOf(ends[1]), parameterOf(ends[0]) + epsilon)};
    }
    // The ends of a closed curve are one point.
    const double inner = curve.nearest(pointAt(cubicOf(model, edge.sides[edge.sides.size() / 2]), 0.5));
    const Vec2 found(curve.nearest(ends[0]), curve.nearest(ends[1]));
    return {path, found.x < inner ? found.x : curve.range().x, found.y > inner ? found.y : curve.range().y};
}

double depthAt(const Brep& brep, std::uint32_t face, const BrepEdge& edge, const Foot& foot,
               const CurveFoot& near) {
    const Vec3 left = cross(brep.footOn(face, near.point, foot.uv).normal, near.tangent);
    return dot(foot.on.point - near.point, edge.faces[0] == face ? left : -left);
}

} // namespace

void Brep::prepareFor(double feature) {
    precision = std::max(std::min(relativeBrepPrecision * size, featurePrecision * feature),
                         1e3 * controlBox(*model).roundingError());
    overhang = std::min(overhangFeatures * feature, 2 * size);
}

const std::shared_ptr<const TrueSurface>& Brep::surfaceOf(std::uint32_t face) const {
    if (!faces[face].extended)
        faces[face].extended = extendedSurface(faces[face].surface, overhang);
    return faces[face].extended;
}

Foot Brep::footOn(std::uint32_t face, const Vec3& point, std::optional<Vec2> guess) const {
    const BrepFace& own = faces[face];
    Foot foot;
    if (const auto* analytic = own.surface->as<Analytic>()) {
        foot = analytic->nearest(point);
        spend(1);
    } else {
        constexpr std::size_t searchEffort = 8;
        spend(guess ? 2 : searchEffort);
        // The extension may come round to the face again, so a search starts on the surface as it was.
        foot = guess ? Foot{*guess} : own.surface->nearest(point, reach());
        if (guess || distance(foot.on.point, point) > precision)
            foot = surfaceOf(face)->nearestFrom(foot.uv, point);
    }
    if (foot.normal == Vec3(0)) {
        constexpr double hair = 1e-4; // of the way from a pole to the middle
        const Domain domain = own.surface->domain();
        const Vec2 middle = between(domain.min, domain.max, 0.5);
        foot.normal = surfaceOf(face)
                          ->at(between(foot.uv,
                                       Vec2(std::isfinite(middle.x) ? middle.x : foot.uv.x,
                                            std::isfinite(middle.y) ? middle.y : foot.uv.y),
                                       hair))
                          .normal;
    }
    foot.normal = own.reversed ? -foot.normal : foot.normal;
    return foot;
}

double Brep::heightOver(std::uint32_t face, const Vec3& point) const {
    const Foot foot = footOn(face, point);
    return dot(point - foot.on.point, foot.normal);
}

Curvature Brep::curvatureOf(std::uint32_t face, Foot foot) const {
    const bool reversed = faces[face].reversed;
    foot.normal = reversed ? -foot.normal : foot.normal;
    const Curvature bend = surfaceOf(face)->curvatureAt(foot).value_or(Curvature());
    return reversed ? turnedOver(bend) : bend;
}

double Brep::angleAt(const BrepEdge& edge, double t) const {
    if (edge.faces[0] == none || edge.faces[1] == none)
        return 0;
    const CurveFoot on = edge.path.at(t);
    const std::array normals{footOn(edge.faces[0], on.point).normal, footOn(edge.faces[1], on.point).normal};
    return std::copysign(angleBetween(normals[0], normals[1]),
                         dot(cross(normals[0], normals[1]), on.tangent));
}

double Brep::gapOf(const BrepEdge& edge) const {
    double gap = 0;
    for (const double share : {0.0, 0.23, 0.5, 0.71, 1.0}) {
        const Vec3 point = edge.path.atShare(share).point;
        for (const std::uint32_t face : edge.faces)
            gap = std::max(gap, face != none ? std::abs(heightOver(face, point)) : 0);
        if (share == 0 || share == 1)
            gap = std::max(gap, distance(point, vertices[edge.vertices[share == 0 ? 0 : 1]].point));
    }
    return gap;
}

std::uint32_t Brep::addVertex(const Vec3& point) {
    vertices.push_back({point});
    return static_cast<std::uint32_t>(vertices.size() - 1);
}

std::uint32_t Brep::addFace(std::shared_ptr<const TrueSurface> surface, bool reversed, std::uint32_t like,
                            std::uint32_t role) {
    TrueFace identity{{{0, role}}};
    if (faces[like].identity)
        identity.assemblies = faces[like].identity->assemblies;
    faces.push_back({.surface = surface,
                     .reversed = reversed,
                     .look = faces[like].look.appearance(),
                     .identity = std::make_shared<const TrueFace>(std::move(identity)),
                     .changed = true,
                     .extended = std::move(surface)});
    return static_cast<std::uint32_t>(faces.size() - 1);
}

std::uint32_t Brep::roleOf(std::uint32_t face) const {
    const TrueFace* identity = faces[face].identity.get();
    return identity == nullptr || identity->names.empty()
               ? 0
               : mixedRole(identity->names[0].step, identity->names[0].role);
}

std::vector<std::vector<std::uint32_t>> Brep::edgesByFace() const {
    std::vector<std::vector<std::uint32_t>> lists(faces.size());
    for (std::uint32_t id = 0; id < edges.size(); ++id) {
        for (const std::uint32_t face : edges[id].faces) {
            if (face != none && (lists[face].empty() || lists[face].back() != id))
                lists[face].push_back(id);
        }
    }
    return lists;
}

std::vector<std::vector<std::uint32_t>> Brep::edgesByVertex() const {
    std::vector<std::vector<std::uint32_t>> lists(vertices.size());
    for (std::uint32_t id = 0; id < edges.size(); ++id) {
        for (const std::uint32_t vertex : edges[id].vertices)
            lists[vertex].push_back(id);
    }
    return lists;
}

Brep brepOf(Model source) {
    faceOutward(source);
    Brep brep{std::make_shared<const Model>(std::move(source))};
    const Model& model = *brep.model;
    const Topology topology(model);
    for (EdgeId edge = 0; edge < topology.edgeCount(); ++edge) {
        if (topology.kind(edge) == EdgeKind::Branching ||
            (topology.kind(edge) == EdgeKind::Seam && !topology.orientedAlike(edge)))
            throw Misfit("the surface branches or turns over",
                         pointAt(sideCurve(model, topology.sidesOf(edge)[0]), 0.5));
    }
    Body body = seamlessBodyOf(model, topology);
    brep.size = controlBox(model).diagonal();
    brep.prepareFor(brep.size);
    std::map<PointId, std::uint32_t> vertexOf;
    for (const auto& [corner, point] : body.vertices) {
        vertexOf[corner] = static_cast<std::uint32_t>(brep.vertices.size());
        brep.vertices.push_back({point, corner});
    }
    brep.edges.resize(body.edges.size());
    parallelFor(body.edges.size(), 16, [&](std::size_t id) {
        BodyEdge& old = body.edges[id];
        const EdgeId seam = topology.edgeOf(old.sides[0].side);
        BrepEdge& edge = brep.edges[id];
        edge = {pathOfEdge(model, old, body.curves[id],
                           {body.vertices.at(old.vertices[0]), body.vertices.at(old.vertices[1])}),
                {vertexOf.at(old.vertices[0]), vertexOf.at(old.vertices[1])},
                {none, none},
                std::move(old.sides),
                old.given};
        if (topology.kind(seam) == EdgeKind::Seam)
            edge.smoothDegrees =
                isMarkedCrease(model, topology, seam) ? -1 : smoothLimit(model, topology, seam, {});
        if (!body.curves[id].reversed)
            return;
        std::swap(edge.vertices[0], edge.vertices[1]);
        std::ranges::reverse(edge.sides);
        for (DirectedSide& side : edge.sides)
            side.reversed = !side.reversed;
    });
    for (BodyFace& face : body.faces) {
        for (const std::vector<Coedge>& loop : face.loops) {
            for (const Coedge& coedge : loop)
                brep.edges[coedge.edge].faces[coedge.reversed != body.curves[coedge.edge].reversed ? 1 : 0] =
                    static_cast<std::uint32_t>(brep.faces.size());
        }
        const PatchId first = face.patches[0];
        const Support* support = model.supportOf(first);
        brep.faces.push_back({face.surface, face.reversed, std::move(face.patches), model.faces[first],
                              support != nullptr ? support->face : nullptr});
    }
    return brep;
}

std::vector<std::uint32_t> edgesWithSides(const Brep& brep, const Model& source,
                                          std::span<const SideId> sides) {
    // Patches may have been turned over, so sides are known by their inner points.
    const auto keyOf = [](const Model& model, SideId side) {
        const std::array<PointId, 4> ids = sidePoints(model, side);
        return std::pair(std::min(ids[1], ids[2]), std::max(ids[1], ids[2]));
    };
    std::vector<std::pair<PointId, PointId>> keys;
    for (const SideId side : sides)
        keys.push_back(keyOf(source, side));
    keys = sortedUnique(std::move(keys));
    std::vector<std::uint32_t> edges;
    for (std::uint32_t id = 0; id < brep.edges.size(); ++id) {
        if (std::ranges::any_of(brep.edges[id].sides, [&](const DirectedSide& each) {
                return containsSorted(keys, keyOf(*brep.model, each.side));
            }))
            edges.push_back(id);
    }
    return edges;
}

double depthFromEdge(const Brep& brep, std::uint32_t face, const BrepEdge& edge, const Foot& foot) {
    return depthAt(brep, face, edge, foot, edge.path.nearest(foot.on.point));
}

FacePlace placeInFace(const Brep& brep, std::uint32_t face, std::span<const std::uint32_t> edges,
                      const Foot& foot) {
    const Vec3& point = foot.on.point;
    std::vector<std::pair<double, std::uint32_t>> order;
    for (const std::uint32_t id : edges) {
        if (brep.edges[id].faces[0] != brep.edges[id].faces[1])
            order.emplace_back(brep.edges[id].path.box().distanceTo(point), id);
    }
    std::ranges::sort(order);
    std::vector<std::pair<std::uint32_t, CurveFoot>> near;
    double least = infinity;
    // Beside a vertex two edges are as near as each other, and the one whose line is farther decides.
    const auto isTied = [&](double away) { return away <= least * (1 + 1e-3) + brep.reach(); };
    for (const auto& [away, id] : order) {
        if (!isTied(away))
            break;
        least = std::min(least, near.emplace_back(id, brep.edges[id].path.nearest(point)).second.distance);
    }
    FacePlace place;
    double clearest = -1;
    double farthest = -brep.reach();
    for (const auto& [id, on] : near) {
        if (!isTied(on.distance))
            continue;
        const BrepEdge& edge = brep.edges[id];
        const double depth = depthAt(brep, face, edge, foot, on);
        if (std::abs(depth) > clearest) {
            clearest = std::abs(depth);
            place.depth = std::copysign(least, depth);
        }
        if (depth >= farthest || edge.across(face) == none)
            continue;
        if (std::abs(brep.angleAt(edge, on.t)) < leastSharpAngle) {
            farthest = depth;
            place.smooth = id;
        } else if (std::abs(dot(point - on.point, on.tangent)) <= brep.reach()) {
            place.sharp = id;
        }
    }
    return place.depth < 0 ? place : FacePlace{place.depth};
}

} // namespace loftsman
