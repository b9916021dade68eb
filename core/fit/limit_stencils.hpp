#pragma once

#include "core/cage/half_edges.hpp"

namespace loftsman {

/// A sparse linear map of points: each row is a weighted sum of some.
class Stencils {
public:
    using Term = std::pair<std::uint32_t, double>;

    [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
    [[nodiscard]] std::span<const Term> operator[](std::size_t row) const {
        return std::span(terms_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
    }
    /// A column may be named twice.
    void addRow(std::vector<Term>& terms);

    [[nodiscard]] std::vector<Vec3> operator()(std::span<const Vec3> points) const;
    /// This map after another.
    [[nodiscard]] Stencils operator*(const Stencils& first) const;
    [[nodiscard]] Stencils transposed(std::size_t columns) const;

private:
    std::vector<std::uint32_t> starts_{0};
    std::vector<Term> terms_;
};

/// These are for polygons whose edges are all smooth or fully sharp.
/// One step of Catmull-Clark subdivision, to the vertices of `mesh.refined()`.
Stencils subdivisionOf(const HalfEdges& mesh);
/// From the vertices of quads to their points on the surface.
Stencils limitOf(const HalfEdges& mesh);
/// How far each vertex is from the mean of its neighbours; on a crease, of those along it.
Stencils bendingOf(const HalfEdges& mesh);

} // namespace loftsman
