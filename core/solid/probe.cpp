#include "core/solid/probe.hpp"

#include "core/solid/track.hpp"

namespace loftsman {
namespace {

/// Of a leaf's rows, in radians. Newton's method converges from anywhere on so flat a piece.
constexpr double mostLeafTurn = 0.6;
constexpr int mostLeafDepth = 9;

} // namespace

double turningOf(const Cubic& curve) {
    const double noise = 1e-3 * polygonLength(curve);
    double sum = 0;
    Vec3 last(0);
    for (unsigned k = 0; k < 3; ++k) {
        const double size = distance(curve[k + 1], curve[k]);
        if (!(size > noise))
            continue;
        const Vec3 leg = (curve[k + 1] - curve[k]) / size;
        sum += last == Vec3(0) ? 0 : distance(leg, last);
        last = leg;
    }
    return sum;
}

std::optional<Vec3> planeOf(const Patch& patch) {
    const Landing middle = landAt(patch, Vec2(0.5));
    const Box box = boxAround(patch);
    const double noise = 1e-9 * box.diagonal() + box.roundingError();
    const bool flat =
        middle.normal != Vec3(0) && std::all_of(patch.begin(), patch.end(), [&](const Vec3& point) {
            return std::abs(middle.heightOf(point)) <= noise;
        });
    return flat ? std::optional(middle.normal) : std::nullopt;
}

Box Leaf::boxInFrame(std::span<const Vec3> points) const {
    Box around;
    for (const Vec3& point : points)
        around.add(inFrame(point));
    return around;
}

bool Leaf::mayTouch(const Leaf& other, double reach) const {
    return overlaps(box, other.box, reach) && overlaps(turned, boxInFrame(other.net), reach) &&
           overlaps(other.turned, other.boxInFrame(net), reach);
}

Probe::Probe(const Patch& patch) : patch_(patch), box_(boxAround(patch)), flat_(planeOf(patch)) {
    divide(patch, Vec2(0), Vec2(1), 0);
}

void Probe::divide(const Patch& net, Vec2 from, Vec2 to, int depth) {
    Vec2 turns(0);
    Vec2 lengths(0);
    for (unsigned k = 0; k < 8; ++k) {
        const Cubic row = sideRow(net, k < 4 ? 0 : 3, k % 4);
        const auto axis = static_cast<int>(k / 4);
        turns[axis] = std::max(turns[axis], turningOf(row));
        lengths[axis] = std::max(lengths[axis], polygonLength(row));
    }
    Leaf leaf{net, from, to, landAt(patch_, between(from, to, 0.5))};
    const bool straight = std::max(turns.x, turns.y) <= mostLeafTurn || depth == mostLeafDepth;
    for (unsigned k = 0; k < 4 && straight && !flat_; ++k) {
        const Vec2 corner = from + (to - from) * (0.02 + 0.96 * Vec2(k % 2, k / 2));
        leaf.spread =
            std::max(leaf.spread, 1.2 * distance(landAt(patch_, corner).normal, leaf.middle.normal));
    }
    if (depth < mostLeafDepth && (!straight || leaf.spread > mostLeafTurn)) {
        const Vec2 urge = straight ? turns + 0.3 * lengths / std::max(lengths.x, lengths.y) : turns;
        const int axis = urge.x >= urge.y ? 0 : 1;
        for (const double start : {0.0, 0.5}) {
            Vec2 low = from;
            Vec2 high = to;
            (start == 0 ? high : low)[axis] = (from[axis] + to[axis]) / 2;
            divide(mapRows(net, axis, [&](const Cubic& row) { return piece(row, start, start + 0.5); }), low,
                   high, depth + 1);
        }
        return;
    }
    const Vec3 up = leaf.middle.normal != Vec3(0) ? leaf.middle.normal : Vec3(0, 0, 1);
    const Vec3 along = unitOrZero(lengths.x >= lengths.y ? leaf.middle.du : leaf.middle.dv);
    const Vec3 first = leaf.middle.normal != Vec3(0) ? along : Vec3(1, 0, 0);
    leaf.axes = {first, cross(up, first), up};
    leaf.box = boxAround(net);
    leaf.turned = leaf.boxInFrame(net);
    leaves_.push_back(leaf);
}

std::optional<Landing> Probe::find(const Vec3& point, double reach) const {
    std::optional<Landing> best;
    if (box_.distanceTo(point) > reach)
        return best;
    for (const Leaf& leaf : leaves_) {
        if (leaf.turned.distanceTo(leaf.inFrame(point)) > reach)
            continue;
        const Landing found = landOn(patch_, point, leaf.middle);
        if (const double miss = distance(found.point, point); miss <= reach) {
            best = found;
            reach = miss;
            if (found.overhangOf(point) < 1e-7 * box_.diagonal() && miss < 1e-4 * box_.diagonal())
                break;
        }
    }
    return best;
}

Landing Probe::nearest(const Vec3& point) const {
    const Leaf& start = *std::min_element(leaves_.begin(), leaves_.end(), [&](const Leaf& a, const Leaf& b) {
        return a.turned.distanceTo(a.inFrame(point)) < b.turned.distanceTo(b.inFrame(point));
    });
    const Landing first = landOn(patch_, point, start.middle);
    if (first.overhangOf(point) < 1e-7 * box_.diagonal() &&
        distance(first.point, point) < 1e-4 * box_.diagonal())
        return first;
    return find(point, distance(first.point, point)).value_or(first);
}

} // namespace loftsman
