#include "core/surface/walk.hpp"

namespace loftsman {

double nearestOnCubic(const Cubic& curve, const Vec3& point) {
    constexpr int samples = 16;
    const auto missAt = [&](double t) { return lengthSquared(pointAt(curve, t) - point); };
    const auto falls = [&](double t) { return dot(pointAt(curve, t) - point, tangentAt(curve, t)) < 0; };
    std::pair best(infinity, 0.0);
    for (int k = 0; k <= samples; ++k)
        best = std::min(best, {missAt(1.0 * k / samples), 1.0 * k / samples});
    // The nearest point is where the distance stops falling. Bisection finds it even where the curve stalls.
    const auto search = [&](Vec2 range) {
        for (int round = 0; round < 48; ++round) {
            const double t = (range.x + range.y) / 2;
            (falls(t) ? range.x : range.y) = t;
        }
        const double t = (range.x + range.y) / 2;
        if (const double miss = missAt(t); miss < best.first)
            best = {miss, t};
    };
    search(glm::clamp(best.second + Vec2(-1, 1) / double{samples}, 0.0, 1.0));
    // In a hairpin or a loop, the nearest sample may be on the other branch.
    for (int k = 0; k < samples; ++k) {
        const Vec2 range = Vec2(k, k + 1) / double{samples};
        if (falls(range.x) && !falls(range.y) && (best.second < range.x || best.second > range.y))
            search(range);
    }
    return best.second;
}

Vec2 nearestOnPatch(const Patch& patch, const Vec3& point, Vec2 uv) {
    Vec3 miss = point - position(patch, uv);
    for (int round = 0; round < 30; ++round) {
        const Partials d = partials(patch, uv);
        const double hold = 1e-14 * (lengthSquared(d.du) + lengthSquared(d.dv)) + 1e-300;
        const Vec3 metric(lengthSquared(d.du) + hold, dot(d.du, d.dv), lengthSquared(d.dv) + hold);
        const Vec2 slope(dot(miss, d.du), dot(miss, d.dv));
        Vec2 step = Vec2(metric.z * slope.x - metric.y * slope.y, metric.x * slope.y - metric.y * slope.x) /
                    std::max(metric.x * metric.z - metric.y * metric.y, 1e-300);
        const auto leaves = [&](int axis, double way) { return uv[axis] == (way < 0 ? 0 : 1) || way == 0; };
        if (leaves(0, step.x) || leaves(1, step.y)) {
            const bool alongV = leaves(0, step.x) ? !leaves(1, slope.y) : leaves(0, slope.x);
            step = alongV ? Vec2(0, slope.y / metric.z) : Vec2(slope.x / metric.x, 0);
        }
        step /= std::max({1.0, std::abs(step.x), std::abs(step.y)});
        const Vec2 before = uv;
        for (int attempt = 0; attempt < 8 && uv == before; ++attempt, step /= 3.0) {
            const Vec2 next = glm::clamp(uv + step, 0.0, 1.0);
            if (distance(next, uv) < 1e-12)
                break;
            const Vec3 left = point - position(patch, next);
            if (lengthSquared(left) < lengthSquared(miss)) {
                uv = next;
                miss = left;
            }
        }
        if (distance(uv, before) < 1e-8)
            break;
    }
    return uv;
}

Spot stepAcross(const Topology& topology, const Spot& spot, unsigned side) {
    const SideId own = 4 * spot.patch + side;
    const SideId other = topology.across(own);
    const double t = spot.uv[static_cast<int>(sideAxis(side))];
    return {patchOfSide(other),
            sideParameter(other % 4,
                          topology.runsAgainstEdge(own) == topology.runsAgainstEdge(other) ? t : 1 - t),
            spot.turned == topology.orientedAlike(topology.edgeOf(own))};
}

Spot walkTowards(const Model& model, const Topology& topology, const Spot& from, const Vec3& target) {
    constexpr std::size_t mostSteps = 40;
    Spot best = from;
    double least = infinity;
    std::vector<Spot> starts{from};
    for (std::size_t k = 0; k < starts.size() && k < mostSteps; ++k) {
        Spot spot = starts[k];
        const Patch patch = model.patch(spot.patch);
        spot.uv = nearestOnPatch(patch, target, spot.uv);
        const double miss = distance(position(patch, spot.uv), target);
        if (miss > least * (1 + 1e-9))
            continue;
        if (miss < least * (1 - 1e-9)) {
            least = miss;
            best = spot;
        }
        for (unsigned side = 0; side < 4; ++side) {
            // A pole is at the end of both the sides beside it.
            Spot on = spot;
            for (const unsigned beside : {(side + 1) % 4, (side + 3) % 4}) {
                const int axis = static_cast<int>(sideAxis(beside));
                if (spot.isOn(beside) &&
                    topology.kind(topology.edgeOf(4 * spot.patch + beside)) == EdgeKind::Collapsed)
                    on.uv[axis] = sideParameter(side, 0)[axis];
            }
            const SideId other = topology.across(4 * spot.patch + side);
            // Beside an edge, the patch beyond it may be nearer still.
            on.uv = sideParameter(side, on.uv[static_cast<int>(sideAxis(side))]);
            if (other != none &&
                distance(position(patch, on.uv), target) <= 1.5 * miss + boxAround(patch).roundingError() &&
                std::none_of(starts.begin(), starts.end(),
                             [&](const Spot& each) { return each.patch == patchOfSide(other); }))
                starts.push_back(stepAcross(topology, on, side));
        }
    }
    return best;
}

} // namespace loftsman
