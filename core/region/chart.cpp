#include "core/region/chart.hpp"

#include "core/region/geometry.hpp"

#include <complex>
#include <set>

namespace loftsman {

Chart::Chart(const Region& region, const Sheet& sheet)
    : surface_(region.faces[sheet.face].surface), domain_(sheet.domain) {
    std::set<std::uint32_t> edges;
    bool plain = true;
    for (const Loop& loop : sheet.loops) {
        for (const Trim& trim : loop) {
            plain = edges.insert(trim.edge).second && plain;
            for (int k = 0; k <= 16; ++k)
                box_.add(domain_.clamp(placeAlong(region, trim, k / 16.0)));
        }
    }
    for (int axis = 0; axis < 2; ++axis)
        knots_[axis] = surface_->knots(axis, box_.min[axis], box_.max[axis]);
    measure();
    const Loop& outer = sheet.loops.front();
    for (std::size_t k = 0; k < outer.size(); ++k) {
        const Vec2 uv = placeAlong(region, outer[k], 1);
        const std::optional<int> axis = poleBetween(uv, placeAlong(region, outer[(k + 1) % outer.size()], 0));
        if (!axis)
            continue;
        plain = false;
        const double share = (uv - box_.min)[1 - *axis] / box_.size()[1 - *axis];
        if (std::abs(share - 0.5) > 0.49 && (*axis == poleAxis_ || tapers_.x * tapers_.y > 0)) {
            tapers_ = *axis == poleAxis_ ? tapers_ : Vec2(1);
            poleAxis_ = *axis;
            tapers_[share > 0.5 ? 1 : 0] = 0;
        }
    }
    // As far round as the surface itself would unroll, or as its cells ask for if that is still moderate.
    const auto sweepOf = [&](Vec2 size) {
        return 2 * size[poleAxis_] * (1 - tapers_.x * tapers_.y) / (1 + tapers_.x * tapers_.y) /
               size[1 - poleAxis_];
    };
    sweep_ = std::clamp(std::max(sweepOf(speeds_ * box_.size()), std::min(sweepOf(extent()), 1.5)), 0.02,
                        std::max(tapers_.x, tapers_.y) < 1 ? pi : 5.0);
    if (!plain || !plane_) {
        plane_.reset();
        return;
    }
    const Vec3 du = normalize(plane_->on.du - dot(plane_->on.du, plane_->normal) * plane_->normal);
    plane_->on = {plane_->on.point, du, cross(plane_->normal, du)};
    surface_ = planeSurface(plane_->on.point, plane_->on.du, plane_->on.dv);
    domain_ = {};
    box_ = {Vec2(-bounds_.diagonal()), Vec2(bounds_.diagonal())};
    knots_ = {};
    tapers_ = Vec2(1);
    speeds_ = Vec2(1);
    scales_ = 1.0 / box_.size();
}

void Chart::measure() {
    const auto countFor = [&](int axis) { return std::min<std::size_t>(9 + 2 * knots_[axis].size(), 65); };
    const std::array counts{countFor(0), countFor(1)};
    std::vector<Foot> grid;
    grid.reserve(counts[0] * counts[1]);
    for (std::size_t k = 0; k < counts[0] * counts[1]; ++k) {
        grid.push_back(at(box_.min + box_.size() * Vec2(k % counts[0], k / counts[0]) /
                                         Vec2(counts[0] - 1, counts[1] - 1)));
        bounds_.add(grid.back().on.point);
    }
    Vec2 lengths(0);
    Vec2 turns(0);
    for (int axis = 0; axis < 2; ++axis) {
        const std::size_t step = axis == 0 ? 1 : counts[0];
        std::vector<double> widths(counts[1 - axis]);
        for (std::size_t line = 0; line < counts[1 - axis]; ++line) {
            double turn = 0;
            for (std::size_t k = 1; k < counts[axis]; ++k) {
                const Foot& to = grid[line * (axis == 0 ? counts[0] : 1) + k * step];
                const Foot& from = *(&to - step);
                widths[line] += distance(from.on.point, to.on.point);
                if (from.normal != Vec3(0) && to.normal != Vec3(0)) {
                    turn += std::max(angleBetween(from.normal, to.normal),
                                     axis == 0 ? angleBetween(from.on.du, to.on.du)
                                               : angleBetween(from.on.dv, to.on.dv));
                }
            }
            lengths[axis] += widths[line] / static_cast<double>(counts[1 - axis]);
            turns[axis] += turn / static_cast<double>(counts[1 - axis]);
        }
        Vec2 tapers = Vec2(widths.front(), widths.back()) / *std::max_element(widths.begin(), widths.end());
        tapers = {tapers.x < 0.4 ? std::max(tapers.x, 1e-5) : 1,
                  tapers.y < 0.4 ? std::max(tapers.y, 1e-5) : 1};
        if (tapers.x * tapers.y < tapers_.x * tapers_.y) {
            tapers_ = tapers;
            poleAxis_ = axis;
        }
    }
    const Vec2 size = glm::max(box_.size(), 1e-100);
    lengths = glm::max(lengths, 1e-100);
    speeds_ = lengths / size;
    scales_ = (lengths / std::max(lengths.x, lengths.y) + turns / (pi / 2)) / size;

    const Foot& middle = grid[grid.size() / 2];
    flatness_ = 0;
    for (const Foot& foot : grid) {
        flatness_ = std::max(flatness_, std::abs(dot(foot.on.point - middle.on.point, middle.normal)));
        if (middle.normal == Vec3(0) ||
            (foot.normal != Vec3(0) && distance(foot.normal, middle.normal) > 1e-7))
            return;
    }
    if (counts[0] < 65 && counts[1] < 65)
        plane_ = middle;
}

Foot Chart::at(Vec2 uv) const {
    const Vec2 inside = domain_.clamp(uv);
    Foot foot{inside, surface_->at(inside)};
    const Vec3 product = cross(foot.on.du, foot.on.dv);
    const double area = lengthSquared(product);
    const double usual = speeds_.x * speeds_.y;
    if (area > 1e-8 * lengthSquared(foot.on.du) * lengthSquared(foot.on.dv) &&
        (area > 1e-10 * usual * usual || speeds_ == Vec2(1)))
        foot.normal = product / std::sqrt(area);
    return foot;
}

Foot Chart::nearest(const Vec3& point, Vec2 guess, double precision) const {
    Foot foot = at(guess);
    for (int round = 0; round < 12; ++round) {
        const SurfacePoint& on = foot.on;
        const Vec3 miss = point - on.point;
        const Vec2 diagonal =
            Vec2(lengthSquared(on.du), lengthSquared(on.dv)) * (1 + 1e-10) + 1e-14 * speeds_ * speeds_;
        const double mixed = dot(on.du, on.dv);
        const Vec2 right(dot(miss, on.du), dot(miss, on.dv));
        Vec2 step = Vec2(diagonal.y * right.x - mixed * right.y, diagonal.x * right.y - mixed * right.x) /
                    (diagonal.x * diagonal.y - mixed * mixed);
        // At the end of the domain the foot slides along it.
        for (int axis = 0; axis < 2; ++axis) {
            const double allowed = (domain_.clamp(foot.uv + step) - foot.uv)[axis];
            if (std::abs(allowed) >= 0.999 * std::abs(step[axis]))
                continue;
            step[axis] = allowed;
            step[1 - axis] = (right[1 - axis] - mixed * allowed) / diagonal[1 - axis];
        }
        step = domain_.clamp(foot.uv + step) - foot.uv;
        if (!(lengthSquared(step.x * on.du + step.y * on.dv) > precision * precision))
            break;
        step /= std::max(1.0, plane_ ? 0 : 3 * length(step * scales_));
        Foot next = at(foot.uv + step);
        for (int halving = 0; halving < 5 && lengthSquared(point - next.on.point) > lengthSquared(miss);
             ++halving)
            next = at(foot.uv + (step /= 3));
        if (!(lengthSquared(point - next.on.point) < lengthSquared(miss)))
            break;
        foot = next;
    }
    return foot;
}

Vec2 Chart::guessFor(const Vec3& point, const Trim& trim, double t) const {
    if (!plane_)
        return trim.place(t);
    return {dot(point - plane_->on.point, plane_->on.du), dot(point - plane_->on.point, plane_->on.dv)};
}

std::optional<int> Chart::poleBetween(Vec2 from, Vec2 to) const {
    const Vec2 share = glm::abs(to - from) / box_.size();
    const int axis = share.x > share.y ? 0 : 1;
    if (plane_ || !(share[axis] > 0.01))
        return std::nullopt;
    Box box;
    for (int k = 0; k <= 4; ++k)
        box.add(at(between(from, to, k / 4.0)).on.point);
    return box.diagonal() < 0.05 * speeds_[axis] * std::abs(to[axis] - from[axis]) ? std::optional(axis)
                                                                                   : std::nullopt;
}

// A tapering sheet is unrolled like a cone, with its narrower end towards the origin. If it tapers both ways,
// a Möbius map brings the other end in from infinity. Neither shears it.
Vec2 Chart::toPlan(Vec2 uv) const {
    if (tapers_ == Vec2(1))
        return scaled(uv);
    const Vec2 share = (uv - box_.min) / box_.size();
    const bool flipped = tapers_.y < tapers_.x;
    const double s = flipped ? 1 - share[1 - poleAxis_] : share[1 - poleAxis_];
    const double wider = std::max(tapers_.x, tapers_.y);
    const double angle = (share[poleAxis_] - 0.5) * (flipped == (poleAxis_ == 0) ? sweep_ : -sweep_);
    const std::complex<double> z =
        std::polar(std::max(between(std::min(tapers_.x, tapers_.y), 1.0, s), 0.0), angle);
    const std::complex<double> plan =
        wider == 1 ? z : (z - between(1.0, wider, s)) / (z + between(1.0, wider, s));
    return {plan.real(), plan.imag()};
}

Vec2 Chart::fromPlan(Vec2 plan) const {
    if (tapers_ == Vec2(1))
        return box_.min + plan / scales_;
    const bool flipped = tapers_.y < tapers_.x;
    const double narrower = std::min(tapers_.x, tapers_.y);
    const double wider = std::max(tapers_.x, tapers_.y);
    std::complex<double> z(plan.x, plan.y);
    z = wider == 1 ? z : (1.0 + z) / (1.0 - z);
    const double s = (std::abs(z) - narrower) / (1 - narrower + std::abs(z) * (1 - wider));
    Vec2 share(flipped ? 1 - s : s);
    share[poleAxis_] = 0.5 + std::arg(z) / (flipped == (poleAxis_ == 0) ? sweep_ : -sweep_);
    return box_.min + share * box_.size();
}

Vec2 Chart::inPlan(const Foot& foot, const Vec3& tangent) const {
    const Vec2 way(dot(cross(tangent, foot.on.dv), foot.normal),
                   dot(cross(foot.on.du, tangent), foot.normal));
    const Vec2 step = way * (1e-7 / std::max(length(way / box_.size()), 1e-300));
    return tapers_ == Vec2(1) ? way * scales_ : toPlan(foot.uv + step) - toPlan(foot.uv - step);
}

std::size_t Chart::knotsBetween(Vec2 from, Vec2 to) const {
    std::ptrdiff_t count = 0;
    for (int axis = 0; axis < 2; ++axis) {
        const auto rank = [&](double t) {
            return std::lower_bound(knots_[axis].begin(), knots_[axis].end(), t);
        };
        count = std::max(count, std::abs(rank(to[axis]) - rank(from[axis])));
    }
    return static_cast<std::size_t>(count);
}

} // namespace loftsman
