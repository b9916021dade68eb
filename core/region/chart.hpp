#pragma once

#include "core/region/loops.hpp"

namespace loftsman {

/// The point of a surface that is nearest to some other.
struct Foot {
    Vec2 uv{0};
    SurfacePoint on{};
    Vec3 normal{0}; ///< of unit length; zero at a singular point
};

/// The surface of one sheet: finding points on it, and a plane in which its cells should look evenly sized.
class Chart {
public:
    Chart() = default;
    Chart(const Region& region, const Sheet& sheet);

    [[nodiscard]] Foot at(Vec2 uv) const;
    /// By Newton's method, until a step is shorter than `precision`.
    [[nodiscard]] Foot nearest(const Vec3& point, Vec2 guess, double precision) const;
    /// A start for nearest(), for a point near the trim at t.
    [[nodiscard]] Vec2 guessFor(const Vec3& point, const Trim& trim, double t) const;

    /// Where the way from one (u, v) to another stays at one point in space, the axis that it runs along.
    [[nodiscard]] std::optional<int> poleBetween(Vec2 from, Vec2 to) const;

    /// The plane in which the sheet is triangulated. A pole is a point in it.
    [[nodiscard]] Vec2 toPlan(Vec2 uv) const;
    [[nodiscard]] bool tapers() const { return tapers_ != Vec2(1); }
    /// (u, v) in units of about what one cell can span.
    [[nodiscard]] Vec2 scaled(Vec2 uv) const { return (uv - box_.min) * scales_; }
    /// A tangent at a foot, as a direction in the plan.
    [[nodiscard]] Vec2 inPlan(const Foot& foot, const Vec3& tangent) const;
    [[nodiscard]] Vec2 fromPlan(Vec2 plan) const;

    [[nodiscard]] std::span<const double> knots(int axis) const { return knots_[axis]; }
    [[nodiscard]] std::size_t knotsBetween(Vec2 from, Vec2 to) const;
    /// Set if the sheet lies in a plane, whose own coordinates then stand in for the surface's.
    [[nodiscard]] const std::optional<Foot>& plane() const { return plane_; }
    /// How far the surface is from that plane.
    [[nodiscard]] double flatness() const { return flatness_; }
    [[nodiscard]] Vec2 extent() const { return box_.size() * scales_; }
    [[nodiscard]] const Box& bounds() const { return bounds_; }

private:
    void measure();

    std::shared_ptr<const Surface> surface_;
    Domain domain_;
    Domain box_ = Domain::empty();
    Box bounds_;
    std::array<std::vector<double>, 2> knots_;
    Vec2 speeds_{1};
    Vec2 scales_{1};
    int poleAxis_ = 0;
    Vec2 tapers_{1};   ///< the width along that axis at the two ends of the other; 0 at a pole
    double sweep_ = 1; ///< the angle that a tapering sheet fills in the plan
    std::optional<Foot> plane_;
    double flatness_ = infinity;
};

} // namespace loftsman
