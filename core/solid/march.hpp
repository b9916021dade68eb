#pragma once

#include "core/solid/landing.hpp"
#include "core/solid/track.hpp"

namespace loftsman {

/// A point at given heights over two surfaces.
struct Bearing {
    Vec3 point{0};
    std::array<Landing, 2> feet;

    /// Along the curve of such points. Its length is the sine of the angle between the surfaces.
    [[nodiscard]] Vec3 way() const { return cross(feet[0].normal, feet[1].normal); }
};

struct Trail {
    std::vector<Track::Station> stations;
    std::vector<Bearing> bearings; ///< one for each station
    std::size_t goal = none;       ///< the one that was reached, if any
};

/// Follows the curve in which two surfaces cross, or two that are parallel to them.
struct Marcher {
    /// Finds the foot of a point on the first or the second surface, from a landing near it.
    std::function<Landing(unsigned surface, const Vec3& point, const Landing& near)> land;
    std::array<double, 2> heights{};
    double tolerance = 0; ///< of the trail from both surfaces
    double overhang = 0;  ///< how far beyond a border it may run
    double longestStep = 0;

    [[nodiscard]] Bearing bearingOf(const Vec3& point, const std::array<Landing, 2>& near) const;
    /// The larger of its two errors in height.
    [[nodiscard]] double errorOf(const Bearing& bearing) const;
    [[nodiscard]] bool isOver(const Bearing& bearing) const;
    /// The point of the curve in the plane through `point` with that normal; with none, the nearest.
    [[nodiscard]] std::optional<Bearing> settle(const Vec3& point, const Vec3& normal,
                                                const std::array<Landing, 2>& near) const;
    /// Until it comes to one of the goals, or cannot go on.
    [[nodiscard]] Trail follow(const Bearing& start, const Vec3& direction,
                               std::span<const Vec3> goals) const;
};

} // namespace loftsman
