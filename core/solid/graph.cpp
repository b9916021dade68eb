#include "core/solid/graph.hpp"

#include "core/solid/landing.hpp"
#include "core/surface/contact.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {

std::shared_ptr<const GraphSurface> GraphSurface::of(const Patch& patch) {
    for (unsigned side = 0; side < 4; ++side) {
        const auto normalAt = [&](double t) { return normal(patch, sideParameter(side, t)); };
        if (polygonLength(sideRow(patch, side)) == 0 &&
            angleBetween(normalAt(0), normalAt(1)) > toRadians(0.7))
            return nullptr;
    }
    const NormalCone cone = normalCone(patch);
    return cone.radians < toRadians(40) ? std::make_shared<GraphSurface>(patch, cone.axis) : nullptr;
}

Vec2 GraphSurface::seedPlace(std::size_t k) {
    constexpr std::array<double, seedsAcross> shares{0.02, 0.17, 0.39, 0.61, 0.83, 0.98};
    return {shares[k % seedsAcross], shares[k / seedsAcross]};
}

GraphSurface::GraphSurface(const Patch& patch, const Vec3& up) : patch_(patch), up_(up) {
    // Along its length, so that the box around a sliver is slim too.
    const Landing middle = landAt(patch, Vec2(0.5));
    const Vec3 across = normalize(cross(up, length(middle.du) > length(middle.dv) ? middle.du : middle.dv));
    plane_ = {middle.point, cross(across, up), across};
    for (unsigned k = 0; k < 16; ++k) {
        const Vec3 offset = patch[k] - plane_.point;
        local_[k] = {dot(offset, plane_.du), dot(offset, plane_.dv), dot(offset, up)};
    }
    for (std::size_t k = 0; k < seeds_.size(); ++k)
        seeds_[k] = Vec2(position(local_, seedPlace(k)));
}

SurfacePoint GraphSurface::at(Vec2 place) const {
    std::pair nearest(infinity, std::size_t{0});
    for (std::size_t k = 0; k < seeds_.size(); ++k)
        nearest = std::min(nearest, {dot(seeds_[k] - place, seeds_[k] - place), k});
    const Landing foot = landUnder(local_, place, seedPlace(nearest.second));
    const Vec2 slopes = -Vec2(foot.normal) / std::max(foot.normal.z, 0.1);
    const double height = foot.point.z + dot(slopes, place - Vec2(foot.point));
    return {plane_.point + place.x * plane_.du + place.y * plane_.dv + height * up_,
            plane_.du + slopes.x * up_, plane_.dv + slopes.y * up_};
}

bool isSheared(const Patch& patch) {
    const Partials middle = partials(patch, Vec2(0.5));
    for (int k = 0; k < 4; ++k) {
        const Partials corner = partials(patch, Vec2(k % 2, k / 2));
        if (length(cross(corner.du, corner.dv)) < 0.55 * length(middle.du) * length(middle.dv) ||
            std::abs(angleBetween(corner.du, corner.dv) - pi / 2) > pi / 4)
            return true;
    }
    return false;
}

} // namespace loftsman
