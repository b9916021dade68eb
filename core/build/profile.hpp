#pragma once

#include "core/curve/spline.hpp"
#include "core/surface/patch.hpp"

#include <optional>

namespace loftsman {

/// A curve as surfaces are made from it: cubics end to end.
struct Profile {
    /// Curves above degree 3 are fitted within this share of their size.
    static constexpr double fitTolerance = 1e-5;

    std::vector<Cubic> cubics;
    bool closed = false;

    /// A curve that ends where it starts counts as closed. Segments of no length are left out.
    static Profile of(const Spline& spline);

    /// For t from 0 to 1, each cubic taking an equal share.
    [[nodiscard]] Vec3 at(double t) const;
    [[nodiscard]] Box hull() const;
    /// The mean of its points by length.
    [[nodiscard]] Vec3 centre() const;
    /// The normal of the plane that it lies in or near, about which it runs anticlockwise; zero for a
    /// straight one.
    [[nodiscard]] Vec3 normal() const;
    [[nodiscard]] Profile reversed() const;
};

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
