#pragma once

#include "core/surface/model.hpp"

namespace loftsman {

/// The constrained Delaunay triangulation of a polygon with holes. Points are rounded to a grid of 2³⁰ steps,
/// on which the side of a line is decided exactly. Loops may touch. If they cross, the triangles still fit
/// together, but some are turned over.
class Triangulation {
public:
    struct Triangle {
        std::array<std::uint32_t, 3> corners; ///< anticlockwise
        /// The triangle beyond the side from corner k to the next, or `none` on a loop.
        std::array<std::uint32_t, 3> beyond{none, none, none};
    };

    /// Loop k is the points from ends[k − 1], or 0, to before ends[k]. The first runs anticlockwise around
    /// the others, which run clockwise. Each has at least three points.
    Triangulation(std::span<const Vec2> points, std::span<const std::uint32_t> ends);

    /// Gives the point the next number. Returns false, and adds nothing, unless it is inside and new.
    bool insert(Vec2 point);
    [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }

private:
    using Point = std::array<std::int64_t, 2>;

    [[nodiscard]] Point rounded(Vec2 point) const;
    /// Twice the signed area.
    [[nodiscard]] std::int64_t turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const;
    [[nodiscard]] bool opensTo(std::uint32_t before, std::uint32_t at, std::uint32_t after,
                               std::uint32_t target) const;
    void bridge(std::vector<std::uint32_t>& ring, std::uint32_t first, std::uint32_t end) const;
    void clipEars(const std::vector<std::uint32_t>& ring);
    void link(std::uint32_t triangle, unsigned side, std::uint32_t other);
    void flipUntilDelaunay(std::vector<std::uint32_t> pending);
    [[nodiscard]] std::uint32_t locate(std::uint32_t point) const;

    Vec2 origin_{0};
    double scale_ = 1;
    std::vector<Point> points_;
    std::vector<Triangle> triangles_;
};

} // namespace loftsman
