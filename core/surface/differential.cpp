#include "core/surface/differential.hpp"

#include <optional>

namespace loftsman {
namespace {

/// The direction into the patch: straight in from a side, diagonal from a corner or an inner point.
Vec2 inward(Vec2 uv, bool diagonal) {
    constexpr double nearSide = 1e-4;
    Vec2 direction(uv.x > 0.5 ? -1 : 1, uv.y > 0.5 ? -1 : 1);
    const Vec2 margin = glm::min(uv, 1.0 - uv);
    if (!diagonal && (margin.x < nearSide) != (margin.y < nearSide))
        direction[margin.x < nearSide ? 1 : 0] = 0;
    return direction;
}

/// Below this, Su × Sv is taken for zero. It scales with the patch, and with the rounding of its coordinates.
double vanishingArea(const Patch& patch) {
    const Box box = boxAround(patch);
    const DerivativeBounds bounds = derivativeBounds(patch);
    return 1e-11 * bounds.u * bounds.v + box.roundingError() * (bounds.u + bounds.v);
}

/// The first term of Su × Sv that does not vanish, as a power series along `direction`.
std::optional<Vec3> leadingTerm(const std::array<Vec3, 16>& terms, Vec2 direction, double negligible) {
    std::array<Vec3, 6> du{};
    std::array<Vec3, 6> dv{};
    for (int l = 0; l < 4; ++l) {
        for (int k = 0; k < 4; ++k) {
            const Vec3& term = terms[4 * l + k];
            if (k > 0)
                du[k + l - 1] += k * std::pow(direction.x, k - 1) * std::pow(direction.y, l) * term;
            if (l > 0)
                dv[k + l - 1] += l * std::pow(direction.x, k) * std::pow(direction.y, l - 1) * term;
        }
    }
    for (int order = 0; order <= 10; ++order) {
        Vec3 sum(0);
        for (int k = std::max(0, order - 5); k <= std::min(order, 5); ++k)
            sum += cross(du[k], dv[order - k]);
        if (length(sum) > negligible)
            return sum;
    }
    return std::nullopt;
}

} // namespace

Vec3 normal(const Patch& patch, Vec2 uv) {
    const Vec3 product = areaVector(patch, uv);
    // No derivative is longer than three diagonals, which gives a quicker bound.
    const Box box = boxAround(patch);
    if (length(product) > 6 * box.diagonal() * (1e-10 * box.diagonal() + box.roundingError()))
        return normalize(product);
    const double negligible = vanishingArea(patch);
    if (length(product) > negligible)
        return normalize(product);

    const std::array<Vec3, 16> terms = taylorAt(patch, uv);
    for (const bool diagonal : {false, true}) {
        if (const std::optional<Vec3> limit = leadingTerm(terms, inward(uv, diagonal), negligible))
            return normalize(*limit);
    }
    return {0, 0, 1};
}

Curvature curvature(const Patch& patch, Vec2 uv) {
    const double negligible = vanishingArea(patch);
    for (const double step : {0.0, 1e-5, 1e-3, 3e-2}) {
        const std::array<Vec3, 16> terms = taylorAt(patch, uv + step * inward(uv, step > 1e-5));
        const Vec3 product = cross(terms[1], terms[4]);
        const double area = length(product);
        if (area <= 100 * negligible)
            continue;

        const Vec3 n = product / area;
        const double uu = -2 * dot(n, terms[2]);
        const double mixed = -dot(n, terms[5]);
        const double vv = -2 * dot(n, terms[8]);
        // The gradients of u and v on the surface carry the second fundamental form into space.
        const Vec3 gradientU = cross(terms[4], n) / area;
        const Vec3 gradientV = cross(n, terms[1]) / area;
        Curvature result;
        for (int k = 0; k < 3; ++k) {
            result.shape[k] = (uu * gradientU[k] + mixed * gradientV[k]) * gradientU +
                              (mixed * gradientU[k] + vv * gradientV[k]) * gradientV;
        }
        result.gaussian = (uu * vv - mixed * mixed) / (area * area);
        result.mean = (result.shape[0].x + result.shape[1].y + result.shape[2].z) / 2;
        const double spread = std::sqrt(std::max(0.0, result.mean * result.mean - result.gaussian));
        result.largest = result.mean + spread;
        result.smallest = result.mean - spread;
        return result;
    }
    return {};
}

} // namespace loftsman
