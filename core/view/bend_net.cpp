#include "core/view/bend_net.hpp"

#include <algorithm>

namespace loftsman {
namespace {

/// The control points of a quadratic, as a cubic's.
std::array<Vec4f, 4> raised(const Vec4f& a, const Vec4f& b, const Vec4f& c) {
    return {a, (a + 2.0F * b) / 3.0F, (2.0F * b + c) / 3.0F, c};
}

/// The control points of Su or Sv.
std::array<Vec4f, 16> tangentNet(const Patch& patch, unsigned axis, double unit) {
    const std::size_t step = axis == 0 ? 1 : 4;
    std::array<Vec4f, 16> net{};
    for (std::size_t line = 0; line < 4; ++line) {
        const std::size_t at = line * (5 - step);
        const auto leg = [&](std::size_t k) {
            return Vec4f(3 / unit * (patch[at + (k + 1) * step] - patch[at + k * step]), 0);
        };
        const std::array row = raised(leg(0), leg(1), leg(2));
        for (std::size_t k = 0; k < 4; ++k)
            net[at + k * step] = row[k];
    }
    return net;
}

} // namespace

BendNet::BendNet(const Patch& patch, double unit) {
    // Differences in double precision, since they may be far smaller than the patch.
    const auto scaled = [scale = 1 / unit](double factor, const Vec3& difference) {
        return Vec4f(factor * scale * difference, 0);
    };
    for (unsigned axis = 0; axis < 2; ++axis) {
        const std::size_t step = axis == 0 ? 1 : 4;
        for (std::size_t line = 0; line < 4; ++line) {
            const std::size_t at = line * (5 - step);
            const Vec3 middle = patch[at + 2 * step] - patch[at + step];
            const Vec4f first = scaled(6, middle - (patch[at + step] - patch[at]));
            const Vec4f last = scaled(6, patch[at + 3 * step] - patch[at + 2 * step] - middle);
            for (std::size_t k = 0; k < 4; ++k)
                points_[at + k * step][2 * axis] = first + static_cast<float>(k) / 3 * (last - first);
        }
    }
    const auto twistAt = [&](std::size_t k) {
        return scaled(9, patch[k + 5] - patch[k + 4] - (patch[k + 1] - patch[k]));
    };
    std::array<std::array<Vec4f, 4>, 3> rows{};
    for (std::size_t j = 0; j < 3; ++j)
        rows[j] = raised(twistAt(4 * j), twistAt(4 * j + 1), twistAt(4 * j + 2));
    for (std::size_t i = 0; i < 4; ++i) {
        const std::array column = raised(rows[0][i], rows[1][i], rows[2][i]);
        for (std::size_t j = 0; j < 4; ++j)
            points_[4 * j + i][1] = column[j];
    }
}

void BendNet::halve(unsigned axis, BendNet& second) {
    const std::size_t step = axis == 0 ? 1 : 4;
    for (std::size_t line = 0; line < 4; ++line) {
        const std::size_t at = line * (5 - step);
        for (std::size_t n = 0; n < 3; ++n) {
            const Vec4f a = points_[at][n];
            const Vec4f b = points_[at + step][n];
            const Vec4f c = points_[at + 2 * step][n];
            const Vec4f d = points_[at + 3 * step][n];
            const Vec4f left = 0.25F * (a + c) + 0.5F * b;
            const Vec4f right = 0.25F * (b + d) + 0.5F * c;
            points_[at + step][n] = 0.5F * (a + b);
            points_[at + 2 * step][n] = left;
            points_[at + 3 * step][n] = second.points_[at][n] = 0.5F * (left + right);
            second.points_[at + step][n] = right;
            second.points_[at + 2 * step][n] = 0.5F * (c + d);
            second.points_[at + 3 * step][n] = d;
        }
    }
}

Drift BendNet::removeDrift(const Patch& patch, double unit, const Drift& most) {
    // Keeps the least squares solvable where the tangents vanish or are parallel.
    constexpr double ridge = 1e-3;
    const std::array su = tangentNet(patch, 0, unit);
    const std::array sv = tangentNet(patch, 1, unit);
    Vec3 metric(1e-30, 0, 1e-30);
    Drift drift;
    for (std::size_t k = 0; k < 16; ++k) {
        metric += Vec3(dot(su[k], su[k]), dot(su[k], sv[k]), dot(sv[k], sv[k]));
        drift.uu += dot(points_[k][0], su[k]);
        drift.uv += Vec2(dot(points_[k][1], su[k]), dot(points_[k][1], sv[k]));
        drift.vv += dot(points_[k][2], sv[k]);
    }
    const Vec2 twist =
        Vec2(metric.z * drift.uv.x - metric.y * drift.uv.y, metric.x * drift.uv.y - metric.y * drift.uv.x) /
        ((1 + ridge) * metric.x * metric.z - metric.y * metric.y);
    drift = {std::clamp(drift.uu / metric.x, -most.uu, most.uu), glm::clamp(twist, -most.uv, most.uv),
             std::clamp(drift.vv / metric.z, -most.vv, most.vv)};
    const Vec4f shares(drift.uu, drift.uv, drift.vv);
    for (std::size_t k = 0; k < 16; ++k) {
        points_[k][0] -= shares[0] * su[k];
        points_[k][1] -= shares[1] * su[k] + shares[2] * sv[k];
        points_[k][2] -= shares[3] * sv[k];
    }
    return drift;
}

BendNet::Products BendNet::products() const {
    Products all{};
    for (unsigned k = 0; k < 16; ++k) {
        const Vec3f uu(points_[k][0]);
        const Vec3f uv(points_[k][1]);
        const Vec3f vv(points_[k][2]);
        all.uuUu[k] = dot(uu, uu);
        all.uvUv[k] = dot(uv, uv);
        all.vvVv[k] = dot(vv, vv);
        all.uuUv[k] = dot(uu, uv);
        all.uvVv[k] = dot(uv, vv);
        all.uuVv[k] = dot(uu, vv);
    }
    return all;
}

Vec2 ellipseAround(std::span<const BendNet> pieces) {
    constexpr double leastShare = 1e-12; // of the unit: squares of less would underflow
    std::array<BendNet::Products, mostBendNets> products;
    Vec3f squares(0);
    for (std::size_t n = 0; n < pieces.size(); ++n) {
        products[n] = pieces[n].products();
        for (unsigned k = 0; k < 16; ++k)
            squares = glm::max(squares, Vec3f(products[n].uuUu[k], products[n].uvUv[k], products[n].vvVv[k]));
    }
    const Vec3 most = glm::sqrt(Vec3(squares));
    if (most.y < leastShare)
        return Vec2(most.x, most.z) + most.y;
    const Vec2 guess = Vec2(most.x, most.z) + 2 * most.y * (most.y / (Vec2(most.z, most.x) + 2 * most.y));
    if (std::min(guess.x, guess.y) < leastShare)
        return Vec2(most.x, most.z) + most.y;
    // Scaled by the guess, and on the unit circle, the form is m + d cos 2θ + w sin 2θ, where m and d are the
    // sum and the difference of x Suu and y Svv, and w is z Suv.
    const auto x = static_cast<float>(0.5 / guess.x);
    const auto y = static_cast<float>(0.5 / guess.y);
    const auto z = static_cast<float>(1 / std::sqrt(guess.x * guess.y));
    std::array<float, 16> largest{};
    for (const BendNet::Products& own : std::span(products).first(pieces.size())) {
        for (unsigned k = 0; k < 16; ++k) {
            const float first = x * x * own.uuUu[k];
            const float last = y * y * own.vvVv[k];
            const float both = 2 * x * y * own.uuVv[k];
            const float ww = z * z * own.uvUv[k];
            const float dd = first + last - both;
            const float mw = z * (x * own.uuUv[k] + y * own.uvVv[k]);
            const float dw = z * (x * own.uuUv[k] - y * own.uvVv[k]);
            const float square = first + last + both +
                                 2 * std::sqrt((first - last) * (first - last) + mw * mw) + (dd + ww) / 2 +
                                 std::sqrt((dd - ww) * (dd - ww) / 4 + dw * dw);
            largest[k] = largest[k] > square ? largest[k] : square;
        }
    }
    return std::sqrt(double{std::ranges::max(largest)}) * guess;
}

} // namespace loftsman
