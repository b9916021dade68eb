#pragma once

#include "core/geometry/true_surface.hpp"

namespace loftsman {

/// Moves points that are near some surfaces onto all of them. Along a curve, each search starts where the
/// last ended.
class Settler {
public:
    /// The surfaces must outlive this. The points are within about `reach` of each.
    Settler(const std::vector<const TrueSurface*>& surfaces, double reach);

    /// The tangent is turned to lie in all the surfaces, and gets unit length. Where they are nearly tangent
    /// to each other and do not meet, the point goes between them.
    PathPoint settled(const PathPoint& near);
    Vec3 settled(const Vec3& near) { return settled(PathPoint{near, Vec3(0)}).point; }
    /// The largest height over any of them.
    double heightOf(const Vec3& point);
    /// The cubics of a curve that follows a path between two of its parameters, on all the surfaces within
    /// `precision` where they meet.
    std::vector<Cubic> follow(const Path& path, double from, double to, double precision);

private:
    Foot footOn(std::size_t surface, const Vec3& point);
    [[nodiscard]] std::optional<Vec3> contactNear(const Vec3& point);

    std::vector<const TrueSurface*> surfaces_;
    std::vector<std::optional<Vec2>> guesses_;
    double reach_;
};

} // namespace loftsman
