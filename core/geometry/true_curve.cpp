#include "core/geometry/true_curve.hpp"

#include "core/region/geometry.hpp"

#include <utility>

namespace loftsman {
namespace {

/// Two directions that differ by less than this, as a share, differ by the digits that files leave out.
constexpr double roundness = 1e-9;

NurbsCurve nurbsOfArc(const EllipticArc& arc) {
    const int count = std::max(1, static_cast<int>(std::ceil((arc.to - arc.from) / (pi / 2) - roundness)));
    const double half = (arc.to - arc.from) / (2 * count);
    std::vector<Vec4> points;
    std::vector<double> knots{arc.from};
    for (int k = 0; k <= 2 * count; ++k) {
        const double t = arc.from + k * half;
        const double weight = k % 2 == 0 ? 1 : std::cos(half);
        points.emplace_back(weight * arc.centre + std::cos(t) * arc.a + std::sin(t) * arc.b, weight);
        if (k % 2 == 0)
            knots.insert(knots.end(), 2, t);
    }
    knots.push_back(knots.back());
    return {points, KnotVector(knots, 2, points.size())};
}

} // namespace

bool EllipticArc::isCircle() const {
    return std::abs(dot(a, a) - dot(b, b)) + std::abs(dot(a, b)) <= roundness * dot(a, a);
}

EllipticArc EllipticArc::principal() const {
    const double t = isCircle() ? 0 : std::atan2(2 * dot(a, b), dot(a, a) - dot(b, b)) / 2;
    return {centre, std::cos(t) * a + std::sin(t) * b, std::cos(t) * b - std::sin(t) * a};
}

TrueCurve::TrueCurve(Form form) : form_(std::move(form)) {
    if (const auto* spline = as<NurbsCurve>()) {
        spline_ = nurbsPath(spline->points, spline->knots);
        for (const Vec4& point : spline->points)
            box_.add(Vec3(point) / point.w);
    } else if (const auto* arc = as<EllipticArc>()) {
        const Vec3 reach = glm::sqrt(arc->a * arc->a + arc->b * arc->b);
        box_ = {arc->centre - reach, arc->centre + reach};
    } else if (const auto* line = as<LineSegment>()) {
        box_ = boxAround(std::array{line->from, line->to});
    }
}

PathPoint TrueCurve::at(double t) const {
    if (const auto* line = as<LineSegment>())
        return {between(line->from, line->to, t), line->to - line->from};
    if (const auto* arc = as<EllipticArc>())
        return {arc->centre + std::cos(t) * arc->a + std::sin(t) * arc->b,
                std::cos(t) * arc->b - std::sin(t) * arc->a};
    return spline_->at(t);
}

std::vector<double> TrueCurve::knots(double from, double to) const {
    return spline_ ? spline_->knots(from, to) : std::vector<double>();
}

Vec2 TrueCurve::range() const {
    if (const auto* arc = as<EllipticArc>())
        return {arc->from, arc->to};
    const auto* spline = as<NurbsCurve>();
    return spline != nullptr ? Vec2(spline->knots.start(), spline->knots.end()) : Vec2(0, 1);
}

double TrueCurve::nearest(const Vec3& point) const {
    const Vec2 ends = range();
    std::vector<double> breaks = knots(ends.x, ends.y);
    // Enough chords that each is nearly the curve, and few where there are many knots.
    const std::size_t chords = as<LineSegment>() != nullptr ? 1 : 3 + 16 / (breaks.size() + 1);
    breaks.push_back(ends.y);
    std::pair best(infinity, ends.x);
    double last = ends.x;
    Vec3 start = at(last).point;
    for (std::size_t k = 0; k < chords * breaks.size(); ++k) {
        const std::size_t span = k / chords;
        const double next = between(span > 0 ? breaks[span - 1] : ends.x, breaks[span],
                                    static_cast<double>(k % chords + 1) / static_cast<double>(chords));
        const Vec3 end = at(next).point;
        if (distanceToSegment(point, start, end) < best.first + distance(start, end) / 2) {
            double t = (last + next) / 2;
            for (int round = 0; round < 12; ++round) {
                const PathPoint on = at(t);
                const double step =
                    dot(point - on.point, on.tangent) / std::max(lengthSquared(on.tangent), 1e-300);
                if (const double from = std::exchange(t, std::clamp(t + step, last, next));
                    std::abs(t - from) <= 1e-13 * (next - last))
                    break;
            }
            best = std::min(best, {distance(at(t).point, point), t});
        }
        last = next;
        start = end;
    }
    return best.second;
}

TrueCurve TrueCurve::transformed(const Affine& map) const {
    if (const auto* line = as<LineSegment>())
        return TrueCurve(LineSegment{map(line->from), map(line->to)});
    if (const auto* arc = as<EllipticArc>())
        return TrueCurve(
            EllipticArc{map(arc->centre), map.linear * arc->a, map.linear * arc->b, arc->from, arc->to});
    NurbsCurve spline = toNurbs();
    for (Vec4& point : spline.points)
        point = map(point);
    return TrueCurve(std::move(spline));
}

NurbsCurve TrueCurve::toNurbs() const {
    if (const auto* line = as<LineSegment>())
        return {{{line->from, 1}, {line->to, 1}}, KnotVector({0, 0, 1, 1}, 1, 2)};
    const auto* arc = as<EllipticArc>();
    return arc != nullptr ? nurbsOfArc(*arc) : std::get<NurbsCurve>(form_);
}

NurbsCurve joinedCubics(std::span<const Cubic> cubics) {
    std::vector<Vec4> points{{cubics[0][0], 1}};
    std::vector<double> knots(4, 0);
    for (const Cubic& cubic : cubics) {
        for (unsigned k = 1; k < 4; ++k)
            points.emplace_back(cubic[k], 1);
        // By length, so that the speed is about even.
        knots.insert(knots.end(), 3,
                     knots.back() + std::max(polygonLength(cubic), roundness * knots.back() + 1e-100));
    }
    knots.push_back(knots.back());
    return {points, KnotVector(knots, 3, points.size())};
}

} // namespace loftsman
