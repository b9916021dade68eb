#include "core/curve/animation_curve.hpp"

#include "core/curve/reshape.hpp"

namespace loftsman {
namespace {

/// The ends of a natural spline fade by a factor of 3.7 with each key, so this many hide them.
constexpr int phantomKeys = 20;

/// Shortens a handle, keeping its slope, until its time lies in its own half of the segment.
void keepWithin(const Vec3& joint, Vec3& handle, double otherEnd) {
    const double share = (handle.x - joint.x) / (otherEnd - joint.x);
    if (share < 0)
        handle = {joint.x + (otherEnd - joint.x) / 3, joint.y, 0};
    if (share > 0.5)
        handle = joint + (handle - joint) * (0.5 / share);
}

} // namespace

AnimationCurve::AnimationCurve(std::vector<Vec2> keys, CurveKind kind, std::optional<Vec2> period)
    : period_(period), start_(keys.empty() ? 0 : keys[0].x) {
    if (keys.empty())
        throw Error("an animation needs a key");
    if (period && (kind == CurveKind::Bezier || kind == CurveKind::Lagrange))
        throw Error("one polynomial cannot loop smoothly: choose a spline");
    if (period && keys.back().x >= start_ + period->x)
        keys.pop_back();
    if (keys.size() == 1 && !period)
        keys.push_back(keys[0] + Vec2(1, 0));
    const auto count = static_cast<int>(keys.size());
    // Repeating the ends pins a B-spline to them.
    const int extra = period ? phantomKeys : (kind == CurveKind::BSpline ? 2 : 0);
    std::vector<Vec3> points;
    for (int k = -extra; k < count + extra; ++k) {
        const int wrapped = (k % count + count) % count;
        const int laps = (k - wrapped) / count;
        points.emplace_back(period ? keys[wrapped] + static_cast<double>(laps) * *period
                                   : keys[std::clamp(k, 0, count - 1)],
                            0);
    }
    Curve curve = curveThrough(kind, points, false);
    for (std::size_t k = 1; kind == CurveKind::Hermite && k < curve.points.size(); k += 2)
        curve.points[k].y = 0;
    segments_ = toCubics(toSpline(curve), 1e-7 * boxAround(points).diagonal());
    double latest = segments_.front()[0].x;
    for (Cubic& segment : segments_) {
        segment[0].x = latest;
        latest = segment[3].x = std::max(segment[3].x, latest + 1e-9);
        keepWithin(segment[0], segment[1], segment[3].x);
        keepWithin(segment[3], segment[2], segment[0].x);
    }
}

double AnimationCurve::at(double time) const {
    const double laps = period_ ? std::floor((time - start_) / period_->x) : 0;
    const Vec2 shift = laps * period_.value_or(Vec2(0));
    time -= shift.x;
    const Cubic& segment = *std::partition_point(segments_.begin(), segments_.end() - 1,
                                                 [&](const Cubic& c) { return c[3].x < time; });
    double low = 0;
    double high = 1;
    for (int halving = 0; halving < 52; ++halving)
        (pointAt(segment, (low + high) / 2).x < time ? low : high) = (low + high) / 2;
    return pointAt(segment, low).y + shift.y;
}

} // namespace loftsman
