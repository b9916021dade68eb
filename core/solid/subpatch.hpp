#pragma once

#include "core/surface/contact.hpp"

#include <deque>
#include <span>

/// Pieces of a patch with bounds that are proved by the convex hull property, for searches that must miss
/// nothing.
namespace loftsman {

/// A frame whose height is measured from a paraboloid. A subpatch's own paraboloid follows it to the second
/// order, so surfaces that run side by side are told apart after a few halvings.
class Slab {
public:
    /// With `bent` false, the paraboloid is the tangent plane.
    Slab(const Patch& net, bool bent);

    /// Bounds on x, y and the height, over all of a patch or a curve.
    [[nodiscard]] Box around(const Patch& net) const;
    [[nodiscard]] Box around(const Cubic& curve) const;
    /// The x and y of a vector.
    [[nodiscard]] Vec2 across(const Vec3& vector) const { return {dot(vector, x_), dot(vector, y_)}; }

private:
    template <std::size_t Rows>
    [[nodiscard]] Box boundsOf(std::span<const Vec3, 4 * Rows> points) const;

    Vec3 origin_;
    Vec3 up_;
    Vec3 x_{};
    Vec3 y_{};
    Vec3 bend_{0}; ///< the coefficients of x², xy and y²
};

struct Subpatch {
    explicit Subpatch(const Patch& points);

    Patch net;
    Box box;
    NormalCone cone;              ///< holds every normal
    std::array<Vec3, 2> chords{}; ///< the longest along u and along v
    Vec2 turns{0};                ///< about the angles by which the normal turns along them
    Slab slab;
    Box bounds; ///< in the slab
    std::array<std::array<Subpatch*, 2>, 2> halves{};
};

/// A patch that is halved where it is looked at.
class SubpatchTree {
public:
    explicit SubpatchTree(const Patch& patch) { all_.emplace_back(patch); }

    Subpatch& root() { return all_.front(); }
    /// Halves the range of u (axis 0) or of v.
    std::array<Subpatch*, 2> halvesOf(Subpatch& whole, unsigned axis);
    [[nodiscard]] std::size_t size() const { return all_.size(); }

private:
    std::deque<Subpatch> all_;
};

} // namespace loftsman
