#include "core/solid/subpatch.hpp"

#include "core/solid/probe.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

constexpr std::array<double, 3> binomials2{1, 2, 1};
constexpr std::array<double, 4> binomials3{1, 3, 3, 1};
constexpr std::array<double, 7> binomials6{1, 6, 15, 20, 15, 6, 1};

/// In radians. A subpatch whose normals spread further is no graph that a paraboloid could follow.
constexpr double mostSlabSpread = 0.5;
/// A coefficient of Su × Sv below this share of the largest is rounding, as along a pole.
constexpr double leastNormalShare = 1e-9;

/// The directions of the Bernstein coefficients of Su × Sv, which has degree 5 in u and in v. Every normal is
/// a sum of them with positive weights. Those that vanish are zero.
[[gnu::flatten]] std::array<Vec3, 36> normalNetOf(const Patch& net) {
    std::array<Vec3, 12> alongV{};
    for (unsigned k = 0; k < 12; ++k)
        alongV[k] = binomials3[k % 4] * binomials2[k / 4] * (net[k + 4] - net[k]);
    std::array<Vec3, 36> sums{};
    for (unsigned j = 0; j < 4; ++j) {
        for (unsigned i = 0; i < 3; ++i) {
            const Vec3 alongU = binomials2[i] * binomials3[j] * (net[4 * j + i + 1] - net[4 * j + i]);
#pragma GCC unroll 12
            for (unsigned k = 0; k < 12; ++k)
                sums[6 * (j + k / 4) + i + k % 4] += cross(alongU, alongV[k]);
        }
    }
    double largest = 0;
    for (const Vec3& sum : sums)
        largest = std::max(largest, lengthSquared(sum));
    for (Vec3& sum : sums)
        sum = lengthSquared(sum) > leastNormalShare * leastNormalShare * largest ? normalize(sum) : Vec3(0);
    return sums;
}

NormalCone coneAround(const std::array<Vec3, 36>& normals) {
    Vec3 sum(0);
    for (const Vec3& each : normals)
        sum += each;
    const Vec3 axis = unitOrZero(sum);
    double farthest = 0;
    for (const Vec3& each : normals)
        farthest = std::max(farthest, each == Vec3(0) ? 0 : lengthSquared(each - axis));
    // A cone wider than a half space is not convex, and bounds nothing.
    return {axis, axis != Vec3(0) && farthest < 2 ? 2 * std::asin(std::sqrt(farthest) / 2) : pi};
}

} // namespace

Slab::Slab(const Patch& net, bool bent) : origin_(position(net, Vec2(0.5))), up_(normal(net, Vec2(0.5))) {
    const auto [du, dv] = partials(net, Vec2(0.5));
    y_ = unitOrZero(cross(up_, lengthSquared(du) > lengthSquared(dv) ? du : dv));
    y_ = y_ == Vec3(0) ? perpendicularTo(up_) : y_;
    x_ = cross(y_, up_);
    if (!bent)
        return;
    const Curvature here = curvature(net, Vec2(0.5));
    const Vec2 own(here.along(x_), here.along(y_));
    const Vec3 bend = -0.5 * Vec3(own.x, here.along(x_ + y_) - own.x - own.y, own.y);
    if (std::isfinite(length(bend)))
        bend_ = bend;
}

template <std::size_t Rows>
[[gnu::flatten]] Box Slab::boundsOf(std::span<const Vec3, 4 * Rows> points) const {
    Box bounds;
    std::array<Vec3, 4 * Rows> weighted{};
    std::array<Vec3, 4 * Rows> factors{};
    for (std::size_t k = 0; k < points.size(); ++k) {
        const Vec3 local(across(points[k] - origin_), dot(points[k] - origin_, up_));
        const double weight = binomials3[k % 4] * binomials3[k / 4];
        bounds.add(local);
        weighted[k] = weight * local;
        factors[k] = weight * Vec3(-bend_.x * local.x - bend_.y * local.y, -bend_.z * local.y, 1);
    }
    if (bend_ == Vec3(0))
        return bounds;
    // The height is a polynomial of degree 6, and lies between its Bernstein coefficients.
    std::array<double, 7 * (2 * Rows - 1)> heights{};
    for (std::size_t i = 0; i < points.size(); ++i) {
#pragma GCC unroll 16
        for (std::size_t j = 0; j < 4 * Rows; ++j)
            heights[7 * (i / 4 + j / 4) + i % 4 + j % 4] += dot(weighted[i], factors[j]);
    }
    bounds.min.z = infinity;
    bounds.max.z = -infinity;
    for (std::size_t k = 0; k < heights.size(); ++k) {
        const double height = heights[k] / (binomials6[k % 7] * binomials6[k / 7]);
        bounds.min.z = std::min(bounds.min.z, height);
        bounds.max.z = std::max(bounds.max.z, height);
    }
    return bounds;
}

Box Slab::around(const Patch& net) const {
    return boundsOf<4>(net);
}

Box Slab::around(const Cubic& curve) const {
    return boundsOf<1>(curve);
}

Subpatch::Subpatch(const Patch& points) : net(points), box(boxAround(points)), slab(points, false) {
    const std::array<Vec3, 36> normals = normalNetOf(net);
    const std::optional<Vec3> plane = planeOf(net);
    cone = plane ? NormalCone{*plane, 0} : coneAround(normals);
    for (unsigned axis = 0; axis < 2; ++axis) {
        for (unsigned row = 0; row < 4; ++row) {
            const Cubic curve = sideRow(net, 3 * axis, row);
            if (polygonLength(curve) > length(chords[axis]))
                chords[axis] = polygonLength(curve) * directionAt(curve, 0.5);
        }
        const auto [along, across] = axis == 0 ? std::pair(1U, 6U) : std::pair(6U, 1U);
        for (unsigned row = 0; row < 6 && !plane; ++row) {
            Box swept;
            for (unsigned k = 0; k < 6; ++k) {
                if (const Vec3& each = normals[row * across + k * along]; each != Vec3(0))
                    swept.add(each);
            }
            double& turn = turns[static_cast<int>(axis)];
            turn = std::max(turn, swept.empty() ? 0 : swept.diagonal());
        }
    }
    bounds = slab.around(net);
    if (!plane && cone.radians < mostSlabSpread) {
        const Slab bent(net, true);
        // Beside a pole the curvature at the middle says little about the rest.
        if (const Box tighter = bent.around(net);
            tighter.max.z - tighter.min.z < bounds.max.z - bounds.min.z) {
            slab = bent;
            bounds = tighter;
        }
    }
}

std::array<Subpatch*, 2> SubpatchTree::halvesOf(Subpatch& whole, unsigned axis) {
    for (unsigned k = 0; k < 2 && whole.halves[axis][k] == nullptr; ++k) {
        whole.halves[axis][k] = &all_.emplace_back(
            mapRows(whole.net, axis, [&](const Cubic& row) { return piece(row, k / 2.0, (k + 1) / 2.0); }));
    }
    return whole.halves[axis];
}

} // namespace loftsman
