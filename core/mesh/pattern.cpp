#include "core/mesh/pattern.hpp"

namespace loftsman {
namespace {

std::size_t innerCount(const Sampling& sampling) {
    return (sampling.grid[0].size() - 2) * (sampling.grid[1].size() - 2);
}

} // namespace

Sampling Sampling::uniform(std::size_t segments) {
    const Knots knots = uniformKnots(segments);
    return {{knots, knots}, {knots, knots, knots, knots}};
}

std::size_t pointCount(const Sampling& sampling) {
    std::size_t count = innerCount(sampling);
    for (const Knots& side : sampling.sides)
        count += side.size();
    return count;
}

std::size_t triangleCount(const Sampling& sampling) {
    // Euler: 2 × inner points + border points − 2, where the list holds the four corners twice.
    return pointCount(sampling) + innerCount(sampling) - 6;
}

/// Evenly numbered points along a side, or along a row or column of the grid.
struct Pattern::Line {
    std::uint32_t first;
    std::uint32_t count;
    std::uint32_t stride;

    std::uint32_t operator[](std::uint32_t k) const { return first + k * stride; }
};

Pattern::Line Pattern::sideLine(unsigned side) const {
    return {starts_[side], starts_[side + 1] - starts_[side], 1};
}

Pattern::Pattern(const Sampling& sampling) {
    const Knots& u = sampling.grid[0];
    const Knots& v = sampling.grid[1];
    points.reserve(pointCount(sampling));
    for (unsigned side = 0; side < 4; ++side) {
        const Vec2 end = sideParameter(side, 0);
        for (const double t : sampling.sides[side]) {
            points.push_back(sideAxis(side) == 0 ? Vec2(t, end.y == 0 ? v.front() : v.back())
                                                 : Vec2(end.x == 0 ? u.front() : u.back(), t));
        }
        starts_[side + 1] = static_cast<std::uint32_t>(points.size());
    }
    const auto columns = static_cast<std::uint32_t>(u.size() - 2);
    const auto rows = static_cast<std::uint32_t>(v.size() - 2);
    cells.reserve(triangleCount(sampling) / 2 + innerStart());
    if (rows == 0 || columns == 0) {
        const unsigned axis = rows == 0 ? 0 : 1;
        const bool firstIsFiner = sideLine(axis).count >= sideLine(axis + 2).count;
        stitch(sideLine(firstIsFiner ? axis : axis + 2), sideLine(firstIsFiner ? axis + 2 : axis), axis,
               firstIsFiner);
        return;
    }
    for (std::uint32_t j = 0; j < rows; ++j) {
        for (std::uint32_t i = 0; i < columns; ++i) {
            const auto at = static_cast<std::uint32_t>(points.size());
            points.emplace_back(u[i + 1], v[j + 1]);
            if (i + 1 < columns && j + 1 < rows)
                cells.push_back({{at, at + 1, at + columns + 1, at + columns}});
        }
    }
    addRing(columns, rows);
}

/// The cells between the inner grid and the sides: a quad in each corner, and a strip along each side.
void Pattern::addRing(std::uint32_t columns, std::uint32_t rows) {
    const std::uint32_t inner = innerStart();
    const std::array<Line, 4> rim{Line{inner, columns, 1}, Line{inner + columns - 1, rows, columns},
                                  Line{inner + (rows - 1) * columns, columns, 1}, Line{inner, rows, columns}};
    const Line bottom = sideLine(0);
    const Line right = sideLine(1);
    const Line top = sideLine(2);
    const Line left = sideLine(3);
    cells.push_back({{bottom[0], bottom[1], rim[0][0], left[1]}});
    cells.push_back({{bottom[bottom.count - 2], right[0], right[1], rim[1][0]}});
    cells.push_back({{rim[1][rows - 1], right[right.count - 2], top[top.count - 1], top[top.count - 2]}});
    cells.push_back({{left[left.count - 2], rim[2][0], top[1], top[0]}});
    for (unsigned side = 0; side < 4; ++side) {
        const Line outer = sideLine(side);
        stitch({outer[1], outer.count - 2, 1}, rim[side], sideAxis(side), runsAnticlockwise(side));
    }
}

/// Fills the strip between two lines with a quad for each coarse segment, and a triangle for each fine
/// segment left over, placed so that the rungs stay short.
void Pattern::stitch(const Line& fine, const Line& coarse, unsigned axis, bool anticlockwise) {
    const auto along = [&](std::uint32_t point) { return points[point][static_cast<int>(axis)]; };
    std::uint32_t spare = fine.count - coarse.count;
    std::uint32_t j = 0;
    for (std::uint32_t i = 0; i + 1 < fine.count; ++i) {
        const bool waits = j + 1 == coarse.count ||
                           (spare > 0 && 2 * along(fine[i + 1]) < along(coarse[j]) + along(coarse[j + 1]));
        Cell cell{{fine[i], fine[i + 1], coarse[j], none}};
        if (waits) {
            --spare;
            if (!anticlockwise)
                std::swap(cell.points[0], cell.points[1]);
        } else {
            cell.points = {fine[i], fine[i + 1], coarse[j + 1], coarse[j]};
            if (!anticlockwise)
                std::reverse(cell.points.begin(), cell.points.end());
            // Start at the corner nearest the origin, so that all diagonals lean the same way.
            if (axis == 1)
                std::rotate(cell.points.begin(), cell.points.begin() + 3, cell.points.end());
            ++j;
        }
        cells.push_back(cell);
    }
}

} // namespace loftsman
