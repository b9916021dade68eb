#pragma once

#include "core/fit/triangle_mesh.hpp"

namespace loftsman {

/// A triangle of a closed mesh, cut into pieces by all that cross it. The mesh must be in general position:
/// no point on a triangle that it does not belong to, and no edge through another.
class CutTriangle {
public:
    /// The same in every triangle that has the point. It is a vertex, or the ends of an edge and a triangle,
    /// or three triangles; the numbers of triangles have their highest bit set.
    using PointName = Triple;

    struct Node {
        PointName name;
        Vec3 point;
    };
    /// It has its piece on its left.
    struct Side {
        std::array<std::uint32_t, 2> nodes;
        std::uint32_t other; ///< the triangle that crosses this one there, or lies beyond its edge
        double angle;        ///< of its way
        std::uint32_t next = none;
        std::uint32_t piece = none;
    };

    CutTriangle() = default;
    /// Those that are marked as hidden do not cut it.
    CutTriangle(const TriangleTree& tree, std::uint32_t triangle, std::span<const std::uint8_t> hidden);

    /// `none` if there is no such side.
    [[nodiscard]] std::uint32_t sideBetween(const PointName& from, const PointName& to) const;
    /// Of the loop that has the side.
    [[nodiscard]] double areaWithin(std::uint32_t side) const;
    /// Of nodes.
    [[nodiscard]] std::vector<Triple> trianglesOf(std::uint32_t piece) const;

    std::vector<Node> nodes;
    std::vector<Side> sides;
    /// A side of each of their loops, the outer one first.
    std::vector<std::vector<std::uint32_t>> pieces;

private:
    struct Line;

    [[nodiscard]] Vec2 flat(const Vec3& arm) const { return {dot(arm, axes_[0]), dot(arm, axes_[1])}; }
    [[nodiscard]] Vec2 placeOf(std::uint32_t node) const { return flat(nodes[node].point - nodes[0].point); }
    std::uint32_t numberOf(const Node& node);
    void crossLines(std::vector<Line>& lines, std::uint32_t own);
    void addSides(Line& line);
    void linkSides();
    void findPieces();

    [[nodiscard]] bool encloses(std::uint32_t side, const Vec2& place) const;

    std::array<Vec3, 2> axes_{};
    std::vector<std::uint32_t>
        byStart_; ///< the sides, by the names of their first nodes and then by their angles
};

} // namespace loftsman
