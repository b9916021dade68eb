#pragma once

#include "core/envelope/level_mesh.hpp"

namespace loftsman {

/// Triangles to take the place of others, whose first numbers they get.
struct Replacement {
    std::vector<std::uint32_t> old;
    std::vector<Triple> made;
};

/// A level mesh that can be changed, and stays a closed surface.
class LinkedLevel {
public:
    /// The level must outlive it.
    explicit LinkedLevel(LevelMesh& level);

    [[nodiscard]] bool isGone(std::size_t id) const {
        return mesh_.triangles[id][0] == mesh_.triangles[id][1];
    }
    /// The triangle that runs from one to the other, and its third vertex; `none` for both if there is none.
    [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> leftOf(std::uint32_t a, std::uint32_t b) const;

    [[nodiscard]] bool canCollapse(std::uint32_t a, std::uint32_t b) const;
    /// One end of an edge goes to the other.
    void draftCollapse(Replacement& change, std::uint32_t from, std::uint32_t into) const;
    /// Returns false if there is such an edge already.
    bool draftFlip(Replacement& change, std::uint32_t a, std::uint32_t b) const;
    void replace(const Replacement& change);

    /// If the edge and two more run round a neck or a tunnel that is narrower than `width`, cuts the surface
    /// there, and closes it on both sides. Returns the two new triangles, or none.
    std::vector<std::uint32_t> cutNeck(std::uint32_t a, std::uint32_t b, double width);
    /// Those that are thinner than that, on the whole.
    void dropThinPieces(double thickness);
    /// Numbers what is left afresh. Returns the numbers that the triangles had.
    std::vector<std::uint32_t> compact();

private:
    [[nodiscard]] std::uint32_t after(std::uint32_t id, std::uint32_t v) const {
        const Triple& t = mesh_.triangles[id];
        return t[0] == v ? t[1] : (t[1] == v ? t[2] : t[0]);
    }
    void set(std::uint32_t id, const Triple& triangle);

    LevelMesh& level_;
    TriangleMesh& mesh_;                             ///< a triangle that is gone has three equal corners
    std::vector<std::vector<std::uint32_t>> around_; ///< the triangles at each vertex
    std::vector<std::uint32_t> spare_;               ///< numbers of triangles that are gone
};

} // namespace loftsman
