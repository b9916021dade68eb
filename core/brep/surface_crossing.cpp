#include "core/brep/surface_crossing.hpp"

#include "core/base/roots.hpp"
#include "core/region/edge_fit.hpp"

namespace loftsman {
namespace {

/// Where surfaces cross at a smaller angle, their normals say too little of where the curve goes.
constexpr double leastClearSine = 0.02;
/// Of the scale: how far from a point of tangency the curve is picked up.
constexpr double tangencyShare = 0.04;
constexpr double mostStepTurn = 0.35;
/// A goal that is farther to the side than this angle is on another branch.
constexpr double mostGoalAngle = 0.45;
constexpr std::size_t mostCrossingSteps = 2000;

Cubic cubicAlong(const Vec3& from, const Vec3& leaving, const Vec3& to, const Vec3& arriving) {
    return {from, from + arcHandle(to - from, leaving) * leaving,
            to - arcHandle(to - from, arriving) * arriving, to};
}

/// The direction at one end of an arc that has this direction at the other.
Vec3 mirroredIn(const Vec3& chord, const Vec3& way) {
    return 2 * dot(way, chord) / lengthSquared(chord) * chord - way;
}

/// The places on a small circle of the first surface at which it passes through the second.
std::vector<CrossingBranch> branchesAtTangency(const Brep& brep, FacePair faces, const CrossingPoint& at,
                                               double radius) {
    constexpr int samples = 48;
    const Axes axes = Axes::along(at.feet[0].on.point, at.feet[0].normal);
    // A gap between the surfaces would hide the branches, or bend them.
    const double gap = dot(axes.origin - at.feet[1].on.point, at.feet[1].normal);
    CrossingPoint on = at;
    const auto height = [&](double angle) {
        on.feet[0] = brep.footOn(
            faces[0], axes.origin + radius * (std::cos(angle) * axes.x + std::sin(angle) * axes.y()),
            at.feet[0].uv);
        on.point = on.feet[0].on.point;
        on.feet[1] = brep.footOn(faces[1], on.point, at.feet[1].uv);
        return dot(on.point - on.feet[1].on.point, on.feet[1].normal) - gap;
    };
    std::vector<CrossingBranch> branches;
    Vec2 last(0.1, height(0.1));
    for (int k = 1; k <= samples; ++k) {
        const double angle = 0.1 + 2 * pi * k / samples;
        const Vec2 next(angle, height(angle));
        if ((last.y < 0) != (next.y < 0) && std::abs(last.y - next.y) > 1e-4 * brep.precision) {
            height(rootBetween(height, last, next, 1e-4 * brep.precision));
            const Vec3 way = normalize(on.point - at.point);
            branches.push_back({at.point, crossingNear(brep, faces, on.point, way, &on).value_or(on),
                                std::copysign(1.0, dot(on.convexWay(), way)), true});
        }
        last = next;
    }
    return branches;
}

class CrossingFollower {
public:
    CrossingFollower(const Brep& brep, FacePair faces, const CrossingBranch& branch,
                     const CrossingLimits& limits)
        : brep_(brep), faces_(faces), limits_(limits), sense_(branch.sense), at_(branch.ahead),
          start_(branch.start) {
        const Vec3 chord = at_.point - start_;
        const std::optional<CrossingPoint> first =
            branch.tangent ? std::nullopt : crossingNear(brep, faces, start_, normalize(chord), &at_);
        if (first)
            at_ = *first;
        else
            cubics_.push_back(cubicAlong(start_, mirroredIn(chord, wayAt(at_)), at_.point, wayAt(at_)));
    }

    FollowedCrossing run() {
        std::size_t reached = none;
        double step = limits_.scale / 4;
        double travelled = 0;
        while (reached == none && step > brep_.precision && cubics_.size() < mostCrossingSteps &&
               travelled < limits_.length) {
            const std::size_t goal = goalWithin(1.3 * step);
            const double size = goal != none ? distance(limits_.goals[goal], at_.point) : step;
            if (goal != none ? !stepToGoal(limits_.goals[goal]) : !stepBy(step)) {
                step = size / 2;
                continue;
            }
            reached = goal;
            travelled += size;
            step = 1.7 * size;
            if (limits_.goesOn && !limits_.goesOn(at_.point))
                break;
        }
        if (cubics_.empty())
            cubics_.push_back(straightCubic(start_, at_.point));
        return {pathOfCubics(cubics_), reached};
    }

private:
    [[nodiscard]] Vec3 wayAt(const CrossingPoint& point) const {
        return sense_ * unitOrZero(point.convexWay());
    }

    [[nodiscard]] std::size_t goalWithin(double reach) const {
        std::pair<double, std::size_t> best(reach, none);
        for (std::size_t k = 0; k < limits_.goals.size(); ++k) {
            const Vec3 way = limits_.goals[k] - at_.point;
            const bool isStart = distance(limits_.goals[k], start_) <= brep_.reach() && cubics_.size() < 3;
            if (!isStart && angleBetween(way, wayAt(at_)) < mostGoalAngle)
                best = std::min(best, {length(way), k});
        }
        return best.second;
    }

    bool accept(const CrossingPoint& next) {
        const Vec3 chord = next.point - at_.point;
        if (angleBetween(wayAt(at_), chord) + angleBetween(chord, wayAt(next)) > mostStepTurn)
            return false;
        const Cubic cubic = cubicAlong(at_.point, wayAt(at_), next.point, wayAt(next));
        for (unsigned k = 0; k < 4; ++k) {
            const Vec3 point = pointAt(cubic, k < 2 ? 0.3 : 0.6);
            const Foot foot = brep_.footOn(faces_[k % 2], point, (k < 2 ? at_ : next).feet[k % 2].uv);
            if (std::abs(dot(point - foot.on.point, foot.normal)) > brep_.precision)
                return false;
        }
        cubics_.push_back(cubic);
        at_ = next;
        return true;
    }

    bool stepBy(double step) {
        const std::optional<CrossingPoint> next =
            crossingNear(brep_, faces_, at_.point + step * wayAt(at_), wayAt(at_), &at_);
        return next && accept(*next);
    }

    bool stepToGoal(const Vec3& goal) {
        const Vec3 chord = goal - at_.point;
        const std::optional<CrossingPoint> next = crossingNear(brep_, faces_, goal, wayAt(at_), &at_);
        const bool near = length(chord) < std::max(tangencyShare * limits_.scale, 4 * brep_.reach());
        if (next && length(next->convexWay()) > leastClearSine &&
            distance(next->point, goal) < tangencyShare * limits_.scale && accept(*next))
            return true;
        if (near)
            cubics_.push_back(cubicAlong(at_.point, wayAt(at_), goal, mirroredIn(chord, wayAt(at_))));
        return near;
    }

    const Brep& brep_;
    FacePair faces_;
    const CrossingLimits& limits_;
    double sense_;
    CrossingPoint at_;
    Vec3 start_;
    std::vector<Cubic> cubics_;
};

/// A path with another at each end, which leads away from it.
class ProlongedPath : public Path {
public:
    explicit ProlongedPath(const EdgePath& middle)
        : middle_(middle.path()), range_(middle.from(), middle.to()) {
        speed = middle.length() / (range_.y - range_.x);
    }

    [[nodiscard]] PathPoint at(double t) const override {
        const int end = t < range_.x ? 0 : 1;
        if ((t >= range_.x && t <= range_.y) || !beyond[static_cast<std::size_t>(end)])
            return middle_->at(t);
        const PathPoint on = beyond[static_cast<std::size_t>(end)]->at(speed * std::abs(t - range_[end]));
        return {on.point, (end == 0 ? -speed : speed) * on.tangent};
    }
    [[nodiscard]] std::vector<double> knots(double from, double to) const override {
        std::vector<double> found = middle_->knots(std::max(from, range_.x), std::min(to, range_.y));
        found.insert(found.begin(), range_.x);
        found.push_back(range_.y);
        std::erase_if(found, [&](double t) { return t <= from || t >= to; });
        return found;
    }

    std::array<std::shared_ptr<const Path>, 2> beyond;
    double speed;

private:
    std::shared_ptr<const Path> middle_;
    Vec2 range_;
};

EdgePath pathBeyond(const Brep& brep, const BrepEdge& edge, const Vec3& end, const Vec3& way, double reach) {
    const std::optional<CrossingPoint> on = edge.faces[0] != none && edge.faces[1] != none
                                                ? crossingNear(brep, edge.faces, end, way)
                                                : std::nullopt;
    if (!on || length(on->convexWay()) < leastSharpAngle)
        return pathOfCubics(std::array<Cubic, 1>{straightCubic(end, end + reach * way)});
    CrossingBranch branch{end, *on, std::copysign(1.0, dot(on->convexWay(), way)), false};
    branch.ahead.point += brep.reach() * way;
    return followCrossing(brep, edge.faces, branch, {.scale = reach, .length = reach}).path;
}

} // namespace

std::optional<CrossingPoint> crossingNear(const Brep& brep, FacePair faces, const Vec3& near, const Vec3& way,
                                          const CrossingPoint* guess) {
    constexpr int mostRounds = 16;
    CrossingPoint on = guess != nullptr ? *guess : CrossingPoint();
    on.point = near;
    for (int round = 0; round < mostRounds; ++round) {
        Vec2 heights(0);
        for (unsigned k = 0; k < 2; ++k) {
            on.feet[k] =
                brep.footOn(faces[k], on.point,
                            guess != nullptr || round > 0 ? std::optional(on.feet[k].uv) : std::nullopt);
            heights[static_cast<int>(k)] = dot(on.point - on.feet[k].on.point, on.feet[k].normal);
        }
        const double volume = dot(on.convexWay(), way);
        if (!(std::abs(volume) > 1e-7))
            return std::nullopt;
        const Vec3 step =
            (heights.x * cross(on.feet[1].normal, way) + heights.y * cross(way, on.feet[0].normal)) / volume;
        on.point -= step;
        if (length(step) < 0.01 * brep.precision)
            return on;
    }
    return std::nullopt;
}

std::vector<CrossingBranch> branchesAt(const Brep& brep, FacePair faces, const Vec3& point, double scale,
                                       double gap) {
    const CrossingPoint at{point, {brep.footOn(faces[0], point), brep.footOn(faces[1], point)}};
    const double shortest = 4 * (brep.reach() + gap);
    // Surfaces that a file means to be tangent are so only within the angle of a smooth edge.
    if (length(at.convexWay()) < leastSharpAngle)
        return branchesAtTangency(brep, faces, at, std::max(tangencyShare * scale, shortest));
    std::vector<CrossingBranch> branches;
    for (const double sense : {1.0, -1.0}) {
        const Vec3 way = sense * normalize(at.convexWay());
        if (const std::optional<CrossingPoint> ahead = crossingNear(
                brep, faces, point + std::max(tangencyShare / 8 * scale, shortest) * way, way, &at))
            branches.push_back({point, *ahead, sense, false});
    }
    return branches;
}

FollowedCrossing followCrossing(const Brep& brep, FacePair faces, const CrossingBranch& branch,
                                const CrossingLimits& limits) {
    return CrossingFollower(brep, faces, branch, limits).run();
}

EdgePath extendedPath(const Brep& brep, const BrepEdge& edge, Vec2 lengths) {
    const EdgePath& own = edge.path;
    if (edge.vertices[0] == edge.vertices[1] || lengths == Vec2(0))
        return own;
    const double speed = own.length() / (own.to() - own.from());
    const auto* curve = dynamic_cast<const TrueCurve*>(own.path().get());
    if (curve != nullptr && curve->as<NurbsCurve>() == nullptr) {
        Vec2 more = lengths / speed;
        constexpr double mostOfRest = 0.98; // of a circle, so that its ends stay apart
        if (curve->as<EllipticArc>() != nullptr)
            more *= std::min(1.0, mostOfRest * (2 * pi - own.to() + own.from()) / (more.x + more.y));
        return {own.path(), own.from() - more.x, own.to() + more.y};
    }
    const auto path = std::make_shared<ProlongedPath>(own);
    Vec2 range(own.from(), own.to());
    for (int end = 0; end < 2; ++end) {
        if (lengths[end] == 0)
            continue;
        const double sign = end == 0 ? -1 : 1;
        const CurveFoot last = own.at(range[end]);
        const EdgePath more = pathBeyond(brep, edge, last.point, sign * last.tangent, lengths[end]);
        path->beyond[static_cast<std::size_t>(end)] = more.path();
        range[end] += sign * more.to() / speed;
    }
    return {path, range.x, range.y};
}

} // namespace loftsman
