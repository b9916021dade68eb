#include "core/solid/meetings.hpp"

#include "core/solid/track.hpp"

namespace loftsman {
namespace {

/// A piece of a cubic.
struct Arc {
    Cubic curve;
    double from;
    double to;

    [[nodiscard]] std::array<Arc, 2> halves() const {
        const double middle = (from + to) / 2;
        return {{{piece(curve, 0, 0.5), from, middle}, {piece(curve, 0.5, 1), middle, to}}};
    }
};

/// The shares along two segments at which they come nearest.
Vec2 nearestShares(const Vec3& apart, const Vec3& a, const Vec3& b, Vec2 low, Vec2 high) {
    const double aa = dot(a, a) + 1e-300;
    const double bb = dot(b, b) + 1e-300;
    const double ab = dot(a, b);
    const double determinant = aa * bb - ab * ab;
    double s = determinant > 1e-14 * aa * bb ? (bb * dot(apart, a) - ab * dot(apart, b)) / determinant
                                             : (low.x + high.x) / 2;
    s = std::clamp(s, low.x, high.x);
    const double t = std::clamp((s * ab - dot(apart, b)) / bb, low.y, high.y);
    return {std::clamp((t * ab + dot(apart, a)) / aa, low.x, high.x), t};
}

void addMeetings(const Arc& a, const Arc& b, double reach, std::vector<CurveMeeting>& found) {
    if (!overlaps(boxAround(a.curve), boxAround(b.curve), reach))
        return;
    const std::array chords{a.curve[3] - a.curve[0], b.curve[3] - b.curve[0]};
    const Vec2 sags(distanceFromChord(a.curve), distanceFromChord(b.curve));
    Vec2 at = nearestShares(b.curve[0] - a.curve[0], chords[0], chords[1], Vec2(0), Vec2(1));
    if (distance(a.curve[0] + at.x * chords[0], b.curve[0] + at.y * chords[1]) > sags.x + sags.y + reach)
        return;
    // Arcs that differ in direction by more than they turn meet only once.
    const double turns = turningOf(a.curve) + turningOf(b.curve);
    if (sags.x + sags.y > reach &&
        turns > 0.5 * length(cross(unitOrZero(chords[0]), unitOrZero(chords[1])))) {
        for (const Arc& half : (sags.x > sags.y ? a : b).halves())
            sags.x > sags.y ? addMeetings(half, b, reach, found) : addMeetings(a, half, reach, found);
        return;
    }
    CurveMeeting best{at, infinity};
    at = glm::clamp(at, 0.01, 0.99);
    for (int round = 0; round < 16; ++round) {
        const Vec3 apart = pointAt(b.curve, at.y) - pointAt(a.curve, at.x);
        if (length(apart) < best.miss)
            best = {{between(a.from, a.to, at.x), between(b.from, b.to, at.y)}, length(apart)};
        const Vec2 step =
            nearestShares(apart, tangentAt(a.curve, at.x), tangentAt(b.curve, at.y), -at, 1.0 - at);
        if (!(length(step) > 1e-11))
            break;
        at += step;
    }
    if (best.miss <= reach)
        found.push_back(best);
}

class Piercer {
public:
    Piercer(const Cubic& curve, const Probe& probe, double reach)
        : curve_(curve), probe_(probe), reach_(reach) {}

    std::vector<double> run() {
        for (const Leaf& leaf : probe_.leaves()) {
            if (overlaps(leaf.box, boxAround(curve_), reach_))
                search(leaf, {curve_, 0, 1});
        }
        touches_.insert(touches_.end(), roots_.begin(), roots_.end());
        return std::move(touches_);
    }

private:
    struct Sample {
        double t;
        double height;
        double slope;
        Landing on;
    };

    [[nodiscard]] Sample sample(double t, const Landing& near) const {
        const Vec3 point = pointAt(curve_, t);
        const Landing on = landOn(probe_.patch(), point, near);
        return {t, on.heightOf(point), dot(tangentAt(curve_, std::clamp(t, 1e-6, 1 - 1e-6)), on.normal), on};
    }

    void search(const Leaf& leaf, const Arc& arc) {
        const Box box = leaf.boxInFrame(arc.curve);
        if (!overlaps(box, leaf.turned, reach_))
            return;
        const Vec3 size = box.max - box.min;
        const Vec3 room = leaf.turned.max - leaf.turned.min;
        if (probe_.isFlat() && size.z < 1e-3 * reach_)
            return;
        const bool wide = size.x > room.x || size.y > room.y || size.z > std::max(room.x, room.y);
        if (arc.to - arc.from > 1e-5 && box.diagonal() > 4 * reach_ && (wide || turningOf(arc.curve) > 0.5)) {
            for (const Arc& half : arc.halves())
                search(leaf, half);
            return;
        }
        const Sample middle = sample((arc.from + arc.to) / 2, leaf.middle);
        examine(sample(arc.from, middle.on), middle);
        examine(middle, sample(arc.to, middle.on));
    }

    void examine(const Sample& a, const Sample& b) {
        if (std::max(std::abs(a.height), std::abs(b.height)) +
                (std::abs(a.slope) + std::abs(b.slope)) * (b.t - a.t) <
            1e-3 * reach_)
            return;
        const double lowest = std::min(std::abs(a.height), std::abs(b.height));
        const bool crosses = (a.height < 0) != (b.height < 0);
        if ((a.slope < 0) == (b.slope < 0) ||
            (!crosses && lowest > reach_ + std::max(std::abs(a.slope), std::abs(b.slope)) * (b.t - a.t))) {
            addRoot(a, b);
            return;
        }
        const Sample turn = solve(a, b, &Sample::slope);
        if (isOn(turn))
            touches_.push_back(turn.t);
        addRoot(a, turn);
        addRoot(turn, b);
    }

    void addRoot(const Sample& a, const Sample& b) {
        if ((a.height < 0) == (b.height < 0))
            return;
        const Sample root = solve(a, b, &Sample::height);
        if (isOn(root))
            roots_.push_back(root.t);
    }

    [[nodiscard]] bool isOn(const Sample& at) const {
        return distance(pointAt(curve_, at.t), at.on.point) <= reach_;
    }

    /// Where a value changes its sign: the height by Newton's method, the slope by regula falsi.
    [[nodiscard]] Sample solve(Sample low, Sample high, double Sample::*value) const {
        Sample at = std::abs(low.*value) < std::abs(high.*value) ? low : high;
        const double range = high.t - low.t;
        for (int round = 0; round < 40 && at.*value != 0; ++round) {
            double t = value == &Sample::height
                           ? at.t - at.height / at.slope
                           : between(low.t, high.t, low.slope / (low.slope - high.slope));
            if (!(t >= low.t && t <= high.t) || round % 6 == 5)
                t = (low.t + high.t) / 2;
            const double step = std::abs(t - at.t);
            at = sample(t, at.on);
            ((at.*value < 0) == (low.*value < 0) ? low : high) = at;
            if (step < (value == &Sample::height ? 1e-6 : 1e-5) * range)
                break;
        }
        return at;
    }

    const Cubic& curve_;
    const Probe& probe_;
    double reach_;
    std::vector<double> touches_;
    std::vector<double> roots_;
};

/// The height of one patch over another, around a point of the first.
struct Relief {
    Landing own;
    Landing other;
    std::array<Vec3, 2> axes{};
    Vec2 slope{0};
    Vec3 bend{0}; ///< xx, xy and yy

    [[nodiscard]] double determinant() const { return bend.x * bend.z - bend.y * bend.y; }
};

Relief reliefAt(const Patch& first, const Patch& second, const Landing& own, const Landing& near,
                double hair) {
    Relief relief{own, landOn(second, own.point, near)};
    relief.axes[0] = perpendicularTo(own.normal);
    relief.axes[1] = cross(own.normal, relief.axes[0]);
    const auto slopeAt = [&](const Landing& a, const Landing& b) {
        const Vec3 rise = b.normal - dot(b.normal, a.normal) * a.normal;
        return Vec2(dot(rise, relief.axes[0]), dot(rise, relief.axes[1]));
    };
    // From exact evaluations, since a landing's normal may be a last small step behind.
    const auto slopeBeside = [&](const Vec3& offset) {
        const Landing a = landAt(first, landOn(first, own.point + offset, own).uv);
        return slopeAt(a, landAt(second, landOn(second, a.point, relief.other).uv));
    };
    relief.slope = slopeBeside(Vec3(0));
    const Vec2 x = (slopeBeside(hair * relief.axes[0]) - relief.slope) / hair;
    const Vec2 y = (slopeBeside(hair * relief.axes[1]) - relief.slope) / hair;
    relief.bend = {x.x, (x.y + y.x) / 2, y.y};
    return relief;
}

/// Newton's method for the place where the height is level.
std::optional<Relief> levelPlace(const Probe& first, const Probe& second, const Leaf& a, const Leaf& b,
                                 double reach) {
    const double size = std::min(a.box.diagonal(), b.box.diagonal());
    Landing own =
        a.box.diagonal() <= b.box.diagonal() ? a.middle : landOn(first.patch(), b.middle.point, a.middle);
    Landing other = b.middle;
    for (int round = 0, astray = 0; round < 10 && astray < 2 && own.normal != Vec3(0); ++round) {
        const Relief relief = reliefAt(first.patch(), second.patch(), own, other, 1e-4 * size);
        // Surfaces that part by less than the reach over a whole leaf lie on each other.
        const double least = 4 * reach / (size * size);
        if (!(std::abs(relief.determinant()) > least * length(relief.bend)))
            return std::nullopt;
        const Vec2 step = Vec2(relief.bend.y * relief.slope.y - relief.bend.z * relief.slope.x,
                               relief.bend.y * relief.slope.x - relief.bend.x * relief.slope.y) /
                          relief.determinant();
        if (length(step) < 1e-6 * size)
            return relief.other.overhangOf(own.point) <= reach ? std::optional(relief) : std::nullopt;
        const Vec3 target = own.point + (step.x * relief.axes[0] + step.y * relief.axes[1]) /
                                            std::max(1.0, length(step) / size);
        own = landOn(first.patch(), target, own);
        other = relief.other;
        astray +=
            a.box.distanceTo(own.point) > 0.2 * size || own.overhangOf(target) > 0.1 * length(step) ? 1 : 0;
    }
    return std::nullopt;
}

} // namespace

std::vector<CurveMeeting> meetingsOf(const Cubic& first, const Cubic& second, double reach) {
    std::vector<CurveMeeting> found;
    const auto isFirst = [&](const Cubic& other) {
        return std::equal(first.begin(), first.end(), other.begin(),
                          [&](const Vec3& a, const Vec3& b) { return distance(a, b) <= 0.5 * reach; });
    };
    if (!isFirst(second) && !isFirst(reversed(second)))
        addMeetings({first, 0, 1}, {second, 0, 1}, reach, found);
    std::stable_sort(found.begin(), found.end(),
                     [](const CurveMeeting& a, const CurveMeeting& b) { return a.miss < b.miss; });
    return found;
}

std::vector<double> piercingsOf(const Cubic& curve, const Probe& probe, double reach) {
    return Piercer(curve, probe, reach).run();
}

// Every closed loop of a crossing surrounds a place where the normals are parallel (Sederberg and Meyers,
// "Loop detection in surface patch intersection", 1988).
Extremes extremesOf(const Probe& first, const Probe& second, double reach) {
    Extremes found;
    if (first.isFlat() && second.isFlat())
        return found;
    for (const Leaf& a : first.leaves()) {
        for (const Leaf& b : second.leaves()) {
            if (length(cross(a.middle.normal, b.middle.normal)) > a.spread + b.spread ||
                !a.mayTouch(b, reach))
                continue;
            const std::optional<Relief> level = levelPlace(first, second, a, b, reach);
            if (!level)
                continue;
            const double height = level->other.heightOf(level->own.point);
            if (level->determinant() < 0 && std::abs(height) <= reach)
                found.branchings.push_back(level->own.point);
            if (level->determinant() > 0 && std::abs(height) > reach && height * level->bend.x < 0)
                found.nearLoops.push_back(level->own.point +
                                          std::sqrt(-2 * height / level->bend.x) * level->axes[0]);
        }
    }
    return found;
}

} // namespace loftsman
