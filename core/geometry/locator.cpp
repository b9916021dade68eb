#include "core/geometry/locator.hpp"

#include <queue>

namespace loftsman {
namespace {

/// Along one axis. Fewer cells could bend round too far for Newton's method, and more take long to bound.
constexpr std::size_t fewestCells = 6;
constexpr std::size_t mostCells = 200;
/// A cubic bends only twice.
constexpr std::size_t fewestCellsOfPatch = 3;
/// A point that is far from the surface is near to a great many cells, and nobody needs its very nearest.
constexpr int mostTries = 48;

constexpr double mostCellTurn = 1; ///< in radians

/// About the angle through which the lines along an axis turn between two parameters. One span of a high
/// degree may go all round.
double turnAlong(const Surface& surface, const Domain& domain, int axis, Vec2 range) {
    constexpr int steps = 6;
    double most = 0;
    for (const double share : {0.2, 0.8}) {
        Vec2 uv = between(domain.min, domain.max, share);
        double turn = 0;
        Vec3 last(0);
        for (int k = 0; k <= steps; ++k) {
            uv[axis] = between(range.x, range.y, (k + 0.01) / (steps + 0.02));
            const SurfacePoint on = surface.at(uv);
            const Vec3 tangent = axis == 0 ? on.du : on.dv;
            turn += k > 0 ? angleBetween(last, tangent) : 0;
            last = tangent;
        }
        most = turn > most ? turn : most;
    }
    return most;
}

std::vector<double> cellLines(const Surface& surface, const Domain& domain, int axis) {
    std::vector<double> breaks = surface.knots(axis, domain.min[axis], domain.max[axis]);
    breaks.push_back(domain.max[axis]);
    const std::size_t fewest =
        surface.asPatch() ? fewestCellsOfPatch : (fewestCells + breaks.size() - 1) / breaks.size();
    const std::size_t stride = breaks.size() / mostCells + 1;
    std::vector<double> lines{domain.min[axis]};
    for (std::size_t k = (breaks.size() - 1) % stride; k < breaks.size(); k += stride) {
        const double from = lines.back();
        const std::size_t each = std::max(
            fewest,
            static_cast<std::size_t>(turnAlong(surface, domain, axis, {from, breaks[k]}) / mostCellTurn) + 1);
        for (std::size_t step = 1; step <= each; ++step)
            lines.push_back(between(from, breaks[k], static_cast<double>(step) / static_cast<double>(each)));
    }
    return lines;
}

} // namespace

SurfaceLocator::SurfaceLocator(std::shared_ptr<const Surface> surface, const Domain& domain, Vec2 periods)
    : surface_(std::move(surface)), domain_(domain), periods_(periods) {
    const std::array lines{cellLines(*surface_, domain, 0), cellLines(*surface_, domain, 1)};
    tree_.reserve(2 * (lines[0].size() - 1) * (lines[1].size() - 1));
    addBounds({lines[0], lines[1]});
}

void SurfaceLocator::addBounds(std::array<std::span<const double>, 2> lines) {
    const std::size_t own = tree_.size();
    tree_.emplace_back();
    const std::size_t axis = lines[0].size() > lines[1].size() ? 0 : 1;
    if (lines[axis].size() > 2) {
        std::array half = lines;
        half[axis] = lines[axis].first(lines[axis].size() / 2 + 1);
        addBounds(half);
        tree_[own].second = static_cast<std::uint32_t>(tree_.size());
        half[axis] = lines[axis].subspan(lines[axis].size() / 2);
        addBounds(half);
        tree_[own].box = tree_[own + 1].box;
        tree_[own].box.add(tree_[tree_[own].second].box);
        return;
    }
    const Vec2 low(lines[0][0], lines[1][0]);
    const Vec2 size = Vec2(lines[0][1], lines[1][1]) - low;
    Box box;
    for (int k = 0; k < 9; ++k)
        box.add(surface_->at(low + size * Vec2(k % 3, k / 3) / 2.0).point);
    const double bulge = 0.06 * box.diagonal(); // between samples, of a cell that turns by a right angle
    tree_[own] = {{box.min - bulge, box.max + bulge}, low + size / 2.0};
}

Foot SurfaceLocator::at(Vec2 uv) const {
    for (int axis = 0; axis < 2; ++axis) {
        if (periods_[axis] > 0)
            uv[axis] -= periods_[axis] * std::floor((uv[axis] - domain_.min[axis]) / periods_[axis]);
    }
    Foot foot{domain_.clamp(uv), surface_->at(domain_.clamp(uv))};
    // At a pole, one tangent is only rounding.
    const Vec3 area = cross(foot.on.du, foot.on.dv);
    const Vec2 spans = domain_.size() * Vec2(length(foot.on.du), length(foot.on.dv));
    if (length(area) * domain_.size().x * domain_.size().y > 1e-9 * dot(spans, spans))
        foot.normal = normalize(area);
    return foot;
}

Foot SurfaceLocator::from(Vec2 guess, const Vec3& point) const {
    const double precision = 1e-11 * tree_[0].box.diagonal() + tree_[0].box.roundingError();
    Foot foot = at(guess);
    for (int round = 0; round < 20; ++round) {
        const SurfacePoint& on = foot.on;
        const Vec3 miss = point - on.point;
        const Vec2 diagonal = Vec2(lengthSquared(on.du), lengthSquared(on.dv)) * (1 + 1e-10) +
                              precision * precision / (domain_.size() * domain_.size());
        const double mixed = dot(on.du, on.dv);
        const Vec2 right(dot(miss, on.du), dot(miss, on.dv));
        Vec2 step = Vec2(diagonal.y * right.x - mixed * right.y, diagonal.x * right.y - mixed * right.x) /
                    (diagonal.x * diagonal.y - mixed * mixed);
        // At the end of the domain the foot slides along it.
        for (int axis = 0; axis < 2; ++axis) {
            const double allowed = periods_[axis] > 0
                                       ? std::clamp(step[axis], -periods_[axis] / 8, periods_[axis] / 8)
                                       : domain_.clamp(foot.uv + step)[axis] - foot.uv[axis];
            if (std::abs(allowed) >= 0.999 * std::abs(step[axis]))
                continue;
            step[axis] = allowed;
            step[1 - axis] = (right[1 - axis] - mixed * allowed) / diagonal[1 - axis];
        }
        if (!(length(step.x * on.du + step.y * on.dv) > precision + 1e-5 * length(miss)))
            break;
        Foot next = at(foot.uv + step);
        for (int halving = 0; halving < 6 && lengthSquared(point - next.on.point) > lengthSquared(miss);
             ++halving)
            next = at(foot.uv + (step /= 3));
        if (!(lengthSquared(point - next.on.point) < lengthSquared(miss)))
            break;
        foot = next;
    }
    return foot;
}

Foot SurfaceLocator::anywhere(const Vec3& point, double reach) const {
    // Of boxes that hold the point, the one whose centre is nearest comes first.
    using Waiting = std::tuple<double, double, std::uint32_t>;
    std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> queue;
    queue.emplace(0, 0, 0);
    Foot best = at(domain_.min + domain_.size() / 2.0);
    double least = infinity;
    for (int tries = 0;
         !queue.empty() && std::get<0>(queue.top()) < least && least > reach && tries < mostTries;) {
        const std::uint32_t id = std::get<2>(queue.top());
        queue.pop();
        if (tree_[id].second != none) {
            for (const std::uint32_t child : {id + 1, tree_[id].second})
                queue.emplace(tree_[child].box.distanceTo(point),
                              tree_[child].second != none ? 0 : distance(tree_[child].box.centre(), point),
                              child);
            continue;
        }
        ++tries;
        if (const Foot foot = from(tree_[id].middle, point); distance(foot.on.point, point) < least) {
            least = distance(foot.on.point, point);
            best = foot;
        }
    }
    return best;
}

} // namespace loftsman
