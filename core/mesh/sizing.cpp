#include "core/mesh/sizing.hpp"

#include "core/mesh/mesh.hpp"

namespace loftsman {
namespace {

/// The share of the tolerance that an edge is aimed at.
constexpr double firstTry = 0.97;

/// The value of a cubic, its slope, and half its second derivative.
inline std::array<Vec3, 3> jetOf(const Vec3& c0, const Vec3& c1, const Vec3& c2, const Vec3& c3, double t) {
    const Vec3 step = t * c3;
    const Vec3 a2 = c2 + step;
    const Vec3 a1 = c1 + t * a2;
    const Vec3 b2 = a2 + step;
    return {c0 + t * a1, a1 + t * b2, b2 + step};
}

/// A density from its values on the borders of its bins.
template <class RateAt>
Density sampled(const RateAt& rateAt) {
    Density density;
    double before = rateAt(0.002);
    for (unsigned bin = 0; bin < Density::bins; ++bin) {
        const double after = rateAt(std::min((bin + 1.0) / Density::bins, 0.998));
        density.values[bin] =
            static_cast<float>(std::clamp((before + after) / 2 + 0.1 * std::abs(before - after), 1e-3, 1e30));
        before = after;
    }
    return density;
}

} // namespace

Sizing::Sizing(const Patch& patch, double tolerance)
    : terms_(taylorAt(patch, Vec2(0.5))), perBend_(1 / (4 * tolerance)),
      perSizeSquared_(1 / std::pow(boxAround(patch).diagonal(), 2)) {}

Sizing::Sample Sizing::at(Vec2 uv) const {
    const Vec2 x = uv - 0.5;
    std::array<std::array<Vec3, 3>, 4> rows;
    for (unsigned l = 0; l < 4; ++l)
        rows[l] = jetOf(terms_[4 * l], terms_[4 * l + 1], terms_[4 * l + 2], terms_[4 * l + 3], x.x);
    const auto alongV = [&](unsigned k) {
        return jetOf(rows[0][k], rows[1][k], rows[2][k], rows[3][k], x.y);
    };
    const auto [point, dv, bendV] = alongV(0);
    const std::array<Vec3, 3> slopeU = alongV(1);
    const Vec3& du = slopeU[0];
    const Metric first = Metric{dot(du, du), dot(du, dv), dot(dv, dv)} * perSizeSquared_;
    const Vec3 area = cross(du, dv);
    const double areaSquared = lengthSquared(area);
    const Vec3 n = areaSquared * perSizeSquared_ * perSizeSquared_ > 1e-12 * (first.uu + first.vv + 1e-3)
                       ? area * (1 / std::sqrt(areaSquared))
                       : Vec3(0);

    const Metric b = Metric{dot(n, alongV(2)[0]), dot(n, slopeU[1]) / 2, dot(n, bendV)} * perBend_;
    const double gauss = b.determinant();
    // Divided by its trace, this is the bulge with both principal curvatures made positive.
    const Metric square{b.uu * b.uu + b.uv * b.uv + std::abs(gauss), b.uv * (b.uu + b.vv),
                        b.vv * b.vv + b.uv * b.uv + std::abs(gauss)};
    const double trace = std::sqrt(square.uu + square.vv) + 1e-30;
    // In a bowl the middle of a triangle is deeper than its edges, unless one row of triangles spans it.
    const double lesser = std::min(std::abs(gauss) / trace * 4, 1.0);
    const double share = between(firstTry, gauss > 0 ? 0.75 : 1.0, lesser);
    // Where the curvature sets no limit, triangles are to be well shaped in space.
    return {point, n, b, square * (1 / (trace * share)) + first * 0.2 + Metric{0.02, 0, 0.02}};
}

Density Sizing::along(unsigned side) const {
    return sampled([&](double t) {
        const Metric metric = at(glm::clamp(sideParameter(side, t), 0.002, 0.998)).metric;
        return std::sqrt(sideAxis(side) == 0 ? metric.uu : metric.vv);
    });
}

Knots knotsWithin(const Cubic& curve, Density asked, double tolerance, std::size_t limit, double& sag) {
    sag = distanceFromChord(curve);
    if (sag > tolerance) {
        asked.raiseTo(sampled([&](double t) {
            const Cubic terms = taylorAt(curve, t);
            return std::sqrt(length(cross(terms[2], unitOrZero(terms[1]))) / (4 * firstTry * tolerance));
        }));
    } else if (asked.segments() == 1) {
        return {0, 1};
    }
    for (int round = 1;; ++round) {
        requireAffordable(asked.segments(), limit);
        Knots knots = asked.knots();
        Density now = asked;
        now.roundUp();
        sag = 0;
        for (std::size_t k = 1; k < knots.size(); ++k) {
            const Cubic terms = taylorAt(curve, knots[k - 1]);
            const double h = knots[k] - knots[k - 1];
            const Vec3 handle = h / 3 * terms[1];
            const Vec3 bend = h * h / 3 * terms[2];
            const double own = distanceFromChord(
                {Vec3(0), handle, 2.0 * handle + bend, 3.0 * (handle + bend) + h * h * h * terms[3]});
            sag = std::max(sag, own);
            const double factor = std::min(std::sqrt(own / tolerance), 1.5) * (1 + 0.005 * round * round);
            for (unsigned bin = Density::binAt(knots[k - 1]);
                 own > tolerance && bin <= Density::binAt(knots[k]); ++bin)
                asked.values[bin] = std::max(asked.values[bin], static_cast<float>(now.values[bin] * factor));
        }
        if (sag <= tolerance)
            return knots;
    }
}

} // namespace loftsman
