#pragma once

#include "core/mesh/basis_table.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// Where to sample a rectangle of (u, v): an inner grid, and each side on its own, so that a side can be
/// shared with a neighbour of another density. All lists include both ends.
struct Sampling {
    std::array<Knots, 2> grid;  ///< along u and along v
    std::array<Knots, 4> sides; ///< none with fewer segments than the grid has along it

    static Sampling uniform(std::size_t segments);

    bool operator==(const Sampling&) const = default;
};

/// Three or four point numbers, anticlockwise. A quad stands for the triangles (0, 1, 2) and (0, 2, 3).
struct Cell {
    std::array<std::uint32_t, 4> points;

    [[nodiscard]] bool isQuad() const { return points[3] != none; }
    void swapDiagonal() { std::rotate(points.begin(), points.begin() + 1, points.end()); }
};

/// A tiling of the rectangle that knows only (u, v). The points are numbered side 0, side 1, side 2, side 3
/// (each with both its ends, so that a corner appears twice), then the inner grid with u fastest.
class Pattern {
public:
    /// Where the grid is one cell wide, the sides along it must be single segments too.
    explicit Pattern(const Sampling& sampling);

    [[nodiscard]] std::uint32_t sideStart(unsigned side) const { return starts_[side]; }
    [[nodiscard]] std::uint32_t innerStart() const { return starts_[4]; }

    std::vector<Vec2> points;
    std::vector<Cell> cells;

private:
    struct Line;
    [[nodiscard]] Line sideLine(unsigned side) const;
    void stitch(const Line& fine, const Line& coarse, unsigned axis, bool anticlockwise);
    void addRing(std::uint32_t columns, std::uint32_t rows);

    std::array<std::uint32_t, 5> starts_{};
};

/// How many points and triangles the pattern of a sampling has, without making it.
std::size_t pointCount(const Sampling& sampling);
std::size_t triangleCount(const Sampling& sampling);

} // namespace loftsman
