#include "core/region/plan.hpp"

namespace loftsman {
namespace {

/// As a share of a stretch.
constexpr double touching = 1e-7;

double turnOf(Vec2 a, Vec2 b, Vec2 c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

bool segmentsCross(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
    return turnOf(a, b, c) * turnOf(a, b, d) < 0 && turnOf(c, d, a) * turnOf(c, d, b) < 0;
}

bool domainsMeet(const Domain& a, const Domain& b) {
    return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;
}

/// How far along the chord from a to b a point is, and how far to its left, both in chords.
Vec2 alongChord(Vec2 a, Vec2 b, Vec2 point) {
    return Vec2(dot(point - a, b - a), turnOf(a, b, point)) / std::max(dot(b - a, b - a), 1e-300);
}

} // namespace

BorderPlan::BorderPlan(SheetWork& work) : work_(work) {
    for (std::size_t k = 0; k < work.stretches.size(); ++k)
        points_.push_back(work.chart.toPlan(work.nodes[k].foot.uv));
    for (const Stretch& stretch : work.stretches) {
        const std::size_t id = arcs_.size();
        Arc& arc = arcs_.emplace_back();
        for (std::size_t k = 0; k <= steps; ++k) {
            arc.points[k] =
                k == 0
                    ? points_[id]
                    : (k == steps ? points_[stretch.next]
                                  : work.chart.toPlan(stretch.side.placeAt(static_cast<double>(k) / steps)));
            arc.box.add(arc.points[k]);
            arc.sag =
                std::max(arc.sag, std::abs(alongChord(points_[id], points_[stretch.next], arc.points[k]).y));
        }
        const double margin = touching * length(arc.box.size());
        arc.box = {arc.box.min - margin, arc.box.max + margin};
    }
}

void BorderPlan::separate(std::uint32_t a, std::uint32_t b) {
    const Arc& arc = arcs_[a];
    const Arc& other = arcs_[b];
    const Vec2 from = arc.points.front();
    const Vec2 to = arc.points.back();
    if (arc.sag < 1e-7 || !work_.isWorthCutting(polygonLength(work_.stretches[a].side.curve), true))
        return;
    // A node between the curve and its chord. The cut goes beside it, which lines up the two sides of a band.
    for (const Vec2& node : {other.points.front(), other.points.back()}) {
        const Vec2 place = alongChord(from, to, node);
        const bool onChord = std::abs(place.y) < 1e-6 && std::abs(place.x - 0.5) < 0.499;
        if (node != from && node != to && (onChord || encloses(arc.points, node))) {
            work_.askToCut(a, std::clamp(place.x, 0.1, 0.9));
            return;
        }
    }
    const auto depth = [](const Arc& of) { return of.sag * distance(of.points.front(), of.points.back()); };
    if (segmentsCross(from, to, other.points.front(), other.points.back()) && depth(arc) >= depth(other))
        work_.askToHalve(a);
}

bool BorderPlan::isSound() {
    for (std::uint32_t k = 0, first = 0; k < work_.loopEnds.size(); first = work_.loopEnds[k++]) {
        const std::span<const Vec2> loop = std::span(points_).subspan(first, work_.loopEnds[k] - first);
        if (loop.size() >= 3 && (signedArea(loop) > 0) == (k == 0))
            continue;
        for (std::uint32_t at = first; at < work_.loopEnds[k]; ++at) {
            if (loop.size() < 3 ||
                (arcs_[at].sag > 1e-6 &&
                 work_.isWorthCutting(polygonLength(work_.stretches[at].side.curve), true) &&
                 loop.size() < 32))
                work_.askToHalve(at);
        }
    }
    if (!work_.requests.empty())
        return false;
    for (const auto& [a, b] : nearPairs()) {
        separate(a, b);
        separate(b, a);
    }
    return work_.requests.empty();
}

std::vector<std::array<std::uint32_t, 2>> BorderPlan::nearPairs() const {
    std::vector<std::pair<double, std::uint32_t>> order;
    for (std::uint32_t id = 0; id < arcs_.size(); ++id)
        order.emplace_back(arcs_[id].box.min.x, id);
    std::sort(order.begin(), order.end());
    std::vector<std::array<std::uint32_t, 2>> pairs;
    for (auto a = order.begin(); a != order.end(); ++a) {
        const Domain& box = arcs_[a->second].box;
        for (auto b = a + 1; b != order.end() && b->first <= box.max.x; ++b) {
            if (domainsMeet(box, arcs_[b->second].box))
                pairs.push_back({a->second, b->second});
        }
    }
    return pairs;
}

std::vector<std::array<BorderPlan::Place, 2>> BorderPlan::crossings() const {
    std::vector<std::array<Place, 2>> found;
    const auto addTouch = [&](std::uint32_t node, std::uint32_t other) {
        const Arc& arc = arcs_[other];
        const Vec2 place = alongChord(arc.points.front(), arc.points.back(), points_[node]);
        const bool onNode = length(place) < touching && node < other;
        const bool onLine = arc.sag < touching && std::abs(place.y) < touching && place.x > touching &&
                            place.x < 1 - touching;
        if ((onNode || onLine) && work_.stretches[other].next != node && work_.stretches[node].next != other)
            found.push_back({{{node, 0}, {other, onNode ? 0 : place.x}}});
    };
    for (const auto& [a, b] : nearPairs()) {
        addTouch(a, b);
        addTouch(b, a);
        for (std::size_t k = 0; k < steps * steps; ++k) {
            const Vec2* p = &arcs_[a].points[k / steps];
            const Vec2* q = &arcs_[b].points[k % steps];
            const auto share = [](const Vec2* own, const Vec2* other, std::size_t step) {
                const double first = turnOf(other[0], other[1], own[0]);
                return (static_cast<double>(step) + first / (first - turnOf(other[0], other[1], own[1]))) /
                       steps;
            };
            if (segmentsCross(p[0], p[1], q[0], q[1]))
                found.push_back({{{a, share(p, q, k / steps)}, {b, share(q, p, k % steps)}}});
        }
    }
    return found;
}

Vec2 BorderPlan::bulge(std::uint32_t stretch) const {
    const Arc& arc = arcs_[stretch];
    return arc.points[steps / 2] - (arc.points.front() + arc.points.back()) / 2.0;
}

bool BorderPlan::bulgesInward(std::uint32_t stretch) const {
    const Arc& arc = arcs_[stretch];
    return alongChord(arc.points.front(), arc.points.back(), arc.points[steps / 2]).y >
           std::max(1e-4, 0.7 * arc.sag);
}

std::uint32_t BorderPlan::crowdedBy(Vec2 point) const {
    for (std::uint32_t id = 0; id < arcs_.size(); ++id) {
        const Arc& arc = arcs_[id];
        const Vec2 place = alongChord(arc.points.front(), arc.points.back(), point);
        if (!(place.x > 0 && place.x < 1) || std::abs(place.y) > 2 * arc.sag + 0.02)
            continue;
        const auto nearest = static_cast<std::size_t>(std::clamp(place.x * steps + 0.5, 1.0, steps - 1.0));
        const double curve = alongChord(arc.points.front(), arc.points.back(), arc.points[nearest]).y;
        const double margin = 0.08 * place.x * (1 - place.x);
        if (place.y > std::min(curve, 0.0) - 1e-9 &&
            place.y < 1.5 * std::max(curve, 0.0) + (curve < -margin ? 1e-6 : margin))
            return id;
    }
    return none;
}

std::optional<Vec2> BorderPlan::guardFor(std::uint32_t stretch) const {
    const Arc& arc = arcs_[stretch];
    const Vec2 middle = arc.points[steps / 2];
    for (const double times : {std::clamp(0.6 / arc.sag, 2.6, 12.0), 2.2}) {
        const Vec2 guard = middle + times * bulge(stretch);
        const Vec2 beyond = middle + 1.4 * times * bulge(stretch);
        if (sees(beyond, std::array{middle, arc.points[1], arc.points[steps - 1]}, stretch) &&
            crowdedBy(guard) == none)
            return guard;
    }
    return std::nullopt;
}

std::optional<Vec2> BorderPlan::placeBeside(Vec2 from, Vec2 to) const {
    const Vec2 middle = (from + to) / 2.0;
    const Vec2 right(to.y - from.y, from.x - to.x);
    const Vec2 place = middle + 0.4 * right;
    if (sees(middle + 0.6 * right, std::array{between(from, to, 0.1), middle, between(from, to, 0.9)},
             none) &&
        crowdedBy(place) == none)
        return place;
    return std::nullopt;
}

bool BorderPlan::sees(Vec2 eye, std::span<const Vec2> targets, std::uint32_t ignored) const {
    Domain sight{eye, eye};
    for (const Vec2& target : targets)
        sight.add(target);
    for (std::uint32_t id = 0; id < arcs_.size(); ++id) {
        if (id == ignored || !domainsMeet(arcs_[id].box, sight))
            continue;
        for (std::size_t k = 0; k < steps; ++k) {
            for (const Vec2& target : targets) {
                if (segmentsCross(target, eye, arcs_[id].points[k], arcs_[id].points[k + 1]))
                    return false;
            }
        }
    }
    return true;
}

} // namespace loftsman
