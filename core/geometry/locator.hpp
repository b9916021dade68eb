#pragma once

#include "core/region/chart.hpp"

namespace loftsman {

/// Finds the point of a bounded surface that is nearest to a point near it.
class SurfaceLocator {
public:
    /// With a period above 0, the surface may be evaluated beyond the domain along that axis.
    SurfaceLocator(std::shared_ptr<const Surface> surface, const Domain& domain, Vec2 periods);

    /// By Newton's method from a guess.
    [[nodiscard]] Foot from(Vec2 guess, const Vec3& point) const;
    /// From every cell that may hold it, until one is within `reach`.
    [[nodiscard]] Foot anywhere(const Vec3& point, double reach) const;
    [[nodiscard]] Foot at(Vec2 uv) const;
    [[nodiscard]] const Domain& domain() const { return domain_; }
    [[nodiscard]] Vec2 periods() const { return periods_; }

private:
    /// A node of a tree of boxes, which is followed by its first child.
    struct Bounds {
        Box box;
        Vec2 middle{0};
        std::uint32_t second = none; ///< its other child
    };
    void addBounds(std::array<std::span<const double>, 2> lines);

    std::shared_ptr<const Surface> surface_;
    Domain domain_;
    Vec2 periods_;
    std::vector<Bounds> tree_;
};

} // namespace loftsman
