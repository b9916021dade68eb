#pragma once

#include "core/curve/spline.hpp"
#include "core/surface/patch.hpp"

#include <optional>
#include <span>

namespace loftsman {

/// A curve as surfaces are made from it: cubics end to end.
struct Profile {
    /// Curves above degree 3 are fitted within this share of their size.
    static constexpr double fitTolerance = 1e-5;

    std::vector<Cubic> cubics;
    bool closed = false;

    /// A curve that ends where it starts counts as closed. Segments of no length are left out.
    static Profile of(const Spline& spline);

    static Profile polyline(const std::vector<Vec3>& points, bool closed = false);

    /// For t from 0 to 1, each cubic taking an equal share.
    [[nodiscard]] Vec3 at(double t) const;
    [[nodiscard]] Box hull() const;
    /// The mean of its points by length.
    [[nodiscard]] Vec3 centre() const;
    /// The normal of the plane that it lies in or near, about which it runs anticlockwise; zero for a
    /// straight one.
    [[nodiscard]] Vec3 normal() const;
    [[nodiscard]] Profile reversed() const;

    [[nodiscard]] const Vec3& start() const { return cubics.front()[0]; }
    [[nodiscard]] const Vec3& end() const { return cubics.back()[3]; }
    /// The angle in radians by which it turns where cubic k starts; 0 at the start of an open one.
    [[nodiscard]] double turnAt(std::size_t k) const;
    /// Whether that is more than a degree.
    [[nodiscard]] bool hasCornerAt(std::size_t k) const { return turnAt(k) > toRadians(1); }

    /// With every control point put through `map`.
    template <class Map>
    [[nodiscard]] Profile mapped(const Map& map) const {
        Profile result = *this;
        for (Cubic& cubic : result.cubics) {
            for (Vec3& point : cubic)
                point = map(point);
        }
        return result;
    }

    bool operator==(const Profile&) const = default;
};

/// The segments of a curve of that kind. Throws if they are above degree 3.
std::vector<Cubic> cubicsOf(CurveKind kind, std::vector<Vec3> points, bool closed);

/// The stretches of a closed profile between its corners of more than 10°; itself, open, if it has none.
std::vector<Profile> sidesBetweenCorners(const Profile& loop);

Box hullOf(std::span<const Profile> profiles);

/// Cuts the profiles, without changing their shapes, until all have the same number of cubics at the same
/// parameters.
void makeCompatible(std::vector<Profile>& profiles);

/// The patches that a profile makes when each of its control points follows its own chain of cubics.
template <class PathOf>
std::vector<Patch> trace(const Profile& profile, const PathOf& pathOf) {
    std::vector<Patch> patches;
    for (std::size_t k = 0; k < profile.cubics.size(); ++k) {
        const std::size_t first = patches.size();
        for (unsigned i = 0; i < 4; ++i) {
            const std::vector<Cubic> path = pathOf(k, i);
            patches.resize(first + path.size());
            for (std::size_t step = 0; step < path.size(); ++step) {
                for (unsigned j = 0; j < 4; ++j)
                    patches[first + step][4 * j + i] = path[step][j];
            }
        }
    }
    return patches;
}

} // namespace loftsman
