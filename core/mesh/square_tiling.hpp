#pragma once

#include "core/mesh/patch_mesh.hpp"

namespace loftsman {

/// A triangulation of the unit square, which grows by points and flips. Edge 3t + k of triangle t starts at
/// its corner k. Points are numbered as in a PatchMesh; the corners are those of sides 0 and 2.
class SquareTiling {
public:
    using Edge = std::uint32_t;

    /// Two triangles. The other points of the sides are numbered, and wait for addSides().
    void reset(const SideKnots& sides);

    /// Replaces the triangles by others, which tile the square.
    void assign(std::span<const Triangle> triangles);
    /// In the order of their parameter.
    [[nodiscard]] std::vector<std::uint32_t> pointsOfSide(unsigned side) const;

    /// Flips the edges of the touched triangles, and of those that this touches, for as long as that is
    /// wished.
    template <class Wish>
    void settle(const Wish& wantsFlip) {
        // Wishes that vary from place to place can go round in a circle.
        for (std::size_t k = 0, most = 100 * touched.size() + size(); k < std::min(touched.size(), most);
             ++k) {
            for (Edge edge = 3 * touched[k]; edge < 3 * touched[k] + 3; ++edge) {
                if (twins_[edge] != none && wantsFlip(edge) && canFlip(edge))
                    flip(edge);
            }
        }
    }

    /// `wantsFlip(edge)` is asked, here and below, about the edges that face a new point.
    template <class Wish>
    void addSides(const Wish& wantsFlip) {
        pending_ = {2};
        flipPending(wantsFlip);
        for (unsigned side = 0; side < 4; ++side) {
            const bool rising = runsAnticlockwise(side);
            addBetween(cornerOf(side), rising ? starts[side] : starts[side + 1] - 1,
                       rising ? starts[side + 1] - 1 : starts[side], wantsFlip);
        }
    }

    template <class Wish>
    void splitEdge(Edge edge, std::uint32_t point, const Wish& wantsFlip) {
        cutEdge(edge, point);
        flipPending(wantsFlip);
    }
    template <class Wish>
    void splitTriangle(std::uint32_t triangle, std::uint32_t point, const Wish& wantsFlip) {
        cutTriangle(triangle, point);
        flipPending(wantsFlip);
    }

    /// Whether the edge has two triangles, which make a convex quad.
    [[nodiscard]] bool canFlip(Edge edge) const {
        return twins_[edge] != none && turn(apex(edge), from(edge), apex(twins_[edge])) > 0 &&
               turn(apex(twins_[edge]), to(edge), apex(edge)) > 0;
    }
    void flip(Edge edge);

    /// Walks from a triangle to the one that holds `place`; `none` if that takes many steps or leaves the
    /// square.
    [[nodiscard]] std::uint32_t locate(std::uint32_t triangle, Vec2 place) const;

    static Edge next(Edge edge) { return edge % 3 == 2 ? edge - 2 : edge + 1; }
    static Edge previous(Edge edge) { return edge % 3 == 0 ? edge + 2 : edge - 1; }
    [[nodiscard]] std::uint32_t from(Edge edge) const { return corners_[edge]; }
    [[nodiscard]] std::uint32_t to(Edge edge) const { return corners_[next(edge)]; }
    [[nodiscard]] std::uint32_t apex(Edge edge) const { return corners_[previous(edge)]; }
    /// `none` on the border.
    [[nodiscard]] Edge twin(Edge edge) const { return twins_[edge]; }
    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(corners_.size() / 3); }
    [[nodiscard]] Triangle triangle(std::uint32_t t) const {
        return {corners_[3 * t], corners_[3 * t + 1], corners_[3 * t + 2]};
    }

    /// Whether it is an inner edge between two points of the sides.
    [[nodiscard]] bool isChord(Edge edge) const {
        return twins_[edge] != none && std::max(from(edge), to(edge)) < starts[4];
    }
    [[nodiscard]] bool hasChord(std::uint32_t t) const {
        return isChord(3 * t) || isChord(3 * t + 1) || isChord(3 * t + 2);
    }

    /// Twice the signed area, and 0 where rounding could decide its sign.
    static double turn(Vec2 a, Vec2 b, Vec2 c) {
        const double left = (b.x - a.x) * (c.y - a.y);
        const double right = (b.y - a.y) * (c.x - a.x);
        return std::abs(left - right) > 1e-9 * (std::abs(left) + std::abs(right)) ? left - right : 0;
    }

    std::vector<Vec2> points;
    std::array<std::uint32_t, 5> starts{};
    /// The triangles that were made or changed, for the caller to clear.
    std::vector<std::uint32_t> touched;

private:
    [[nodiscard]] double turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
        return turn(points[a], points[b], points[c]);
    }
    /// The point at which a side starts, going anticlockwise.
    [[nodiscard]] std::uint32_t cornerOf(unsigned side) const {
        return std::array{0U, starts[1] - 1, starts[3] - 1, starts[2]}[side];
    }
    std::uint32_t addTriangle();
    /// Edge 0 of a triangle that is set is the one that faces its newest point.
    void set(std::uint32_t triangle, const Triangle& corners, const std::array<Edge, 3>& twins);
    void cutEdge(Edge edge, std::uint32_t point);
    void cutTriangle(std::uint32_t triangle, std::uint32_t point);

    /// Halving keeps the flips few. `start` stands for `first`.
    template <class Wish>
    void addBetween(std::uint32_t start, std::uint32_t first, std::uint32_t last, const Wish& wantsFlip) {
        const std::uint32_t middle = (first + last) / 2;
        if (middle == first || middle == last)
            return;
        splitEdge(borderFrom_[start], middle, wantsFlip);
        addBetween(start, first, middle, wantsFlip);
        addBetween(middle, middle, last, wantsFlip);
    }

    template <class Wish>
    void flipPending(const Wish& wantsFlip) {
        while (!pending_.empty()) {
            const Edge edge = pending_.back();
            pending_.pop_back();
            const Edge other = twins_[edge];
            if (other == none || !wantsFlip(edge) || !canFlip(edge))
                continue;
            flip(edge);
            pending_.push_back(edge - edge % 3);
            pending_.push_back(other - other % 3);
        }
    }

    std::vector<std::uint32_t> corners_;
    std::vector<Edge> twins_;
    std::vector<Edge> borderFrom_; ///< for each point of the sides
    std::vector<Edge> pending_;
};

} // namespace loftsman
