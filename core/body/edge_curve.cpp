#include "core/body/edges.hpp"

#include "core/geometry/analytic_fit.hpp"
#include "core/geometry/settle.hpp"
#include "core/region/geometry.hpp"

namespace loftsman {
namespace {

/// Of an edge's size: how near its curve is to the surfaces, where they meet.
constexpr double edgePrecision = 2e-7;

/// Whether the edge goes along the curve one way, and if so whether that is backwards.
std::optional<bool> wayAlong(const Model& model, const BodyEdge& edge, const TrueCurve& curve) {
    double sum = 0;
    std::vector<double> parameters;
    for (const DirectedSide& side : edge.sides) {
        const Cubic cubic = cubicOf(model, side);
        parameters.push_back(curve.nearest(pointAt(cubic, 0.5)));
        sum += dot(unitOrZero(curve.at(parameters.back()).tangent), tangentAt(cubic, 0.5));
    }
    if (sum < 0)
        std::ranges::reverse(parameters);
    return curve.as<NurbsCurve>() == nullptr || std::ranges::is_sorted(parameters) ? std::optional(sum < 0)
                                                                                   : std::nullopt;
}

/// Through points in order; nothing if they are in a line.
std::optional<EllipticArc> circleThrough(std::span<const Vec3> points) {
    Vec3 area(0);
    for (std::size_t k = 2; k < points.size(); ++k)
        area += cross(points[k - 1] - points[0], points[k] - points[0]);
    if (area == Vec3(0))
        return std::nullopt;
    const Axes axes = Axes::along(points[0], area);
    std::vector<Vec2> flat;
    std::ranges::transform(points, std::back_inserter(flat),
                           [&](const Vec3& point) { return Vec2(axes.toLocal(point)); });
    const Vec3 circle = fitCircle(flat);
    const Vec3 centre = axes.placement()(Vec3(circle.x, circle.y, 0));
    const Vec3 out = circle.z * Axes::along(centre, axes.z, points[0] - centre).x;
    return EllipticArc{centre, out, cross(axes.z, out)};
}

std::optional<EllipticArc> ellipseBetween(const std::vector<const TrueSurface*>& surfaces) {
    const auto find = [&](SurfaceKind kind) {
        const auto found = std::ranges::find(surfaces, kind, &TrueSurface::kind);
        return found != surfaces.end() ? (*found)->as<Analytic>() : nullptr;
    };
    const Analytic* plane = find(SurfaceKind::Plane);
    const Analytic* cylinder = find(SurfaceKind::Cylinder);
    if (plane == nullptr || cylinder == nullptr || std::abs(dot(plane->axes.z, cylinder->axes.z)) < 1e-4)
        return std::nullopt;
    const Axes& axes = cylinder->axes;
    const auto inPlane = [&](const Vec3& vector) {
        return vector - dot(vector, plane->axes.z) / dot(axes.z, plane->axes.z) * axes.z;
    };
    return EllipticArc{plane->axes.origin + inPlane(axes.origin - plane->axes.origin),
                       cylinder->radius * inPlane(axes.x), cylinder->radius * inPlane(axes.y())};
}

} // namespace

EdgeCurve curveOfEdge(const Model& model, const BodyEdge& edge,
                      const std::vector<const TrueSurface*>& surfaces, const std::array<Vec3, 2>& ends,
                      double reach) {
    if (const std::optional<bool> way = edge.given ? wayAlong(model, edge, edge.given->curve) : std::nullopt)
        return {edge.given->curve, *way};
    // Where a patch is its own surface, its side is the edge.
    const bool settles = std::ranges::count(surfaces, nullptr) == 0;
    Settler settler(settles ? surfaces : std::vector<const TrueSurface*>(), reach);
    std::vector<Vec3> points{ends[0]};
    std::vector<Vec3> between;
    for (const DirectedSide& side : edge.sides) {
        const Cubic cubic = cubicOf(model, side);
        for (const double t : {0.21, 0.5, 0.79, 1.0})
            (t == 0.5 || t == 1 ? points : between).push_back(settler.settled(pointAt(cubic, t)));
    }
    points.back() = ends[1];
    const Box box = boxAround(points);
    const double precision = edgePrecision * box.diagonal() + 64 * box.roundingError();
    // Along one surface alone, or two that are tangent, the sides are only as near to the true edge as cubics
    // are.
    const double sideways = std::max(reach, 1e-5 * box.diagonal());
    const auto fits = [&](const TrueCurve& curve, double near) {
        const auto isNear = [&](const Vec3& point, double within) {
            const Vec3 own = curve.at(curve.nearest(point)).point;
            return distance(own, point) <= within &&
                   settler.heightOf(own) <= precision + settler.heightOf(point);
        };
        return std::ranges::all_of(points, [&](const Vec3& point) { return isNear(point, near); }) &&
               std::ranges::all_of(between, [&](const Vec3& point) { return isNear(point, sideways); });
    };
    const bool pinned =
        settles && surfaces.size() > 1 && std::ranges::all_of(surfaces, [](const TrueSurface* surface) {
            return surface->as<Analytic>() != nullptr;
        });
    std::vector<TrueCurve> simple;
    if (ends[0] != ends[1])
        simple.emplace_back(LineSegment{ends[0], ends[1]});
    if (const std::optional<EllipticArc> ellipse = pinned ? ellipseBetween(surfaces) : std::nullopt)
        simple.emplace_back(*ellipse);
    if (const std::optional<EllipticArc> circle = circleThrough(points);
        circle && length(circle->a) < 1e4 * box.diagonal())
        simple.emplace_back(*circle);
    for (const TrueCurve& curve : simple) {
        if (fits(curve, pinned ? sideways : precision))
            return {curve, wayAlong(model, edge, curve).value_or(false)};
    }
    // A short edge needs no more precision than its part.
    constexpr double reachShare = 2e-3;
    const double splinePrecision = std::max(precision, reachShare * reach);
    std::vector<Cubic> cubics;
    for (const DirectedSide& side : edge.sides) {
        const Cubic cubic = cubicOf(model, side);
        if (std::ranges::all_of(std::array{0.0, 0.21, 0.5, 0.79, 1.0}, [&](double t) {
                return distance(settler.settled(pointAt(cubic, t)), pointAt(cubic, t)) <= splinePrecision;
            }))
            cubics.push_back(cubic);
        else
            std::ranges::copy(settler.follow(*cubicPath(cubic), 0, 1, splinePrecision),
                              std::back_inserter(cubics));
    }
    cubics.front()[0] = ends[0];
    cubics.back()[3] = ends[1];
    return {TrueCurve(joinedCubics(cubics))};
}

} // namespace loftsman
