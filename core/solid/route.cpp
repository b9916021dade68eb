#include "core/solid/route.hpp"

namespace loftsman {

Route::Route(const Overlay& overlay, std::span<const Lane> lanes) {
    for (const Lane& lane : lanes) {
        const Link& link = overlay.links[lane.link];
        const std::shared_ptr<const Track>& track = overlay.strands[link.strand].track;
        double size = 0;
        for (const Cubic& cubic : track->cubics())
            size += polygonLength(cubic);
        const Vec2 range(link.parameterAt(lane.reversed ? 1 : 0), link.parameterAt(lane.reversed ? 0 : 1));
        const double start = legs_.empty() ? 0 : end();
        legs_.push_back({track, range, start,
                         start + size * std::abs(range.y - range.x) / (track->to() - track->from())});
    }
    // Each run along one strand is bent evenly, so that it ends at its vertices.
    for (std::size_t first = 0, last = 0; first < legs_.size(); first = ++last) {
        while (last + 1 < legs_.size() && legs_[last + 1].track == legs_[last].track &&
               legs_[last + 1].range.x == legs_[last].range.y)
            ++last;
        const Track& track = *legs_[first].track;
        const Vec3 from =
            overlay.vertices[overlay.vertexOf(lanes[first], false)] - track.pointAt(legs_[first].range.x);
        const Vec3 to =
            overlay.vertices[overlay.vertexOf(lanes[last], true)] - track.pointAt(legs_[last].range.y);
        const auto shiftAt = [&](double t) {
            return between(from, to, (t - legs_[first].start) / (legs_[last].end - legs_[first].start));
        };
        for (std::size_t k = first; k <= last; ++k)
            legs_[k].shifts = {shiftAt(legs_[k].start), shiftAt(legs_[k].end)};
    }
}

std::vector<double> Route::breaks() const {
    std::vector<double> all{0};
    for (std::size_t k = 0; k < legs_.size(); ++k) {
        if (k + 1 == legs_.size() || legs_[k + 1].track != legs_[k].track ||
            legs_[k + 1].range.x != legs_[k].range.y)
            all.push_back(legs_[k].end);
    }
    return all;
}

std::pair<std::size_t, double> Route::locate(double t) const {
    const auto leg =
        std::partition_point(legs_.begin(), legs_.end() - 1, [&](const Leg& each) { return each.end <= t; });
    return {leg - legs_.begin(),
            between(leg->range.x, leg->range.y, (t - leg->start) / (leg->end - leg->start))};
}

PathPoint Route::at(double t) const {
    const auto [number, own] = locate(t);
    const Leg& leg = legs_[number];
    const PathPoint on = leg.track->at(own);
    const double size = leg.end - leg.start;
    return {on.point + between(leg.shifts[0], leg.shifts[1], (t - leg.start) / size),
            (on.tangent * (leg.range.y - leg.range.x) + leg.shifts[1] - leg.shifts[0]) / size};
}

Vec3 headingOf(const Overlay& overlay, const Lane& lane, bool last) {
    const Link& link = overlay.links[lane.link];
    const double t = link.parameterAt(last != lane.reversed ? 1 - 1e-6 : 1e-6);
    return (lane.reversed ? -1.0 : 1.0) * unitOrZero(overlay.strands[link.strand].track->at(t).tangent);
}

} // namespace loftsman
