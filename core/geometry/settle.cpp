#include "core/geometry/settle.hpp"

#include "core/region/edge_fit.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

/// Surfaces that cross at less than about this angle, in radians, do not draw a point along to their
/// crossing, which rounding or a gap in a file could put anywhere.
constexpr double gentlestCrossing = 0.08;
constexpr int settlingRounds = 4;
/// The most that a piece of a followed curve turns, in radians.
constexpr double mostPieceTurn = 0.6;
constexpr int mostHalvings = 9;

} // namespace

Settler::Settler(const std::vector<const TrueSurface*>& surfaces, double reach) : reach_(reach) {
    for (const TrueSurface* surface : surfaces) {
        if (std::ranges::count(surfaces_, surface) == 0)
            surfaces_.push_back(surface);
    }
    guesses_.resize(surfaces_.size());
}

Foot Settler::footOn(std::size_t surface, const Vec3& point) {
    const Foot foot = surfaces_[surface]->nearest(point, reach_, guesses_[surface]);
    guesses_[surface] = foot.uv;
    return foot;
}

double Settler::heightOf(const Vec3& point) {
    double most = 0;
    for (std::size_t k = 0; k < surfaces_.size(); ++k) {
        const Foot foot = footOn(k, point);
        most = std::max(most, std::abs(dot(point - foot.on.point, foot.normal)));
    }
    return most;
}

/// A cylinder or a torus that is tangent to another surface touches it under its spine.
std::optional<Vec3> Settler::contactNear(const Vec3& point) {
    for (std::size_t k = 0; k < surfaces_.size() * surfaces_.size(); ++k) {
        const Analytic* tube = surfaces_[k / surfaces_.size()]->as<Analytic>();
        const Analytic* other = surfaces_[k % surfaces_.size()]->as<Analytic>();
        if (tube == nullptr || other == nullptr || tube == other ||
            (tube->kind != SurfaceKind::Cylinder && tube->kind != SurfaceKind::Torus))
            continue;
        const Foot foot = tube->nearest(point);
        const double radius = tube->kind == SurfaceKind::Torus ? tube->second : tube->radius;
        const Vec3 contact = other->nearest(foot.on.point - radius * foot.normal).on.point;
        if (distance(contact, point) <= 2 * reach_ && std::abs(tube->heightOf(contact)) <= 1e-5 * reach_)
            return contact;
    }
    return std::nullopt;
}

PathPoint Settler::settled(const PathPoint& near) {
    PathPoint on{contactNear(near.point).value_or(near.point), unitOrZero(near.tangent)};
    for (int round = 0; round < settlingRounds; ++round) {
        glm::dmat3 squares(0);
        Vec3 pull(0);
        for (std::size_t k = 0; k < surfaces_.size(); ++k) {
            const Foot foot = footOn(k, on.point);
            squares += glm::outerProduct(foot.normal, foot.normal);
            pull -= dot(on.point - foot.on.point, foot.normal) * foot.normal;
        }
        const glm::dmat3 damped = glm::inverse(squares + glm::dmat3(gentlestCrossing * gentlestCrossing));
        on.point += damped * pull;
        on.tangent -= damped * (squares * on.tangent);
    }
    // A flat face must stay flat to rounding.
    for (const TrueSurface* surface : surfaces_) {
        if (surface->kind() != SurfaceKind::Plane)
            continue;
        const Axes& axes = surface->as<Analytic>()->axes;
        on.point -= dot(on.point - axes.origin, axes.z) * axes.z;
        on.tangent -= dot(on.tangent, axes.z) * axes.z;
    }
    // At the tip of a cone, or where a crossing branches, the normals say nothing of the way.
    const bool turned = dot(on.tangent, unitOrZero(near.tangent)) < std::cos(mostPieceTurn / 2);
    return {on.point, unitOrZero(turned ? near.tangent : on.tangent)};
}

std::vector<Cubic> Settler::follow(const Path& path, double from, double to, double precision) {
    const auto stationAt = [&](double t) {
        // The tangent is that on the inner side of an end, where a cubic may also stall.
        const double inside = between(from, to, std::clamp((t - from) / (to - from), 1e-7, 1 - 1e-7));
        return std::pair(t, settled({path.at(t).point, path.at(inside).tangent}));
    };
    std::vector<Cubic> cubics;
    std::pair last = stationAt(from);
    for (std::vector ahead{stationAt(to)}; !ahead.empty();) {
        const PathPoint& a = last.second;
        const PathPoint& b = ahead.back().second;
        const Vec3 chord = b.point - a.point;
        const Cubic cubic{a.point, a.point + arcHandle(chord, a.tangent) * a.tangent,
                          b.point - arcHandle(chord, b.tangent) * b.tangent, b.point};
        const std::pair middle = stationAt((last.first + ahead.back().first) / 2);
        const auto isOff = [&](double t) {
            return distance(settled(pointAt(cubic, t)), pointAt(cubic, t)) > precision;
        };
        const double size = distance(a.point, middle.second.point) + distance(middle.second.point, b.point);
        if (ahead.back().first - last.first > std::ldexp(to - from, -mostHalvings) && size > 2 * reach_ &&
            (angleBetween(a.tangent, middle.second.tangent) + angleBetween(middle.second.tangent, b.tangent) >
                 mostPieceTurn ||
             length(chord) < size / 2 || isOff(0.3) || isOff(0.7) ||
             distance(pointAt(cubic, nearestOnCubic(cubic, middle.second.point)), middle.second.point) >
                 reach_ / 4)) {
            ahead.push_back(middle);
            continue;
        }
        cubics.push_back(cubic);
        last = ahead.back();
        ahead.pop_back();
    }
    return cubics;
}

} // namespace loftsman
