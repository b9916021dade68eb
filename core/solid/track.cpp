#include "core/solid/track.hpp"

namespace loftsman {

Track::Track(const std::vector<Station>& stations) : breaks_{stations.front().t} {
    for (std::size_t k = 1; k < stations.size(); ++k) {
        breaks_.push_back(stations[k].t);
        box_.add(boxAround(cubics_.emplace_back(hermiteCubic(stations[k - 1], stations[k]))));
    }
}

Track::Track(const Cubic& cubic) : breaks_{0, 1}, cubics_{cubic}, box_(boxAround(cubic)) {}

[[gnu::flatten]] PathPoint Track::at(double t) const {
    const auto k = static_cast<std::size_t>(std::upper_bound(breaks_.begin() + 1, breaks_.end() - 1, t) -
                                            breaks_.begin() - 1);
    const double range = breaks_[k + 1] - breaks_[k];
    const double local = (t - breaks_[k]) / range;
    return {loftsman::pointAt(cubics_[k], local), tangentAt(cubics_[k], local) / range};
}

double Track::slide(const Vec3& point, double t, double low, double high) const {
    PathPoint on = at(t);
    for (int round = 0; round < 40; ++round) {
        const double speed = lengthSquared(on.tangent);
        // Where the curve stalls, the way on is into it.
        double step = speed > 0 ? dot(point - on.point, on.tangent) / speed : 0.01 * (low + high - 2 * t);
        step = std::clamp(t + step, low, high) - t;
        PathPoint next = at(t + step);
        const double before = lengthSquared(on.point - point);
        for (int k = 0; k < 6 && lengthSquared(next.point - point) > before; ++k)
            next = at(t + (step /= 3));
        if (!(lengthSquared(next.point - point) <= before))
            break;
        t += step;
        on = next;
        if (std::abs(step) < 1e-10 * (high - low))
            break;
    }
    return t;
}

std::optional<double> Track::find(const Vec3& point, double reach) const {
    constexpr int samples = 8;
    std::optional<double> best;
    for (std::size_t id = 0; id < cubics_.size() && box_.distanceTo(point) <= reach; ++id) {
        if (boxAround(cubics_[id]).distanceTo(point) > reach)
            continue;
        std::array<double, samples + 1> misses{};
        for (int k = 0; k <= samples; ++k)
            misses[k] = distance(loftsman::pointAt(cubics_[id], 1.0 * k / samples), point);
        const double spacing = 0.25 * polygonLength(cubics_[id]);
        for (int k = 0; k <= samples; ++k) {
            if (misses[k] > reach + spacing || misses[k] > misses[std::max(k - 1, 0)] ||
                misses[k] > misses[std::min(k + 1, samples)])
                continue;
            const double t = slide(point, parameterOf(id, 1.0 * k / samples), breaks_[id], breaks_[id + 1]);
            if (const double miss = distance(pointAt(t), point); miss <= reach) {
                reach = miss;
                best = t;
            }
        }
    }
    return best;
}

} // namespace loftsman
