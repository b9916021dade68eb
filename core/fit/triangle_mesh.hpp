#pragma once

#include "core/surface/model.hpp"

#include <optional>

namespace loftsman {

using Triple = std::array<std::uint32_t, 3>;

/// Triangles over shared points, as a file has them: they need not make a surface.
struct TriangleMesh {
    std::vector<Vec3> points;
    std::vector<Triple> triangles;
    std::vector<std::uint32_t> colours{}; ///< 0xRRGGBB for each point, or none at all

    [[nodiscard]] std::array<Vec3, 3> cornersOf(std::size_t triangle) const {
        return {points[triangles[triangle][0]], points[triangles[triangle][1]],
                points[triangles[triangle][2]]};
    }
    /// Twice its area, along its normal.
    [[nodiscard]] Vec3 areaOf(std::size_t triangle) const {
        const auto [a, b, c] = cornersOf(triangle);
        return cross(b - a, c - a);
    }
    [[nodiscard]] double area() const;
    /// Signed, and of meaning only if it is closed.
    [[nodiscard]] double volume() const;

    bool operator==(const TriangleMesh&) const = default;
};

/// Makes one of the points that have the very same place and colour, and drops those that no triangle uses.
void weldEqualPoints(TriangleMesh& mesh);

struct TriangleFoot {
    std::uint32_t triangle = none;
    Vec3 point{0};
    double distance = infinity;
};

/// A segment, given as a triangle with two equal corners, will do.
Vec3 nearestInTriangle(const std::array<Vec3, 3>& corners, const Vec3& point);

/// A tree of boxes over the triangles of a mesh, which must outlive it.
class TriangleTree {
public:
    explicit TriangleTree(const TriangleMesh& mesh);
    /// After its points have moved a little.
    void refit();
    /// After one triangle has changed. Boxes only grow.
    void follow(std::uint32_t triangle);

    [[nodiscard]] const TriangleMesh& mesh() const { return *mesh_; }
    [[nodiscard]] Box bounds() const { return nodes_.empty() ? Box() : nodes_[0].box; }

    /// Among the triangles that `accept(triangle)` and are within reach. A hint that is near saves most of
    /// the search.
    template <class Accept>
    [[nodiscard]] TriangleFoot nearest(const Vec3& point, double reach, std::uint32_t hint,
                                       const Accept& accept) const {
        TriangleFoot best;
        double least = reach * reach;
        const auto attempt = [&](std::uint32_t triangle) {
            const Vec3 foot = nearestInTriangle(mesh_->cornersOf(triangle), point);
            if (const double square = lengthSquared(foot - point); square < least && accept(triangle)) {
                least = square;
                best = {triangle, foot};
            }
        };
        if (hint != none)
            attempt(hint);
        std::array<std::pair<double, std::uint32_t>, deepest> waiting;
        waiting[0] = {0, 0};
        for (std::size_t count = nodes_.empty() ? 0 : 1; count > 0;) {
            const auto [away, at] = waiting[--count];
            const Node& node = nodes_[at];
            if (away >= least)
                continue;
            for (std::uint32_t k = node.first; k < node.first + node.count; ++k)
                attempt(order_[k]);
            if (node.count > 0)
                continue;
            const std::pair one(squareTo(nodes_[at + 1].box, point), at + 1);
            const std::pair other(squareTo(nodes_[node.first].box, point), node.first);
            waiting[count++] = std::max(one, other);
            waiting[count++] = std::min(one, other);
        }
        best.distance = best.triangle == none ? infinity : std::sqrt(least);
        return best;
    }
    [[nodiscard]] TriangleFoot nearest(const Vec3& point, std::uint32_t hint = none) const {
        return nearest(point, infinity, hint, [](std::uint32_t) { return true; });
    }

    /// Calls `visit(triangle)` for each in a leaf whose box, and every box above it, satisfies `enter(box)`.
    template <class Enter, class Visit>
    void search(const Enter& enter, const Visit& visit) const {
        std::array<std::uint32_t, deepest> waiting{};
        for (std::size_t count = nodes_.empty() ? 0 : 1; count > 0;) {
            const std::uint32_t at = waiting[--count];
            const Node& node = nodes_[at];
            if (!enter(node.box))
                continue;
            for (std::uint32_t k = node.first; k < node.first + node.count; ++k)
                visit(order_[k]);
            if (node.count == 0) {
                waiting[count++] = node.first;
                waiting[count++] = at + 1;
            }
        }
    }

    /// The first that a ray meets; the distance is in lengths of its direction.
    [[nodiscard]] TriangleFoot cast(const Ray& ray) const;

private:
    static constexpr std::size_t deepest = 40; ///< each level halves the triangles
    struct Node {
        Box box;
        std::uint32_t first =
            0; ///< in `order_`; above the leaves, the second child, while the first follows the node
        std::uint32_t count = 0;
    };
    static double squareTo(const Box& box, const Vec3& p) {
        return lengthSquared({std::max({box.min.x - p.x, p.x - box.max.x, 0.0}),
                              std::max({box.min.y - p.y, p.y - box.max.y, 0.0}),
                              std::max({box.min.z - p.z, p.z - box.max.z, 0.0})});
    }
    void build(std::span<std::pair<Vec3f, std::uint32_t>> items, std::uint32_t first);

    const TriangleMesh* mesh_;
    std::vector<std::uint32_t> order_;
    std::vector<std::uint32_t> places_; ///< of the triangles in `order_`, once one has been followed
    std::vector<Node> nodes_;
};

/// How many lengths of its direction a ray runs before it meets a triangle.
std::optional<double> distanceToTriangle(const Ray& ray, const std::array<Vec3, 3>& corners);

} // namespace loftsman
