#include "core/mesh/square_tiling.hpp"

#include <numeric>
#include <utility>

namespace loftsman {

void SquareTiling::reset(const SideKnots& sides) {
    points.clear();
    corners_.clear();
    twins_.clear();
    touched.clear();
    for (unsigned side = 0; side < 4; ++side) {
        for (const double t : sides[side])
            points.push_back(sideParameter(side, t));
        starts[side + 1] = static_cast<std::uint32_t>(points.size());
    }
    borderFrom_.assign(points.size(), none);
    addTriangle();
    addTriangle();
    set(0, {cornerOf(0), cornerOf(1), cornerOf(2)}, {none, none, 5});
    set(1, {cornerOf(2), cornerOf(3), cornerOf(0)}, {none, none, 2});
}

void SquareTiling::assign(std::span<const Triangle> triangles) {
    corners_.resize(3 * triangles.size());
    twins_.assign(corners_.size(), none);
    touched.clear();
    // Each point has a list of the edges from it that have no twin yet.
    std::vector<Edge> heads(points.size(), none);
    std::vector<Edge> links(corners_.size());
    for (std::uint32_t t = 0; t < triangles.size(); ++t) {
        std::ranges::copy(triangles[t], &corners_[3 * t]);
        for (unsigned k = 0; k < 3; ++k) {
            const Edge edge = 3 * t + k;
            const std::uint32_t start = triangles[t][k];
            Edge* link = &heads[triangles[t][(k + 1) % 3]];
            while (*link != none && to(*link) != start)
                link = &links[*link];
            if (*link == none) {
                links[edge] = std::exchange(heads[start], edge);
                continue;
            }
            twins_[edge] = *link;
            twins_[*link] = edge;
            *link = links[*link];
        }
    }
}

std::vector<std::uint32_t> SquareTiling::pointsOfSide(unsigned side) const {
    std::vector<std::uint32_t> numbers(starts[side + 1] - starts[side]);
    std::iota(numbers.begin(), numbers.end(), starts[side]);
    numbers.front() = cornerOf(runsAnticlockwise(side) ? side : (side + 1) % 4);
    numbers.back() = cornerOf(runsAnticlockwise(side) ? side + 1 : side);
    return numbers;
}

std::uint32_t SquareTiling::addTriangle() {
    for (int k = 0; k < 3; ++k) {
        corners_.push_back(none);
        twins_.push_back(none);
    }
    return size() - 1;
}

void SquareTiling::set(std::uint32_t triangle, const Triangle& corners, const std::array<Edge, 3>& twins) {
    for (unsigned k = 0; k < 3; ++k) {
        const Edge edge = 3 * triangle + k;
        corners_[edge] = corners[k];
        twins_[edge] = twins[k];
        (twins[k] == none ? borderFrom_[corners[k]] : twins_[twins[k]]) = edge;
    }
    touched.push_back(triangle);
}

void SquareTiling::flip(Edge edge) {
    const Edge other = twins_[edge];
    const std::uint32_t first = edge / 3;
    const std::uint32_t second = other / 3;
    const std::array<std::uint32_t, 4> quad{apex(edge), from(edge), apex(other), to(edge)};
    const std::array<Edge, 4> around{twins_[previous(edge)], twins_[next(other)], twins_[previous(other)],
                                     twins_[next(edge)]};
    set(first, {quad[1], quad[2], quad[0]}, {around[1], 3 * second + 2, around[0]});
    set(second, {quad[2], quad[3], quad[0]}, {around[2], around[3], 3 * first + 1});
}

void SquareTiling::cutTriangle(std::uint32_t triangle, std::uint32_t point) {
    const Triangle corners = this->triangle(triangle);
    const std::array<Edge, 3> around{twins_[3 * triangle], twins_[3 * triangle + 1],
                                     twins_[3 * triangle + 2]};
    const std::array<std::uint32_t, 3> fan{triangle, addTriangle(), addTriangle()};
    for (unsigned k = 0; k < 3; ++k) {
        set(fan[k], {corners[k], corners[(k + 1) % 3], point},
            {around[k], 3 * fan[(k + 1) % 3] + 2, 3 * fan[(k + 2) % 3] + 1});
        pending_.push_back(3 * fan[k]);
    }
}

void SquareTiling::cutEdge(Edge edge, std::uint32_t point) {
    const Edge other = twins_[edge];
    const bool inner = other != none;
    const std::array<std::uint32_t, 5> ring{to(edge), apex(edge), from(edge), inner ? apex(other) : none,
                                            to(edge)};
    const std::array<Edge, 4> around{twins_[next(edge)], twins_[previous(edge)],
                                     inner ? twins_[next(other)] : none,
                                     inner ? twins_[previous(other)] : none};
    const std::array<std::uint32_t, 4> fan{edge / 3, addTriangle(), inner ? other / 3 : none,
                                           inner ? addTriangle() : none};
    const auto spoke = [&](unsigned k, unsigned which) {
        return fan[k % 4] == none ? none : 3 * fan[k % 4] + which;
    };
    for (unsigned k = 0; k < (inner ? 4U : 2U); ++k) {
        set(fan[k], {ring[k], ring[k + 1], point}, {around[k], spoke(k + 1, 2), spoke(k + 3, 1)});
        pending_.push_back(3 * fan[k]);
    }
}

std::uint32_t SquareTiling::locate(std::uint32_t triangle, Vec2 place) const {
    for (int step = 0; step < 12; ++step) {
        Edge edge = 3 * triangle;
        while (edge < 3 * triangle + 3 && turn(points[from(edge)], points[to(edge)], place) >= 0)
            ++edge;
        if (edge == 3 * triangle + 3)
            return triangle;
        if (twins_[edge] == none)
            break;
        triangle = twins_[edge] / 3;
    }
    return none;
}

} // namespace loftsman
