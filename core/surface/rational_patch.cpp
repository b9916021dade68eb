#include "core/surface/rational_patch.hpp"

#include "core/base/error.hpp"
#include "core/curve/bezier.hpp"

namespace loftsman {
namespace {

Vec3 project(const Vec4& point) {
    if (!(point.w > 0))
        throw Error("the weights of a rational patch reach zero, where its surface goes to infinity");
    return Vec3(point) / point.w;
}

/// Sets the four control points at one corner, by the quotient rule.
void fitCorner(const RationalPatch& source, bool farU, bool farV, Patch& patch) {
    const auto from = [&](std::size_t i, std::size_t j) {
        return source.at(farU ? source.columns - 1 - i : i, farV ? source.rows - 1 - j : j);
    };
    const auto to = [&](unsigned i, unsigned j) -> Vec3& {
        return patch[4 * (farV ? 3 - j : j) + (farU ? 3 - i : i)];
    };
    const auto m = static_cast<double>(source.columns - 1);
    const auto n = static_cast<double>(source.rows - 1);
    const Vec4 h = from(0, 0);
    const Vec4 hu = m * (from(1, 0) - h);
    const Vec4 hv = n * (from(0, 1) - h);
    const Vec4 huv = m * n * ((from(1, 1) - from(0, 1)) - (from(1, 0) - h));
    const Vec3 s = project(h);
    const Vec3 su = (Vec3(hu) - hu.w * s) / h.w;
    const Vec3 sv = (Vec3(hv) - hv.w * s) / h.w;
    const Vec3 suv = (Vec3(huv) - huv.w * s - hu.w * sv - hv.w * su) / h.w;
    to(0, 0) = s;
    to(1, 0) = s + su / 3.0;
    to(0, 1) = s + sv / 3.0;
    to(1, 1) = s + (su + sv) / 3.0 + suv / 9.0;
}

/// Bᵢⁿ Bₖ³ is this multiple of Bᵢ₊ₖⁿ⁺³; at index 4i + k.
std::vector<double> productWeights(std::size_t count) {
    const int n = static_cast<int>(count) - 1;
    std::vector<double> weights;
    for (int i = 0; i <= n; ++i) {
        for (int k = 0; k < 4; ++k)
            weights.push_back(binomial(n, i) * binomial(3, k) / binomial(n + 3, i + k));
    }
    return weights;
}

} // namespace

std::vector<Vec4> RationalPatch::line(unsigned axis, std::size_t index) const {
    std::vector<Vec4> result(axis == 0 ? columns : rows);
    for (std::size_t k = 0; k < result.size(); ++k)
        result[k] = axis == 0 ? at(k, index) : at(index, k);
    return result;
}

bool isBicubic(const RationalPatch& patch) {
    const double weight = patch.points.front().w;
    return patch.columns <= 4 && patch.rows <= 4 && weight != 0 &&
           std::all_of(patch.points.begin(), patch.points.end(),
                       [&](const Vec4& point) { return point.w == weight; });
}

Patch exactBicubic(const RationalPatch& patch) {
    const auto cubic = [](const std::vector<Vec4>& line) { return elevated(line, 3); };
    if (patch.columns < 4)
        return exactBicubic(patch.mapLines(0, cubic));
    if (patch.rows < 4)
        return exactBicubic(patch.mapLines(1, cubic));
    Patch result;
    for (unsigned k = 0; k < 16; ++k)
        result[k] = Vec3(patch.points[k]) / patch.points[k].w;
    return result;
}

Vec3 position(const RationalPatch& patch, Vec2 uv) {
    const auto pointAt = [&](const std::vector<Vec4>& line) { return std::vector{deCasteljau(line, uv.x)}; };
    return project(deCasteljau(patch.mapLines(0, pointAt).points, uv.y));
}

BicubicFit hermiteFit(const RationalPatch& patch) {
    BicubicFit fit;
    for (unsigned corner = 0; corner < 4; ++corner)
        fitCorner(patch, corner % 2 == 1, corner / 2 == 1, fit.patch);
    // The difference is the rational patch (N − W·fit) / W, which lies in the hull of its own control points.
    const std::vector<double> alongU = productWeights(patch.columns);
    const std::vector<double> alongV = productWeights(patch.rows);
    const std::size_t columns = patch.columns + 3;
    const std::size_t rows = patch.rows + 3;
    std::vector<Vec4> difference(columns * rows, Vec4(0));
    for (std::size_t b = 0; b < alongV.size(); ++b) {
        for (std::size_t a = 0; a < alongU.size(); ++a) {
            const Vec4& point = patch.at(a / 4, b / 4);
            difference[(b / 4 + b % 4) * columns + a / 4 + a % 4] +=
                alongU[a] * alongV[b] * Vec4(Vec3(point) - point.w * fit.patch[4 * (b % 4) + a % 4], point.w);
        }
    }
    for (std::size_t k = 0; k < difference.size(); ++k) {
        const double ratio = length(Vec3(difference[k])) / difference[k].w;
        const double size = difference[k].w > 0 && std::isfinite(ratio) ? ratio : infinity;
        fit.error = std::max(fit.error, size);
        if (k / columns % (rows - 1) == 0)
            fit.edgeError.x = std::max(fit.edgeError.x, size);
        if (k % columns % (columns - 1) == 0)
            fit.edgeError.y = std::max(fit.edgeError.y, size);
    }
    return fit;
}

} // namespace loftsman
