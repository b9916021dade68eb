#include "core/curve/flatten.hpp"

#include "core/curve/bezier.hpp"

namespace loftsman {
namespace {

using Points = std::vector<Vec3>;

/// The differences come from the coefficients, Δᵐtᵏ = m (Δᵐtᵏ⁻¹ + Δᵐ⁻¹tᵏ⁻¹) at 0, rather than from nearly
/// equal samples.
Points startingDifferences(const Points& bezier, double step) {
    const Points coefficients = powerForm(bezier);
    Points differences(bezier.size(), Vec3(0));
    std::vector<double> ofPower(bezier.size(), 0);
    ofPower[0] = 1;
    for (const Vec3& coefficient : coefficients) {
        for (std::size_t m = ofPower.size(); m-- > 0;) {
            differences[m] += ofPower[m] * coefficient;
            ofPower[m] = m == 0 ? 0 : step * static_cast<double>(m) * (ofPower[m] + ofPower[m - 1]);
        }
    }
    return differences;
}

void stepUniformly(const Points& p, Vec2 range, const Flattening& how, Polyline& out) {
    const Points coefficients = powerForm(p);
    Points differences = startingDifferences(p, 1.0 / how.steps);
    for (int k = 1; k <= how.steps; ++k) {
        const double t = 1.0 * k / how.steps;
        for (std::size_t m = 0; m + 1 < differences.size(); ++m)
            differences[m] += differences[m + 1];
        out.parameters.push_back(between(range.x, range.y, t));
        if (k == how.steps)
            out.points.push_back(p.back());
        else if (how.evaluation == Evaluation::ForwardDifferences)
            out.points.push_back(differences.front());
        else if (how.evaluation == Evaluation::Horner)
            out.points.push_back(horner(coefficients, t));
        else
            out.points.push_back(how.evaluation == Evaluation::Bernstein ? bernsteinSum(p, t)
                                                                         : deCasteljau(p, t));
    }
}

bool isFlat(const Points& p, const Flattening& how, double size) {
    double away = 0;
    double polygon = 0;
    for (std::size_t k = 1; k < p.size(); ++k) {
        away = std::max(away, distanceToSegment(p[k], p.front(), p.back()));
        polygon += distance(p[k - 1], p[k]);
    }
    // As a product, so that a segment that ends where it starts divides nothing by zero.
    return how.stepping == Stepping::Distance
               ? away <= how.tolerance * size
               : polygon <= (1 + how.tolerance) * distance(p.front(), p.back());
}

void subdivideUntilFlat(const Points& p, Vec2 range, const Flattening& how, double size, int depth,
                        Polyline& out) {
    if (depth == 0 || isFlat(p, how, size)) {
        out.points.push_back(p.back());
        out.parameters.push_back(range.y);
        return;
    }
    const std::array<Points, 2> halves = subdivide(p, 0.5);
    const double middle = (range.x + range.y) / 2;
    subdivideUntilFlat(halves[0], {range.x, middle}, how, size, depth - 1, out);
    subdivideUntilFlat(halves[1], {middle, range.y}, how, size, depth - 1, out);
}

} // namespace

Points powerForm(const Points& bezier) {
    Points coefficients = bezier;
    for (std::size_t k = 1; k < bezier.size(); ++k) {
        for (std::size_t i = bezier.size() - 1; i >= k; --i)
            coefficients[i] -= coefficients[i - 1];
    }
    for (std::size_t k = 0; k < bezier.size(); ++k)
        coefficients[k] *= binomial(static_cast<int>(bezier.size()) - 1, static_cast<int>(k));
    return coefficients;
}

Vec3 horner(const Points& coefficients, double t) {
    Vec3 sum(0);
    for (std::size_t k = coefficients.size(); k-- > 0;)
        sum = sum * t + coefficients[k];
    return sum;
}

Polyline flatten(const Spline& spline, const Flattening& how) {
    if (how.steps < 1 || how.steps > 100'000 || !(how.tolerance >= 1e-9))
        throw Error("a curve is drawn in 1 to 100000 steps, or to a tolerance of at least 1e-9");
    constexpr int deepest = 18;
    Polyline out{{spline.segments.front().front()}, {spline.start()}};
    const Box hull = spline.hull();
    const double size = hull.diagonal() + hull.roundingError() / how.tolerance;
    for (std::size_t k = 0; k < spline.segments.size(); ++k) {
        const Vec2 range(spline.breaks[k], spline.breaks[k + 1]);
        if (how.stepping == Stepping::Uniform)
            stepUniformly(spline.segments[k], range, how, out);
        else
            subdivideUntilFlat(spline.segments[k], range, how, size, deepest, out);
    }
    return out;
}

double flatteningError(const Spline& spline, const Polyline& polyline) {
    double worst = 0;
    for (std::size_t k = 1; k < polyline.points.size(); ++k) {
        for (int sample = 1; sample <= 8; ++sample) {
            const Vec3 point =
                spline.at(between(polyline.parameters[k - 1], polyline.parameters[k], sample / 8.0));
            worst = std::max(worst, distanceToSegment(point, polyline.points[k - 1], polyline.points[k]));
        }
    }
    return worst;
}

} // namespace loftsman
