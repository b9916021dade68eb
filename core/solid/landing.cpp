#include "core/solid/landing.hpp"

#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

[[gnu::flatten]] void evaluateInto(Landing& landing, const Patch& patch, Vec2 uv) {
    const std::array<double, 4> b = bernstein(uv.y);
    const std::array<double, 3> w = legWeights(uv.y);
    const std::array<double, 3> across = legWeights(uv.x);
    Cubic row{};
    Cubic slopes{};
    landing.du = Vec3(0);
#pragma GCC unroll 4
    for (unsigned i = 0; i < 4; ++i) {
        row[i] = (b[0] * patch[i] + b[1] * patch[i + 4]) + (b[3] * patch[i + 12] + b[2] * patch[i + 8]);
        slopes[i] = w[0] * (patch[i + 4] - patch[i]) + w[1] * (patch[i + 8] - patch[i + 4]) +
                    w[2] * (patch[i + 12] - patch[i + 8]);
        const Vec3* p = &patch[4 * i];
        landing.du +=
            b[i] * (across[0] * (p[1] - p[0]) + across[1] * (p[2] - p[1]) + across[2] * (p[3] - p[2]));
    }
    landing.point = pointAt(row, uv.x);
    landing.dv = pointAt(slopes, uv.x);
}

/// E, F and G of the surface that is parallel to the patch at a height, to first order. Newton's method needs
/// them once the height is comparable to a radius of curvature.
Vec3 metricAt(const Patch& patch, const Landing& at, double height) {
    const Vec3 first(lengthSquared(at.du), dot(at.du, at.dv), lengthSquared(at.dv));
    if (height * height < 1e-4 * std::max(first.x, first.z))
        return first;
    std::array<double, 16> heights{};
    for (unsigned k = 0; k < 16; ++k)
        heights[k] = dot(patch[k] - at.point, at.normal);
    const auto bends = [](double t) { return std::array{6 * (1 - t), 18 * t - 12, 6 - 18 * t, 6 * t}; };
    const auto sum = [&](const std::array<double, 4>& u, const std::array<double, 4>& v) {
        double total = 0;
        for (unsigned k = 0; k < 16; ++k)
            total += u[k % 4] * v[k / 4] * heights[k];
        return total;
    };
    const Vec3 metric = first - height * Vec3(sum(bends(at.uv.x), bernstein(at.uv.y)),
                                              sum(dBernstein(at.uv.x), dBernstein(at.uv.y)),
                                              sum(bernstein(at.uv.x), bends(at.uv.y)));
    const bool convex = metric.x > 0.02 * first.x && metric.x * metric.z - metric.y * metric.y >
                                                         0.02 * (first.x * first.z - first.y * first.y);
    return convex ? metric : first;
}

/// Newton's step, which slides along the border where it would leave the patch.
[[gnu::flatten]] Vec2 stepWithin(Vec2 uv, const Vec3& metric, Vec2 slope) {
    const Vec2 diagonal = Vec2(metric.x, metric.z) * (1 + 1e-12) + 1e-300;
    const Vec2 free =
        Vec2(diagonal.y * slope.x - metric.y * slope.y, diagonal.x * slope.y - metric.y * slope.x) /
        std::max(diagonal.x * diagonal.y - metric.y * metric.y, 1e-300);
    const Vec2 low = glm::max(-uv, -0.5);
    const Vec2 high = glm::min(1.0 - uv, 0.5);
    if (glm::clamp(free, low, high) == free)
        return free;
    std::pair best(0.0, Vec2(0));
    for (int axis = 0; axis < 2; ++axis) {
        Vec2 step = glm::clamp(free, low, high);
        step[1 - axis] = std::clamp((slope[1 - axis] - metric.y * step[axis]) / diagonal[1 - axis],
                                    low[1 - axis], high[1 - axis]);
        const double gain =
            2 * dot(step, slope) - dot(step * step, diagonal) - 2 * metric.y * step.x * step.y;
        if (gain > best.first)
            best = {gain, step};
    }
    return best.second;
}

} // namespace

Landing landAt(const Patch& patch, Vec2 uv) {
    Landing landing{uv};
    evaluateInto(landing, patch, uv);
    Vec3 product = cross(landing.du, landing.dv);
    const Vec3 point = landing.point;
    for (const double hair : {1e-7, 1e-4}) {
        const double size = lengthSquared(landing.du) + lengthSquared(landing.dv);
        if (lengthSquared(product) > 1e-20 * size * size)
            break;
        evaluateInto(landing, patch, between(uv, Vec2(0.5), hair));
        product = cross(landing.du, landing.dv);
    }
    landing.point = point;
    landing.normal = unitOrZero(product);
    return landing;
}

Landing landOn(const Patch& patch, const Vec3& target, Landing from) {
    const PatchId id = from.patch;
    for (int round = 0; round < 24; ++round) {
        const Vec3 miss = target - from.point;
        Vec2 step = stepWithin(from.uv, metricAt(patch, from, dot(miss, from.normal)),
                               {dot(miss, from.du), dot(miss, from.dv)});
        const double size = std::max(std::abs(step.x), std::abs(step.y));
        if (!(size > 1e-10))
            break;
        if (size < 1e-5) {
            // The rest is of the second order.
            from.uv = glm::clamp(from.uv + step, 0.0, 1.0);
            from.point += step.x * from.du + step.y * from.dv;
            break;
        }
        Landing next = landAt(patch, glm::clamp(from.uv + step, 0.0, 1.0));
        const double before = lengthSquared(miss) * (1 + 1e-6);
        for (int k = 0; k < 4 && lengthSquared(target - next.point) > before; ++k)
            next = landAt(patch, glm::clamp(from.uv + (step /= 3), 0.0, 1.0));
        if (lengthSquared(target - next.point) > before)
            break;
        from = next;
    }
    from.patch = id;
    return from;
}

Landing landUnder(const Patch& patch, Vec2 place, Vec2 uv) {
    Landing at = landAt(patch, uv);
    const auto missOf = [&](const Landing& of) {
        return dot(place - Vec2(of.point), place - Vec2(of.point));
    };
    for (int round = 0; round < 24; ++round) {
        const Vec2 miss = place - Vec2(at.point);
        const Vec2 du(at.du);
        const Vec2 dv(at.dv);
        Vec2 step =
            stepWithin(at.uv, {dot(du, du), dot(du, dv), dot(dv, dv)}, {dot(miss, du), dot(miss, dv)});
        if (!(std::max(std::abs(step.x), std::abs(step.y)) > 3e-5))
            break;
        Landing next = landAt(patch, glm::clamp(at.uv + step, 0.0, 1.0));
        for (int k = 0; k < 4 && missOf(next) > missOf(at); ++k)
            next = landAt(patch, glm::clamp(at.uv + (step /= 3), 0.0, 1.0));
        if (missOf(next) > missOf(at))
            break;
        at = next;
    }
    return at;
}

Landing landAt(const Model& model, PatchId patch, Vec2 uv) {
    Landing landing = landAt(model.patch(patch), uv);
    landing.patch = patch;
    return landing;
}

Landing landAcross(const Model& model, const Topology& topology, std::span<const std::uint8_t> open,
                   const Vec3& target, const Landing& from) {
    constexpr std::size_t mostPatches = 200;
    // Nearest first, so that the walk heads for the target and ends soon after it.
    std::vector<Landing> reached{landOn(model.patch(from.patch), target, from)};
    std::vector<bool> left{false};
    const auto missOf = [&](std::size_t k) { return distance(reached[k].point, target); };
    std::size_t best = 0;
    for (std::size_t at = 0; at != none && reached.size() < mostPatches;) {
        left[at] = true;
        const Landing here = reached[at];
        const Vec2 inset = glm::min(here.uv, 1.0 - here.uv);
        if (at == best && std::min(inset.x, inset.y) > 1e-9)
            break;
        for (unsigned side = 0; side < 4; ++side) {
            const SideId other = topology.across(4 * here.patch + side);
            if (other == none || ((open[here.patch] >> side) & 1U) == 0 ||
                std::any_of(reached.begin(), reached.end(),
                            [&](const Landing& each) { return each.patch == patchOfSide(other); }))
                continue;
            // A pole is on both the sides beside it, whatever its (u, v).
            const double t = here.uv[static_cast<int>(sideAxis(side))];
            const Cubic curve = sideCurve(model, 4 * here.patch + side);
            if (distance(pointAt(curve, t), here.point) > 1e-6 * polygonLength(curve))
                continue;
            const Spot beyond = stepAcross(topology, {here.patch, sideParameter(side, t)}, side);
            reached.push_back(
                landOn(model.patch(beyond.patch), target, landAt(model, beyond.patch, beyond.uv)));
            left.push_back(false);
            best = missOf(reached.size() - 1) < missOf(best) ? reached.size() - 1 : best;
        }
        at = none;
        for (std::size_t k = 0; k < reached.size(); ++k) {
            if (!left[k] && missOf(k) <= missOf(best) * (1 + 1e-9) + 1e-300 && (at == none || k == best))
                at = k;
        }
    }
    return reached[best];
}

} // namespace loftsman
