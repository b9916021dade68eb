#include "core/curve/spline.hpp"

#include "core/base/limits.hpp"
#include "core/curve/bspline.hpp"

#include <fmt/core.h>

#include <numeric>

namespace loftsman {
namespace {

using Points = std::vector<Vec3>;

Points fromHermite(const Vec3& p0, const Vec3& r0, const Vec3& p3, const Vec3& r1) {
    return {p0, p0 + r0 / 3.0, p3 - r1 / 3.0, p3};
}

std::vector<Points> throughPoints(const Points& points, const Points& tangents, bool closed) {
    std::vector<Points> segments;
    for (std::size_t k = 0; k + (closed ? 0 : 1) < points.size(); ++k) {
        const std::size_t next = (k + 1) % points.size();
        segments.push_back(fromHermite(points[k], tangents[k], points[next], tangents[next]));
    }
    return segments;
}

/// Thomas's algorithm for ones beside the given diagonal.
template <class Value>
std::vector<Value> solveTridiagonal(std::vector<double> diagonal, std::vector<Value> right) {
    for (std::size_t k = 1; k < right.size(); ++k) {
        diagonal[k] -= 1 / diagonal[k - 1];
        right[k] -= right[k - 1] / diagonal[k - 1];
    }
    right.back() /= diagonal.back();
    for (std::size_t k = right.size() - 1; k-- > 0;)
        right[k] = (right[k] - right[k + 1]) / diagonal[k];
    return right;
}

std::vector<Points> catmullRom(const Curve& curve) {
    const Points& p = curve.points;
    const std::size_t n = p.size();
    const std::size_t legs = curve.closed ? n : n - 1;
    const auto leg = [&](std::size_t k) { return p[(k + 1) % n] - p[k]; };
    const auto interval = [&](std::size_t k) { return curve.centripetal ? std::sqrt(length(leg(k))) : 1.0; };
    const auto slope = [&](std::size_t k) { return interval(k) > 0 ? leg(k) / interval(k) : Vec3(0); };
    const auto tangent = [&](std::size_t k) {
        if (!curve.closed && (k == 0 || k == legs))
            return slope(k == 0 ? 0 : legs - 1);
        const std::size_t before = (k + n - 1) % n;
        const std::size_t after = k % n;
        const double both = interval(before) + interval(after);
        return both > 0 ? (interval(after) * slope(before) + interval(before) * slope(after)) / both
                        : Vec3(0);
    };
    std::vector<Points> segments;
    for (std::size_t k = 0; k < legs; ++k) {
        const double scale = (1 - curve.tension) * interval(k);
        segments.push_back(fromHermite(p[k], scale * tangent(k), p[(k + 1) % n], scale * tangent(k + 1)));
    }
    return segments;
}

/// Aitken's scheme with polynomials for values, once for each unit interval, which keeps it well conditioned.
std::vector<Points> lagrange(Points points, bool closed) {
    if (closed)
        points.push_back(points.front());
    std::vector<Points> segments;
    for (std::size_t start = 0; start + 1 < points.size(); ++start) {
        std::vector<Points> table;
        for (const Vec3& point : points)
            table.push_back({point});
        for (std::size_t degree = 1; degree < points.size(); ++degree) {
            const auto d = static_cast<double>(degree);
            for (std::size_t k = 0; k + degree < points.size(); ++k) {
                const double t = (static_cast<double>(start) - static_cast<double>(k)) / d;
                Points next(degree + 1, Vec3(0));
                for (std::size_t i = 0; i < degree; ++i) {
                    next[i] += static_cast<double>(degree - i) / d * between(table[k][i], table[k + 1][i], t);
                    next[i + 1] +=
                        static_cast<double>(i + 1) / d * between(table[k][i], table[k + 1][i], t + 1 / d);
                }
                table[k] = std::move(next);
            }
        }
        table[0].front() = points[start];
        table[0].back() = points[start + 1];
        segments.push_back(table[0]);
    }
    return segments;
}

Spline bspline(const Curve& curve) {
    if (curve.closed && !curve.knots.empty())
        throw Error("a closed B-spline is uniform: it takes no knots");
    Points points = curve.points;
    for (int k = 0; curve.closed && k < curve.degree; ++k)
        points.push_back(curve.points[k % curve.points.size()]);
    const KnotVector knots(knotsOf(curve), static_cast<std::size_t>(curve.degree), points.size());
    Spline spline{{}, knots.breaks(knots.start(), knots.end()), curve.closed};
    for (std::size_t k = 0; k + 1 < spline.breaks.size(); ++k) {
        spline.segments.push_back(knots.bezierPiece(points, spline.breaks[k], spline.breaks[k + 1]));
    }
    return spline;
}

std::vector<Points> bezierSpline(Points p, bool closed) {
    if (closed && p.size() % 3 == 0)
        p.push_back(p.front());
    if (p.size() % 3 != 1 || p.size() < 4) {
        throw Error(fmt::format(
            "a Bézier spline takes 3n + 1 points (4, 7, 10, ...), or 3n if it is closed, not {}", p.size()));
    }
    // The closing segment carries on both end tangents.
    if (closed && p.back() != p.front())
        p.insert(p.end(), {2.0 * p.back() - p[p.size() - 2], 2.0 * p[0] - p[1], p[0]});
    std::vector<Points> segments;
    for (std::size_t k = 0; k + 3 < p.size(); k += 3)
        segments.push_back({p[k], p[k + 1], p[k + 2], p[k + 3]});
    return segments;
}

std::vector<Points> hermite(const Curve& curve) {
    if (curve.points.size() % 2 != 0 || curve.points.size() < 4) {
        throw Error(
            fmt::format("a Hermite curve takes two or more pairs of a point and a tangent, not {} vectors",
                        curve.points.size()));
    }
    std::array<Points, 2> data;
    for (std::size_t k = 0; k < curve.points.size(); ++k)
        data[k % 2].push_back(curve.points[k]);
    return throughPoints(data[0], data[1], curve.closed);
}

void requireSound(const Curve& curve) {
    if (curve.points.size() < 2)
        throw Error(fmt::format("a curve needs at least 2 points, not {}", curve.points.size()));
    for (const Vec3& point : curve.points) {
        if (!(std::abs(point.x) + std::abs(point.y) + std::abs(point.z) <= limits::coordinate)) {
            throw Error(fmt::format("a point of the curve is not a number within ±{:g}", limits::coordinate));
        }
    }
    const bool onePolynomial = curve.kind == CurveKind::Bezier || curve.kind == CurveKind::Lagrange;
    const std::size_t most = curve.kind == CurveKind::Bezier ? limits::bezierPoints : limits::degree + 1;
    if (onePolynomial && curve.points.size() > most) {
        throw Error(fmt::format("a {} curve is one polynomial, and takes at most {} points: use a spline",
                                curveKindNames[curve.kind], most));
    }
    if (curve.degree < 1 || curve.degree > limits::degree)
        throw Error(fmt::format("the degree must be from 1 to {}", limits::degree));
    if (!(std::abs(curve.tension) <= 10))
        throw Error("the tension must be from -10 to 10");
}

} // namespace

Spline::Place Spline::locate(double t) const {
    if (closed && (t < start() || t > end()))
        t -= std::floor((t - start()) / (end() - start())) * (end() - start());
    t = std::clamp(t, start(), end());
    const auto k =
        static_cast<std::size_t>(std::upper_bound(breaks.begin(), breaks.end() - 1, t) - breaks.begin()) - 1;
    return {k, (t - breaks[k]) / (breaks[k + 1] - breaks[k])};
}

Vec3 Spline::at(double t, int derivative) const {
    const Place place = locate(t);
    Points points = segments[place.segment];
    for (int k = 0; k < derivative; ++k)
        points = hodograph(points);
    return deCasteljau(points, place.t) /
           std::pow(breaks[place.segment + 1] - breaks[place.segment], derivative);
}

Box Spline::hull() const {
    Box box;
    for (const Points& segment : segments)
        box.add(boxAround(segment));
    return box;
}

std::vector<double> knotsOf(const Curve& curve) {
    if (!curve.knots.empty())
        return curve.knots;
    std::vector<double> knots(curve.points.size() +
                              static_cast<std::size_t>(curve.degree) * (curve.closed ? 2 : 1) + 1);
    std::iota(knots.begin(), knots.end(), -curve.degree);
    return knots;
}

Points naturalTangents(const Points& points, bool closed) {
    const std::size_t n = points.size();
    Points right(n);
    for (std::size_t k = 0; k < n; ++k) {
        right[k] = 3.0 * (points[closed ? (k + 1) % n : std::min(k + 1, n - 1)] -
                          points[closed ? (k + n - 1) % n : std::max<std::size_t>(k, 1) - 1]);
    }
    std::vector<double> diagonal(n, 4);
    diagonal.front() = diagonal.back() = closed ? 3 : 2;
    Points tangents = solveTridiagonal(diagonal, right);
    if (!closed)
        return tangents;
    // Sherman–Morrison: the cyclic matrix is this one plus w wᵀ, where w has ones at both ends.
    std::vector<double> ends(n, 0);
    ends.front() = ends.back() = 1;
    const std::vector<double> response = solveTridiagonal(diagonal, ends);
    const Vec3 amount = (tangents.front() + tangents.back()) / (1 + response.front() + response.back());
    for (std::size_t k = 0; k < n; ++k)
        tangents[k] -= response[k] * amount;
    return tangents;
}

Spline toSpline(const Curve& curve) {
    requireSound(curve);
    Spline spline{{}, {}, curve.closed};
    switch (curve.kind) {
    case CurveKind::Bezier:
        spline.segments = {curve.points};
        if (curve.closed && curve.points.back() != curve.points.front())
            spline.segments[0].push_back(curve.points.front());
        break;
    case CurveKind::BezierSpline: spline.segments = bezierSpline(curve.points, curve.closed); break;
    case CurveKind::Hermite: spline.segments = hermite(curve); break;
    case CurveKind::BSpline: return bspline(curve);
    case CurveKind::CatmullRom: spline.segments = catmullRom(curve); break;
    case CurveKind::Natural:
        spline.segments =
            throughPoints(curve.points, naturalTangents(curve.points, curve.closed), curve.closed);
        break;
    case CurveKind::Lagrange: spline.segments = lagrange(curve.points, curve.closed); break;
    }
    spline.breaks.resize(spline.segments.size() + 1);
    std::iota(spline.breaks.begin(), spline.breaks.end(), 0.0);
    return spline;
}

} // namespace loftsman
