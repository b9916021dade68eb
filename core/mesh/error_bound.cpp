// Look at a cell along its own normal. Each of its points either has a surface point straight above or below
// it, or lies in the sliver between one of its edges and the surface curve which that edge stands for. So its
// distance from the surface is at most the larger of a height and an edge's sag, and sliding along the
// surface, which the classical bound (Filip, Magedson and Markot, 1986) pays for, costs nothing.
#include "core/mesh/error_bound.hpp"

#include "core/mesh/power_form.hpp"

namespace loftsman {
namespace {

using namespace power_form;
using Terms = std::array<Vec3, 16>;

/// The surface around one cell, as a polynomial over the box [−1, 1]² that holds the cell.
class Local {
public:
    Local(const Terms& power, std::span<const Vec2> uv) : terms_(power) {
        Vec2 low = uv[0];
        Vec2 high = uv[0];
        for (const Vec2& p : uv) {
            low = glm::min(low, p);
            high = glm::max(high, p);
        }
        const Vec2 centre = (low + high) / 2.0;
        const Vec2 radius = glm::max((high - low) / 2.0, Vec2(epsilon));
        substitute(terms_, centre - 0.5, radius);
        for (std::size_t k = 0; k < uv.size(); ++k)
            at_[k] = (uv[k] - centre) / radius;
    }

    /// How far the quadratic part bulges from the chord, midway between two corners.
    [[nodiscard]] Vec3 bulge(unsigned a, unsigned b) const {
        const Vec2 d = (at_[b] - at_[a]) / 2.0;
        return -(d.x * d.x * terms_[2] + d.x * d.y * terms_[5] + d.y * d.y * terms_[8]);
    }

    /// What the higher terms can add to a height measured with `gauge`.
    [[nodiscard]] double remainder(const Vec3& gauge) const {
        double sum = 0;
        for (const unsigned k : {3, 6, 7, 9, 10, 11, 12, 13, 14, 15})
            sum += stray[k] * std::abs(dot(gauge, terms_[k]));
        return sum;
    }

    /// The distance between points of equal (u, v), for cells that have no usable normal.
    [[nodiscard]] double parametricBound(unsigned a, unsigned b, unsigned c) const {
        double sum = quadraticRange(0, {length(bulge(a, b)), length(bulge(b, c)), length(bulge(c, a))}).high;
        for (unsigned k = 0; k < 16; ++k)
            sum += stray[k] * length(terms_[k]);
        return sum;
    }

    /// The range of the quadratic part of the height over a triangle, above a plane through its first two
    /// corners.
    [[nodiscard]] Range heights(const Vec3& gauge, unsigned a, unsigned b, unsigned c, double rise) const {
        return quadraticRange(rise,
                              {dot(gauge, bulge(a, b)), dot(gauge, bulge(b, c)), dot(gauge, bulge(c, a))});
    }

    /// How far the surface curve between two corners strays from its chord.
    [[nodiscard]] double sag(unsigned a, unsigned b) const {
        const Vec2 from = at_[a];
        const Vec2 step = at_[b] - from;
        if (step.x != 0 && step.y != 0)
            return slantedSag(from, step);
        const std::size_t along = step.y == 0 ? 1 : 4;
        const std::size_t across = 5 - along;
        const double fixed = step.y == 0 ? from.y : from.x;
        Cubic c{};
        for (std::size_t k = 1; k < 4; ++k) {
            const Vec3* column = &terms_[k * along];
            c[k] = column[0] +
                   fixed * (column[across] + fixed * (column[2 * across] + fixed * column[3 * across]));
        }
        substitute(c.data(), 1, step.y == 0 ? from.x : from.y, step.x + step.y);
        return distanceFromChord({Vec3(0), c[1] / 3.0, (2.0 * c[1] + c[2]) / 3.0, c[1] + c[2] + c[3]});
    }

private:
    /// A multiple of a parabola that covers each control point's distance covers the curve's.
    [[nodiscard]] double slantedSag(Vec2 from, Vec2 step) const {
        const std::array<Vec3, 7> points = alongLine(terms_, from, step);
        double most = 0;
        for (unsigned i = 1; i < 6; ++i)
            most = std::max(most, distanceToSegment(points[i], points[0], points[6]) * perParabola[i]);
        return most;
    }

    Terms terms_;
    std::array<Vec2, 4> at_{};
};

/// Twice the triangle's area along its normal, or zero where rounding decides its direction.
Vec3 areaVector(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 product = cross(b - a, c - a);
    return lengthSquared(product) > 1e-16 * lengthSquared(b - a) * lengthSquared(c - a) ? product : Vec3(0);
}

double triangleHeight(const Local& local, std::span<const Vec3> p) {
    const Vec3 n = unitOrZero(areaVector(p[0], p[1], p[2]));
    if (n == Vec3(0))
        return infinity;
    return local.heights(n, 0, 1, 2, 0).magnitude() + local.remainder(n);
}

/// Seen along the mean normal, the quad is the lower of its two planes if it is a ridge, the upper if a
/// valley.
double quadHeight(const Local& local, std::span<const Vec3> p) {
    std::array<Vec3, 2> normals{areaVector(p[0], p[1], p[2]), areaVector(p[0], p[2], p[3])};
    // At a pole one triangle has shrunk to an edge of the other, whose plane then serves for both.
    if (p[1] == p[0] || p[1] == p[2])
        normals[0] = normals[1];
    else if (p[3] == p[0] || p[3] == p[2])
        normals[1] = normals[0];
    const Vec3 up = unitOrZero(unitOrZero(normals[0]) + unitOrZero(normals[1]));

    double height = 0;
    for (unsigned k = 0; k < 2; ++k) {
        const double facing = dot(normals[k], up);
        if (!(facing > 0) || dot(normals[0], normals[1]) <= 0)
            return infinity;
        const Vec3 gauge = normals[k] / facing;
        const unsigned own = k == 0 ? 1 : 3;
        const unsigned other = 4 - own;
        const double rise = dot(gauge, p[other] - p[0]);
        const Range beyond = local.heights(gauge, 0, 2, other, rise);
        const double farSide =
            normals[0] == normals[1] ? beyond.magnitude() : (rise < 0 ? beyond.high : -beyond.low);
        height = std::max(height, std::max(local.heights(gauge, 0, 2, own, 0).magnitude(), farSide) +
                                      local.remainder(gauge));
    }
    return height;
}

} // namespace

CellBounder::CellBounder(const Patch& patch) : power_(taylorAt(patch, Vec2(0.5))) {
    power_[0] = Vec3(0);
}

double CellBounder::bound(std::span<const Vec2> uv, std::span<const Vec3> corners) const {
    const Local local(power_, uv);
    const auto count = static_cast<unsigned>(uv.size());
    double result = count == 4 ? quadHeight(local, corners) : triangleHeight(local, corners);
    for (unsigned k = 0; k < count; ++k)
        result = std::max(result, local.sag(k, (k + 1) % count));

    // The parametric bound is at least the longest bulge, so there is no need to work it out below that.
    if (result * result <= lengthSquared(local.bulge(0, 2)))
        return result;
    return std::min(
        result, std::max(local.parametricBound(0, 1, 2), count == 4 ? local.parametricBound(0, 2, 3) : 0.0));
}

bool CellBounder::prefersOtherDiagonal(std::span<const Vec2, 4> uv, std::span<const Vec3, 4> corners) const {
    const Vec3 up = cross(corners[2] - corners[0], corners[3] - corners[1]);
    const Vec2 at = (uv[0] + uv[1] + uv[2] + uv[3]) / 4.0 - 0.5;
    const auto height = [&](unsigned k) { return dot(up, power_[k]); };
    const auto inV = [&](unsigned k) {
        return height(k) + at.y * (height(k + 4) + at.y * (height(k + 8) + at.y * height(k + 12)));
    };
    const auto inU = [&](unsigned k) {
        return height(k) + at.x * (height(k + 1) + at.x * (height(k + 2) + at.x * height(k + 3)));
    };
    const auto slopeInV = [&](unsigned k) {
        return height(k + 4) + at.y * (2 * height(k + 8) + 3 * at.y * height(k + 12));
    };
    const double uu = inV(2) + 3 * at.x * inV(3);
    const double vv = inU(8) + 3 * at.y * inU(12);
    const double mixed = slopeInV(1) + at.x * (2 * slopeInV(2) + 3 * at.x * slopeInV(3));
    const auto bulge = [&](Vec2 d) { return std::abs(uu * d.x * d.x + mixed * d.x * d.y + vv * d.y * d.y); };
    // Rounding must not decide, or a regular surface would get a random pattern.
    const Vec2 size = glm::abs(uv[2] - uv[0]);
    const double noise = 0.01 * (std::abs(uu) * size.x * size.x + std::abs(vv) * size.y * size.y) +
                         1e-9 * length(up) * distance(corners[0], corners[2]);
    return bulge(uv[3] - uv[1]) + noise < bulge(uv[2] - uv[0]);
}

} // namespace loftsman
