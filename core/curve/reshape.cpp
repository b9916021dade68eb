#include "core/curve/reshape.hpp"

#include "core/curve/bspline.hpp"

#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

using Points = std::vector<Vec3>;

std::size_t degreeOf(const Spline& spline) {
    return spline.segments.front().size() - 1;
}

/// The curve of that kind which has the spline's shape, if any has.
Curve candidate(const Spline& spline, CurveKind kind) {
    Curve curve{.kind = kind,
                .closed = spline.closed && kind != CurveKind::BSpline && kind != CurveKind::Lagrange};
    const std::size_t degree = degreeOf(spline);
    if (kind == CurveKind::Bezier || kind == CurveKind::Lagrange) {
        curve.points = spline.segments.front();
        for (std::size_t k = 0; kind == CurveKind::Lagrange && k <= degree; ++k)
            curve.points[k] = spline.at(between(spline.start(), spline.end(), 1.0 * k / degree));
        return curve;
    }
    for (const Points& segment : spline.segments) {
        const Points p = kind == CurveKind::BSpline ? segment : elevated(segment, 3);
        curve.points.push_back(p[0]);
        if (kind == CurveKind::Hermite)
            curve.points.push_back(3.0 * (p[1] - p[0]));
        if (kind == CurveKind::BezierSpline || kind == CurveKind::BSpline)
            curve.points.insert(curve.points.end(), p.begin() + 1, p.end() - 1);
    }
    if (!curve.closed)
        curve.points.push_back(spline.segments.back().back());
    if (!curve.closed && kind == CurveKind::Hermite)
        curve.points.push_back(hodograph(spline.segments.back()).back());
    if (kind == CurveKind::BSpline) {
        curve.degree = static_cast<int>(degree);
        curve.knots = {spline.start()};
        for (const double t : spline.breaks)
            curve.knots.insert(curve.knots.end(), degree, t);
        curve.knots.push_back(spline.end());
    }
    return curve;
}

bool sameShape(const Spline& a, const Spline& b, bool bySegment) {
    if (bySegment && a.segments.size() != b.segments.size())
        return false;
    const double tolerance = 1e-9 * a.hull().diagonal() + 16 * a.hull().roundingError();
    const std::size_t samples = std::max(degreeOf(a), degreeOf(b)) + 1;
    for (std::size_t k = 0; k < a.segments.size(); ++k) {
        for (std::size_t sample = 0; sample <= samples; ++sample) {
            const double t = 1.0 * sample / samples;
            const double share =
                (between(a.breaks[k], a.breaks[k + 1], t) - a.start()) / (a.end() - a.start());
            const Vec3 other =
                bySegment ? deCasteljau(b.segments[k], t) : b.at(between(b.start(), b.end(), share));
            if (distance(deCasteljau(a.segments[k], t), other) > tolerance)
                return false;
        }
    }
    return true;
}

Curve like(const Curve& original, Curve curve) {
    curve.name = original.name;
    curve.hidden = original.hidden;
    return curve;
}

/// The simplest kind that holds any spline.
Curve fromSpline(const Curve& original, const Spline& spline) {
    CurveKind kind = degreeOf(spline) == 3 ? CurveKind::BezierSpline : CurveKind::BSpline;
    if (original.kind == CurveKind::Bezier || original.kind == CurveKind::BSpline)
        kind = original.kind;
    return like(original, candidate(spline, kind));
}

void fitCubics(const Points& p, double tolerance, int depth, std::vector<Cubic>& out) {
    const Points slopes = hodograph(p);
    const Points fit{p.front(), p.front() + slopes.front() / 3.0, p.back() - slopes.back() / 3.0, p.back()};
    const Points raised = elevated(fit, p.size() - 1);
    double error = 0;
    for (std::size_t k = 0; k < p.size(); ++k)
        error = std::max(error, distance(p[k], raised[k]));
    if (error <= tolerance || depth == 0) {
        out.push_back(asCubic(fit));
        return;
    }
    for (const Points& half : subdivide(p, 0.5))
        fitCubics(half, tolerance, depth - 1, out);
}

void requireIndex(std::size_t index, std::size_t count) {
    if (index >= count)
        throw Error(fmt::format("the point number must be from 0 to {}, not {}", count - 1, index));
}

} // namespace

Curve curveThrough(CurveKind kind, const Points& points, bool closed) {
    Curve curve{.kind = kind, .points = points, .closed = closed};
    if (kind == CurveKind::BSpline && !closed)
        curve.degree = std::clamp(static_cast<int>(points.size()) - 1, 1, 3);
    if (pointsPerJoint(kind) == 1)
        return curve;
    curve.kind = CurveKind::CatmullRom;
    curve = candidate(toSpline(curve), kind);
    if (kind == CurveKind::BezierSpline)
        curve.joints.assign(points.size(), Joint::G1);
    return curve;
}

Points definingPoints(const Curve& curve) {
    Points points;
    for (std::size_t k = 0; k < curve.points.size(); k += pointsPerJoint(curve.kind))
        points.push_back(curve.points[k]);
    return points;
}

Curve withKind(const Curve& curve, CurveKind kind) {
    return kind == curve.kind ? curve : like(curve, curveThrough(kind, definingPoints(curve), curve.closed));
}

Curve converted(const Curve& curve, CurveKind kind) {
    if (kind == curve.kind)
        return curve;
    const Spline spline = toSpline(curve);
    const bool onePolynomial = kind == CurveKind::Bezier || kind == CurveKind::Lagrange;
    if (degreeOf(spline) > 3 && !onePolynomial && kind != CurveKind::BSpline) {
        throw Error(fmt::format("the curve has degree {}, and {} curves are cubic", degreeOf(spline),
                                curveKindNames[kind]));
    }
    Curve result = like(curve, candidate(spline, kind));
    if (kind == CurveKind::Bezier)
        result.points = subdivide(result.points,
                                  (spline.end() - spline.start()) / (spline.breaks[1] - spline.start()))[0];
    if (!sameShape(spline, toSpline(result), !onePolynomial)) {
        throw Error(fmt::format(
            "no {} curve has this shape: convert it to a bspline, or switch its kind over the same points",
            curveKindNames[kind]));
    }
    return result;
}

std::array<Curve, 2> splitAt(const Curve& curve, double t) {
    const Spline whole = toSpline(curve);
    if (!(t > whole.start() && t < whole.end()))
        throw Error(fmt::format("a curve is split between its ends, {} and {}", whole.start(), whole.end()));
    std::array<Spline, 2> parts{Spline{{}, {whole.start()}}, Spline{{}, {t}}};
    const auto add = [&](std::size_t part, const Points& segment, double end) {
        parts[part].segments.push_back(segment);
        parts[part].breaks.push_back(end);
    };
    for (std::size_t k = 0; k < whole.segments.size(); ++k) {
        if (t > whole.breaks[k] && t < whole.breaks[k + 1]) {
            const std::array<Points, 2> halves = subdivide(whole.segments[k], whole.locate(t).t);
            add(0, halves[0], t);
            add(1, halves[1], whole.breaks[k + 1]);
        } else {
            add(t <= whole.breaks[k] ? 1 : 0, whole.segments[k], whole.breaks[k + 1]);
        }
    }
    return {fromSpline(curve, parts[0]), fromSpline(curve, parts[1])};
}

Curve withHigherDegree(const Curve& curve) {
    Spline spline = toSpline(curve);
    for (Points& segment : spline.segments)
        segment = elevated(segment, segment.size());
    return fromSpline(curve, spline);
}

Curve withKnot(const Curve& curve, double t) {
    Curve result = converted(curve, CurveKind::BSpline);
    const auto degree = static_cast<std::size_t>(result.degree);
    result.knots = knotsOf(result);
    for (std::size_t k = 0; result.closed && k < degree; ++k)
        result.points.push_back(Vec3(result.points[k]));
    result.closed = false;
    if (std::count(result.knots.begin(), result.knots.end(), t) >= result.degree)
        throw Error(fmt::format("the knot {} already occurs as often as the degree allows", t));
    KnotVector knots(result.knots, degree, result.points.size());
    knots.insert(result.points, t);
    result.knots = knots.knots();
    return result;
}

Curve reversed(const Curve& curve) {
    Curve result = curve;
    Points& p = result.points;
    std::reverse(p.begin(), p.end());
    if (!result.joints.empty())
        result.joints.resize((p.size() + 2) / 3, Joint::Corner);
    std::reverse(result.joints.begin(), result.joints.end());
    for (std::size_t k = 0; curve.kind == CurveKind::Hermite && k + 1 < p.size(); k += 2)
        p[k] = std::exchange(p[k + 1], -p[k]);
    for (std::size_t k = 0; k < curve.knots.size(); ++k)
        result.knots[k] = curve.knots.front() + curve.knots.back() - curve.knots[curve.knots.size() - 1 - k];
    const bool loop = curve.kind == CurveKind::BezierSpline ? p.size() % 3 == 0 : p.front() != p.back();
    if (curve.closed && loop && curve.kind != CurveKind::Hermite) {
        // It starts where it did.
        std::rotate(p.begin(), p.end() - 1, p.end());
        if (!result.joints.empty())
            std::rotate(result.joints.begin(), result.joints.end() - 1, result.joints.end());
    }
    return result;
}

Curve withClosure(Curve curve, bool closed) {
    if (curve.closed == closed)
        return curve;
    if (curve.kind == CurveKind::BezierSpline && !closed && curve.points.size() % 3 == 0)
        curve.points.resize(curve.points.size() - 2);
    curve.closed = closed;
    curve.knots.clear();
    if (curve.kind == CurveKind::BezierSpline && closed)
        curve.points = candidate(toSpline(curve), curve.kind).points;
    return curve;
}

Curve withPoint(Curve curve, std::size_t index, const Vec3& point) {
    Points through = definingPoints(curve);
    requireIndex(index, through.size() + 1);
    const auto at = static_cast<std::ptrdiff_t>(index);
    through.insert(through.begin() + at, point);
    const Vec3 tangent =
        (through[std::min(index + 1, through.size() - 1)] - through[std::max<std::size_t>(index, 1) - 1]) /
        2.0;
    Points& p = curve.points;
    if (curve.kind == CurveKind::Hermite) {
        p.insert(p.begin() + 2 * at, {point, tangent});
    } else if (curve.kind == CurveKind::BezierSpline) {
        // With a handle on both sides of every joint, each joint is three points.
        const bool loop = p.size() % 3 == 0;
        if (!loop)
            p.insert(p.end(), {2.0 * p.back() - p[p.size() - 2], 2.0 * p[0] - p[1]});
        std::rotate(p.begin(), p.end() - 1, p.end());
        p.insert(p.begin() + 3 * at, {point - tangent / 3.0, point, point + tangent / 3.0});
        std::rotate(p.begin(), p.begin() + 1, p.end());
        if (!loop)
            p.resize(p.size() - 2);
        curve.joints.resize(through.size() - 1, Joint::Corner);
        curve.joints.insert(curve.joints.begin() + at, Joint::G1);
    } else {
        p = through;
        if (!curve.knots.empty()) {
            const std::size_t k = std::clamp<std::size_t>(index + 1, curve.degree + 1, p.size() - 1);
            curve.knots.insert(curve.knots.begin() + static_cast<std::ptrdiff_t>(k),
                               (curve.knots[k - 1] + curve.knots[k]) / 2);
        }
    }
    return curve;
}

Curve withoutPoint(Curve curve, std::size_t index) {
    const std::size_t count = definingPoints(curve).size();
    requireIndex(index, count);
    if (count <= 2)
        throw Error("a curve needs at least 2 points");
    const auto each = static_cast<std::ptrdiff_t>(pointsPerJoint(curve.kind));
    const auto at = static_cast<std::ptrdiff_t>(index);
    Points& p = curve.points;
    if (curve.kind != CurveKind::BezierSpline) {
        p.erase(p.begin() + each * at, p.begin() + each * (at + 1));
    } else if (index == 0) {
        if (p.size() % 3 == 0)
            p.back() = p[2];
        p.erase(p.begin(), p.begin() + 3);
    } else {
        const auto first = std::min(p.begin() + 3 * at - 1, p.end() - 3);
        p.erase(first, first + 3);
    }
    if (index < curve.joints.size())
        curve.joints.erase(curve.joints.begin() + at);
    if (!curve.knots.empty() && p.size() > static_cast<std::size_t>(curve.degree)) {
        curve.knots.erase(
            curve.knots.begin() +
            std::clamp<std::ptrdiff_t>(at + 1, curve.degree + 1, static_cast<std::ptrdiff_t>(p.size())));
    }
    return curve;
}

std::vector<Cubic> toCubics(const Spline& spline, double tolerance) {
    std::vector<Cubic> cubics;
    for (const Points& segment : spline.segments) {
        if (segment.size() <= 4)
            cubics.push_back(asCubic(segment));
        else
            fitCubics(segment, tolerance, 10, cubics);
    }
    return cubics;
}

} // namespace loftsman
