#pragma once

#include "core/base/progress.hpp"
#include "core/fit/fit_target.hpp"

#include <functional>

namespace loftsman {

/// Triangles that are split, collapsed and flipped. They keep the topology of the target, and its lines.
class Remesher {
public:
    struct Vertex {
        Vec3 point{0};
        Vec3 normal{0};
        double size = 0; ///< of the quads that are wanted here
        bool corner = false;
        bool creased =
            false; ///< a corner at which the cage has folded, so that all its edges are to be creases

        std::vector<std::uint32_t> triangles{}; ///< none once it is gone
        /// Its neighbours along lines, each with the line.
        std::vector<std::pair<std::uint32_t, std::uint32_t>> lines{};

        [[nodiscard]] bool isFree() const { return lines.empty(); }
    };

    explicit Remesher(const FitTarget& target);

    std::vector<Vertex> vertices;
    std::vector<Triple> triangles; ///< those that are gone start with `none`

    /// Brings the edges to about that share of the sizes at their ends.
    void even(double share, Stage stage = {});
    /// Takes out as many as it can of the vertices that are not to stay.
    void keepOnly(const std::vector<bool>& stays);
    /// Towards a Delaunay triangulation, as far as the shape allows.
    void flipAll();
    /// In its middle. Returns the new vertex.
    std::uint32_t split(std::uint32_t a, std::uint32_t b);
    /// Takes away the creases at a vertex, and its neighbours that are nearer than `reach`.
    void melt(std::uint32_t v, double reach);
    /// Into the nearest neighbour that can take it, if any.
    void remove(std::uint32_t v);
    /// Unless that would turn a triangle over.
    void moveIfSafe(std::uint32_t v, const Vec3& place);
    /// Numbers what is left afresh. Returns the old number of each vertex.
    std::vector<std::uint32_t> compact();
    void findNormals();

    /// In rising order.
    [[nodiscard]] std::vector<std::uint32_t> neighboursOf(std::uint32_t v) const;
    /// The triangle that runs from one to the other, and its third vertex; `none` for both if there is none.
    [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> leftOf(std::uint32_t a, std::uint32_t b) const;
    [[nodiscard]] std::uint32_t lineBetween(std::uint32_t a, std::uint32_t b) const;
    [[nodiscard]] const Vec3& at(std::uint32_t v) const { return vertices[v].point; }
    [[nodiscard]] Vec3 areaOf(const Triple& t) const {
        return cross(at(t[1]) - at(t[0]), at(t[2]) - at(t[0]));
    }

private:
    [[nodiscard]] double facingOf(const Triple& triangle, const Vec3& otherwise) const;
    [[nodiscard]] bool keepsTopology(std::uint32_t v, std::uint32_t into) const;
    [[nodiscard]] bool keepsShape(std::uint32_t v, std::uint32_t into, double longest) const;
    void collapse(std::uint32_t v, std::uint32_t into);
    bool flip(std::uint32_t a, std::uint32_t b);
    void flipAround(std::uint32_t v);
    void splitLongEdges(double longest);
    void collapseShortEdges(double shortest, double longest);
    [[nodiscard]] double shareOf(std::uint32_t a, std::uint32_t b) const {
        return 2 * distance(at(a), at(b)) / (vertices[a].size + vertices[b].size);
    }
};

} // namespace loftsman
