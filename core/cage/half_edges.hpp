#pragma once

#include "core/cage/cage.hpp"

namespace loftsman {

/// How the polygons of a cage hang together. A half edge is also the corner of its face at which it starts.
class HalfEdges {
public:
    HalfEdges() = default;
    /// Throws a CageFault unless the faces make a surface that faces one way, within the limits.
    explicit HalfEdges(const Cage& cage);

    /// After one step of subdivision. Corner h becomes face h, whose first half edge runs along h. The
    /// vertices are those of the old vertices, then of the faces, then of the edges.
    [[nodiscard]] HalfEdges refined() const;

    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(vertex.size()); }
    [[nodiscard]] std::uint32_t vertexCount() const { return static_cast<std::uint32_t>(leaving.size()); }
    [[nodiscard]] std::uint32_t faceCount() const { return static_cast<std::uint32_t>(first.size() - 1); }
    [[nodiscard]] std::uint32_t edgeCount() const { return static_cast<std::uint32_t>(along.size()); }

    [[nodiscard]] std::uint32_t next(std::uint32_t h) const {
        return h + 1 == first[face[h] + 1] ? first[face[h]] : h + 1;
    }
    [[nodiscard]] std::uint32_t previous(std::uint32_t h) const {
        return (h == first[face[h]] ? first[face[h] + 1] : h) - 1;
    }
    [[nodiscard]] std::uint32_t target(std::uint32_t h) const { return vertex[next(h)]; }
    [[nodiscard]] std::uint32_t sidesAt(std::uint32_t h) const { return first[face[h] + 1] - first[face[h]]; }
    /// The next corner anticlockwise round the same vertex; `none` beyond an open edge.
    [[nodiscard]] std::uint32_t turn(std::uint32_t h) const { return twin[previous(h)]; }

    template <class Visit>
    void forCornersAt(std::uint32_t v, const Visit& visit) const {
        for (std::uint32_t h = leaving[v]; h != none; h = turn(h) == leaving[v] ? none : turn(h))
            visit(h);
    }
    /// Calls `visit(edge, other vertex)`.
    template <class Visit>
    void forEdgesAt(std::uint32_t v, const Visit& visit) const {
        forCornersAt(v, [&](std::uint32_t h) {
            visit(edge[h], target(h));
            if (turn(h) == none)
                visit(edge[previous(h)], vertex[previous(h)]);
        });
    }
    /// `none` if the two are not neighbours.
    [[nodiscard]] std::uint32_t edgeBetween(std::uint32_t a, std::uint32_t b) const;
    /// The open half edge that follows an open one.
    [[nodiscard]] std::uint32_t nextOpen(std::uint32_t h) const { return leaving[target(h)]; }

    /// For each half edge.
    std::vector<std::uint32_t> vertex;
    std::vector<std::uint32_t> twin; ///< `none` on an open edge
    std::vector<std::uint32_t> face;
    std::vector<std::uint32_t> edge;

    std::vector<std::uint32_t> first{0}; ///< for each face, and one more
    std::vector<std::uint32_t>
        leaving; ///< for each vertex, the open one if there is one; `none` if it is unused
    std::vector<std::uint32_t> along; ///< for each edge
    std::vector<float> sharpness;     ///< for each edge; full where it is open

private:
    void findLeaving(std::size_t vertices);
};

/// Twice the area, along the normal.
Vec3 areaOfFace(const Cage& cage, std::uint32_t face);
Vec3 centreOfFace(const Cage& cage, std::uint32_t face);
/// Of unit length, or zero.
Vec3 normalAtVertex(const Cage& cage, const HalfEdges& mesh, std::uint32_t vertex);

/// The vertices of all the parts.
std::vector<std::uint32_t> verticesOf(const HalfEdges& mesh, const CageParts& parts);
/// The edges that continue one straight through vertices of four edges, or all the way round a hole.
std::vector<std::uint32_t> loopThrough(const HalfEdges& mesh, std::uint32_t edge);

/// The edges that face each other across quads, and those quads.
struct EdgeRing {
    /// Each edge by its ends, so that all run the same way.
    std::vector<std::array<std::uint32_t, 2>> rungs;
    std::vector<std::uint32_t> faces;
    bool closed = false;
};
EdgeRing ringThrough(const HalfEdges& mesh, std::uint32_t edge);

} // namespace loftsman
