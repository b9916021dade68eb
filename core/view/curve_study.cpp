#include "core/view/curve_study.hpp"

#include "core/analysis/section.hpp"
#include "core/curve/bspline.hpp"
#include "core/curve/joints.hpp"
#include "core/curve/reshape.hpp"
#include "core/surface/differential.hpp"
#include "core/view/guides.hpp"
#include "core/view/patch_study.hpp"

#include <optional>

namespace loftsman {
namespace {

using Points = std::vector<Vec3>;

void drawHandles(Drawing& drawing, const Curve& curve) {
    const std::size_t count = curve.points.size();
    for (std::size_t k = 0; k < count; ++k) {
        const bool last = k + 1 == count;
        const bool polygon = curve.kind == CurveKind::Bezier || curve.kind == CurveKind::BSpline;
        const bool handle = (curve.kind == CurveKind::Hermite && k % 2 == 0) ||
                            (curve.kind == CurveKind::BezierSpline && k % 3 != 1);
        if ((polygon || handle) && (!last || curve.closed))
            drawing.line(handlePosition(curve, k), handlePosition(curve, (k + 1) % count), colours::net,
                         1.2F);
    }
    for (std::size_t k = 0; k < count; ++k)
        drawing.dot(handlePosition(curve, k), colours::point, 7);
}

void drawRounds(Drawing& drawing, const Points& points, double t) {
    const std::vector<Points> rounds = deCasteljauRounds(points, t);
    for (std::size_t round = 0; round < rounds.size(); ++round) {
        const Colour colour = round == 0 ? colours::net : seriesColours[(round - 1) % seriesColours.size()];
        drawing.polyline(rounds[round], colour, 1.5F);
        for (const Vec3& point : rounds[round])
            drawing.dot(point, colour, round + 1 == rounds.size() ? 9 : 4);
    }
}

/// Andrew's monotone chain, on the pictures of the points.
void drawHull(Drawing& drawing, Points points, const Projection& projection) {
    std::sort(points.begin(), points.end(), [&](const Vec3& a, const Vec3& b) {
        return std::pair(projection.toPixel(a).x, projection.toPixel(a).y) <
               std::pair(projection.toPixel(b).x, projection.toPixel(b).y);
    });
    const auto turnsBack = [&](const Vec3& a, const Vec3& b, const Vec3& c) {
        const Vec2 first = projection.toPixel(b) - projection.toPixel(a);
        const Vec2 second = projection.toPixel(c) - projection.toPixel(a);
        return first.x * second.y <= first.y * second.x;
    };
    for (int half = 0; half < 2; ++half, std::reverse(points.begin(), points.end())) {
        Points chain;
        for (const Vec3& point : points) {
            while (chain.size() >= 2 && turnsBack(chain[chain.size() - 2], chain.back(), point))
                chain.pop_back();
            chain.push_back(point);
        }
        drawing.polyline(chain, seriesColours[5], 1.5F);
    }
}

/// The middle legs on both sides of a joint, carried on: at a C² joint they meet in one apex.
void drawAFrames(Drawing& drawing, const Spline& spline) {
    for (std::size_t k = spline.closed ? 0 : 1; k < spline.segments.size() && spline.segments[0].size() == 4;
         ++k) {
        const std::size_t previous = (k + spline.segments.size() - 1) % spline.segments.size();
        const Points& v = spline.segments[previous];
        const Points& w = spline.segments[k];
        const double ratio = (spline.breaks[k + 1] - spline.breaks[k]) /
                             (spline.breaks[previous + 1] - spline.breaks[previous]);
        drawing.line(v[2], w[1], seriesColours[3], 1.2F);
        for (const auto& [foot, apex] :
             {std::pair(v[1], v[2] + ratio * (v[2] - v[1])), std::pair(w[2], w[1] + (w[1] - w[2]) / ratio)}) {
            drawing.line(foot, apex, seriesColours[3], 1.2F);
            drawing.dot(apex, seriesColours[3], 4);
        }
    }
}

void drawComb(Drawing& drawing, const Spline& spline) {
    const double size = spline.hull().diagonal();
    const auto teeth = static_cast<int>(std::max<std::size_t>(8, 120 / spline.segments.size()));
    for (const Points& segment : spline.segments) {
        const Points first = hodograph(segment);
        const Points second = hodograph(first);
        Points tips;
        for (int k = 0; k <= teeth; ++k) {
            const double t = 1.0 * k / teeth;
            tips.push_back(drawTooth(drawing, deCasteljau(segment, t),
                                     curvatureVector(deCasteljau(first, t), deCasteljau(second, t)),
                                     0.012 * size * size, 0.25 * size));
        }
        drawing.polyline(tips, colours::comb);
    }
}

void drawInterpolants(Drawing& drawing, const Curve& curve, const CurveStudy& study) {
    const Points through = definingPoints(curve);
    std::vector<double> parameters(24 * (through.size() - 1) + 1);
    for (std::size_t k = 0; k < parameters.size(); ++k)
        parameters[k] = static_cast<double>(k) / 24;
    for (std::size_t method = 0; method < 3 && through.size() <= 40; ++method) {
        // They agree, so each is drawn thinner than the one under it.
        if (study.interpolants[method])
            drawing.polyline(interpolate(static_cast<Interpolation>(method), through, parameters),
                             seriesColours[method], 5 - 2 * static_cast<float>(method));
    }
}

} // namespace

void drawStudy(Drawing& drawing, const Curve& curve, const CurveStudy& study, const Projection& projection) {
    const Spline spline = toSpline(curve);
    const Spline::Place place = spline.locate(between(spline.start(), spline.end(), study.share));
    const Polyline polyline = flatten(spline, study.flattening);
    drawInterpolants(drawing, curve, study);
    if (study.comb)
        drawComb(drawing, spline);
    if (study.hull)
        drawHull(drawing, spline.segments[place.segment], projection);
    if (study.aFrames)
        drawAFrames(drawing, spline);
    drawing.polyline(polyline.points, colours::selected, 2.5F);
    for (std::size_t k = 0; study.vertices && k < polyline.points.size(); ++k)
        drawing.dot(polyline.points[k], colours::selected, 3);
    if (study.construction)
        drawRounds(drawing, spline.segments[place.segment], place.t);
    drawHandles(drawing, curve);
}

std::vector<std::vector<Vec2>> blendingFunctions(const Curve& curve, int samples) {
    const Spline spline = toSpline(curve);
    std::vector<std::vector<Vec2>> functions(curve.points.size());
    // Every kind but the centripetal one is linear in its points, so a weight is the curve of a single unit
    // point.
    Curve unit = curve;
    unit.centripetal = false;
    for (std::size_t index = 0; index < functions.size(); ++index) {
        for (std::size_t k = 0; k < functions.size(); ++k)
            unit.points[k] = {k == index ? 1 : 0, curve.points[k].y, k};
        const Spline weight = toSpline(unit);
        const std::optional<KnotVector> knots =
            curve.kind == CurveKind::BSpline && !curve.closed
                ? std::optional(
                      KnotVector(knotsOf(curve), static_cast<std::size_t>(curve.degree), curve.points.size()))
                : std::nullopt;
        for (int sample = 0; sample <= samples; ++sample) {
            const double t = between(spline.start(), spline.end(), 1.0 * sample / samples);
            functions[index].emplace_back(t, knots ? knots->basis(index, t) : weight.at(t).x);
        }
    }
    return functions;
}

void drawConstruction(Drawing& drawing, const Patch& patch, Vec2 uv) {
    for (unsigned j = 0; j < 4; ++j)
        drawing.cubic(sideRow(patch, 0, j), seriesColours[4], 1.5F);
    const Cubic column = isoCurve(patch, 1, uv.x);
    drawing.cubic(column, colours::hover, 2.5F);
    drawRounds(drawing, {column.begin(), column.end()}, uv.y);
    const Vec3 point = position(patch, uv);
    const std::array<Vec3, 3> arrows = tangentArrows(patch, uv);
    for (unsigned k = 0; k < 3; ++k) {
        drawing.line(point, point + arrows[k], colours::axes[k], 3);
        drawing.dot(point + arrows[k], colours::axes[k], 6);
    }
}

} // namespace loftsman
