#include "core/brep/edge_path.hpp"

#include "core/base/roots.hpp"

#include <utility>

namespace loftsman {
namespace {

/// In radians. Along such a chord a curve has one nearest point, and crosses another such once.
constexpr double mostChordTurn = 0.25;
constexpr int mostChordHalvings = 10;
/// Curves that meet at a smaller angle run together.
constexpr double leastCrossingSine = 2e-3;

class BackwardsPath : public Path {
public:
    explicit BackwardsPath(std::shared_ptr<const Path> path) : path_(std::move(path)) {}
    [[nodiscard]] PathPoint at(double t) const override {
        const PathPoint on = path_->at(-t);
        return {on.point, -on.tangent};
    }
    [[nodiscard]] std::vector<double> knots(double from, double to) const override {
        std::vector<double> found = path_->knots(-to, -from);
        std::ranges::reverse(found);
        std::ranges::transform(found, found.begin(), std::negate());
        return found;
    }

private:
    std::shared_ptr<const Path> path_;
};

/// It shows no knots, since they are only where a march happened to stop.
class CubicsPath : public Path {
public:
    explicit CubicsPath(std::span<const Cubic> cubics) : cubics_(cubics.begin(), cubics.end()) {
        for (const Cubic& cubic : cubics)
            breaks.push_back(breaks.back() + std::max(polygonLength(cubic), 1e-9 * breaks.back() + 1e-100));
    }
    [[nodiscard]] PathPoint at(double t) const override {
        const auto k = static_cast<std::size_t>(std::upper_bound(breaks.begin() + 1, breaks.end() - 1, t) -
                                                breaks.begin() - 1);
        const double size = breaks[k + 1] - breaks[k];
        const double share = (t - breaks[k]) / size;
        return {pointAt(cubics_[k], share), tangentAt(cubics_[k], share) / size};
    }

    std::vector<double> breaks{0};

private:
    std::vector<Cubic> cubics_;
};

/// The steps along two lines that bring them nearest; nothing if they are parallel.
std::optional<Vec2> stepsTogether(const PathPoint& a, const PathPoint& b) {
    const Vec3 normal = cross(a.tangent, b.tangent);
    if (!(lengthSquared(normal) > 1e-14 * lengthSquared(a.tangent) * lengthSquared(b.tangent)))
        return std::nullopt;
    const Vec3 gap = b.point - a.point;
    return Vec2(dot(cross(gap, b.tangent), normal), dot(cross(gap, a.tangent), normal)) /
           lengthSquared(normal);
}

} // namespace

EdgePath::EdgePath(std::shared_ptr<const Path> path, double from, double to) : path_(std::move(path)) {
    nodes_.push_back(nodeAt(from));
    box_.add(nodes_[0].point);
    std::vector<double> breaks = path_->knots(from, to);
    breaks.push_back(to);
    for (const double t : breaks)
        addChords(nodeAt(t), 0);
}

EdgePath::Node EdgePath::nodeAt(double t) const {
    const PathPoint on = path_->at(t);
    return {t, on.point, on.tangent};
}

void EdgePath::addChords(const Node& end, int depth) {
    const Node start = nodes_.back();
    const Node inner = nodeAt(between(start.t, end.t, 0.5));
    const Vec3 chord = end.point - start.point;
    const double turn = angleBetween(start.tangent, chord) + angleBetween(chord, end.tangent) +
                        2 * angleBetween(inner.tangent, chord);
    const double sag = distanceToSegment(inner.point, start.point, end.point);
    const double noise = 64 * boxAround(std::array{start.point, end.point}).roundingError();
    if (depth < mostChordHalvings && (turn > mostChordTurn || sag > mostChordTurn * glm::length(chord)) &&
        sag + glm::length(chord) > noise) {
        addChords(inner, depth + 1);
        addChords(end, depth + 1);
        return;
    }
    nodes_.push_back({end.t, end.point, end.tangent, start.length + lengthBetween(start.t, end.t),
                      sag + turn / 8 * glm::length(chord)});
    box_.add(grownBy(boxAround(std::array{start.point, end.point}), nodes_.back().sag));
}

double EdgePath::lengthBetween(double from, double to) const {
    const double offset = std::sqrt(0.15); // Gauss's rule of three points
    const auto speed = [&](double share) { return glm::length(path_->at(between(from, to, share)).tangent); };
    return (to - from) * (5 * speed(0.5 - offset) + 8 * speed(0.5) + 5 * speed(0.5 + offset)) / 18;
}

std::size_t EdgePath::chordOf(double t) const {
    return static_cast<std::size_t>(
        std::ranges::upper_bound(nodes_.begin() + 1, nodes_.end() - 1, t, {}, &Node::t) - nodes_.begin() - 1);
}

double EdgePath::lengthTo(double t) const {
    const Node& start = nodes_[chordOf(t)];
    return start.length + lengthBetween(start.t, t);
}

double EdgePath::parameterAtLength(double length) const {
    const auto end =
        std::ranges::upper_bound(nodes_.begin() + 1, nodes_.end() - 1, length, {}, &Node::length);
    const Node& start = *(end - 1);
    return end->length > start.length
               ? between(start.t, end->t, (length - start.length) / (end->length - start.length))
               : start.t;
}

CurveFoot EdgePath::at(double t) const {
    const PathPoint on = path_->at(t);
    // Where the path stalls, its direction is that of the chord.
    const std::size_t k = chordOf(t);
    const Vec3 chord = nodes_[k + 1].point - nodes_[k].point;
    const bool stalls = glm::length(on.tangent) * (nodes_[k + 1].t - nodes_[k].t) < 1e-6 * glm::length(chord);
    return {t, on.point, unitOrZero(stalls ? chord : on.tangent), 0};
}

std::vector<double> EdgePath::samples(double step, const Box& within) const {
    constexpr double mostSteps = 4096;
    std::vector<double> ts{from()};
    for (std::size_t k = 1; k < nodes_.size(); ++k) {
        const Node& start = nodes_[k - 1];
        const Vec3 chord = nodes_[k].point - start.point;
        // The share of the chord that is in the box.
        Vec2 inside(0, 1);
        const Box box = grownBy(within, nodes_[k].sag);
        for (int axis = 0; axis < 3; ++axis) {
            const Vec2 ends =
                (Vec2(box.min[axis], box.max[axis]) - start.point[axis]) / (chord[axis] + 1e-300);
            inside = {std::max(inside.x, std::min(ends.x, ends.y)),
                      std::min(inside.y, std::max(ends.x, ends.y))};
        }
        const double steps =
            within.empty()
                ? 0
                : std::min(std::ceil((inside.y - inside.x) * glm::length(chord) / step), mostSteps);
        for (int each = 0; steps > 0 && each <= steps; ++each) {
            const double t = between(start.t, nodes_[k].t, between(inside.x, inside.y, each / steps));
            if (t > ts.back() && t < nodes_[k].t)
                ts.push_back(t);
        }
        ts.push_back(nodes_[k].t);
    }
    return ts;
}

CurveFoot EdgePath::nearest(const Vec3& point) const {
    double bound = infinity;
    for (std::size_t k = 1; k < nodes_.size(); ++k)
        bound =
            std::min(bound, distanceToSegment(point, nodes_[k - 1].point, nodes_[k].point) + nodes_[k].sag);
    std::pair best(infinity, from());
    for (std::size_t k = 1; k < nodes_.size(); ++k) {
        const Node& start = nodes_[k - 1];
        const Node& end = nodes_[k];
        if (distanceToSegment(point, start.point, end.point) - end.sag > std::min(bound, best.first))
            continue;
        const auto ahead = [&](const Vec3& on, const Vec3& tangent) {
            return dot(point - on, unitOrZero(tangent != Vec3(0) ? tangent : end.point - start.point));
        };
        const Vec2 low(start.t, ahead(start.point, start.tangent));
        const Vec2 high(end.t, ahead(end.point, end.tangent));
        best = std::min({best, {distance(start.point, point), start.t}, {distance(end.point, point), end.t}});
        if (low.y <= 0 || high.y >= 0)
            continue;
        const double t = rootBetween(
            [&](double each) {
                const PathPoint on = path_->at(each);
                return ahead(on.point, on.tangent);
            },
            low, high, 1e-12 * (end.length - start.length) + box_.roundingError());
        // Near its least, the distance changes by less than rounding.
        best = std::min(best, {distance(pointAt(t), point) * (1 - 8 * epsilon), t});
    }
    CurveFoot foot = at(best.second);
    foot.distance = distance(foot.point, point);
    return foot;
}

std::vector<Vec2> EdgePath::crossings(const EdgePath& other, double reach) const {
    constexpr int mostRounds = 12;
    std::vector<Vec2> found;
    if (!boxesMeet(grownBy(box_, reach), other.box_))
        return found;
    const auto boxOf = [](const Node& start, const Node& end) {
        return grownBy(boxAround(std::array{start.point, end.point}), end.sag);
    };
    for (std::size_t i = 1; i < nodes_.size(); ++i) {
        const Box box = grownBy(boxOf(nodes_[i - 1], nodes_[i]), reach);
        for (std::size_t j = 1; j < other.nodes_.size() && boxesMeet(box, other.box_); ++j) {
            if (!boxesMeet(box, boxOf(other.nodes_[j - 1], other.nodes_[j])))
                continue;
            const Vec2 low(nodes_[i - 1].t, other.nodes_[j - 1].t);
            const Vec2 high(nodes_[i].t, other.nodes_[j].t);
            // From both ends, since a chord and a curve that bulges over it cross twice.
            for (const double share : {0.1, 0.9}) {
                Vec2 ts = between(low, high, share);
                for (int round = 0; round < mostRounds; ++round) {
                    const PathPoint a = path_->at(ts.x);
                    const PathPoint b = other.path_->at(ts.y);
                    const Vec2 step = stepsTogether(a, b).value_or(Vec2(0));
                    // The second follows the first, wherever that has to stop.
                    const double t = std::clamp(ts.x + step.x, low.x, high.x);
                    const double s = ts.y + dot(a.point + (t - ts.x) * a.tangent - b.point, b.tangent) /
                                                (lengthSquared(b.tangent) + 1e-300);
                    const Vec2 last = std::exchange(ts, {t, std::clamp(s, low.y, high.y)});
                    if (glm::length((ts - last) / (high - low)) < 1e-12)
                        break;
                }
                const CurveFoot a = at(ts.x);
                const CurveFoot b = other.at(ts.y);
                const double sine = glm::length(cross(a.tangent, b.tangent));
                const double gap = distance(a.point, b.point);
                // Curves that come near at the end of a chord may cross in another, or not at all.
                const bool atEnd =
                    ts.x == from() || ts.x == to() || ts.y == other.from() || ts.y == other.to();
                if (gap > reach || sine < leastCrossingSine ||
                    (!atEnd &&
                     glm::length(*stepsTogether({a.point, a.tangent}, {b.point, b.tangent})) > reach))
                    continue;
                const auto same = std::ranges::find_if(found, [&](Vec2 each) {
                    return std::abs(lengthTo(each.x) - lengthTo(ts.x)) * sine <= 2 * reach;
                });
                if (same == found.end())
                    found.push_back(ts);
                else if (gap < distance(pointAt(same->x), other.pointAt(same->y)))
                    *same = ts;
            }
        }
    }
    return found;
}

std::shared_ptr<const Path> backwardsPath(std::shared_ptr<const Path> path) {
    return std::make_shared<BackwardsPath>(std::move(path));
}

EdgePath pathOfCubics(std::span<const Cubic> cubics) {
    const auto path = std::make_shared<CubicsPath>(cubics);
    return {path, 0, path->breaks.back()};
}

} // namespace loftsman
