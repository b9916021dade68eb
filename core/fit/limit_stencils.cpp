#include "core/fit/limit_stencils.hpp"

#include "core/base/parallel.hpp"

#include <numeric>

namespace loftsman {
namespace {

using Terms = std::vector<Stencils::Term>;

/// The neighbours that shape a vertex: all, or the two along a crease, or at a corner none.
struct Ring {
    std::vector<std::uint32_t> neighbours;
    bool smooth = true;

    Ring(const HalfEdges& mesh, std::uint32_t v) {
        std::vector<std::uint32_t> sharp;
        mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t other) {
            neighbours.push_back(other);
            if (mesh.sharpness[id] > 0)
                sharp.push_back(other);
        });
        smooth = sharp.size() < 2;
        if (!smooth)
            neighbours = sharp.size() == 2 && neighbours.size() > 2 ? sharp : std::vector<std::uint32_t>();
    }
    [[nodiscard]] double count() const { return static_cast<double>(neighbours.size()); }
    /// The vertex gets what they leave of `whole`.
    void addTo(Terms& terms, std::uint32_t v, double each, double whole) const {
        for (const std::uint32_t other : neighbours)
            terms.emplace_back(other, each);
        terms.emplace_back(v, whole - each * count());
    }
};

void addFaceTerms(Terms& terms, const HalfEdges& mesh, std::uint32_t face, double weight) {
    for (std::uint32_t h = mesh.first[face]; h < mesh.first[face + 1]; ++h)
        terms.emplace_back(mesh.vertex[h], weight / mesh.sidesAt(h));
}

} // namespace

void Stencils::addRow(std::vector<Term>& terms) {
    for (const Term& term : terms) {
        const auto same = std::find_if(terms_.begin() + starts_.back(), terms_.end(),
                                       [&](const Term& each) { return each.first == term.first; });
        if (same == terms_.end())
            terms_.push_back(term);
        else
            same->second += term.second;
    }
    starts_.push_back(static_cast<std::uint32_t>(terms_.size()));
    terms.clear();
}

std::vector<Vec3> Stencils::operator()(std::span<const Vec3> points) const {
    std::vector<Vec3> sums(size());
    parallelFor(sums.size(), 1024, [&](std::size_t row) {
        Vec3 sum(0);
        for (const auto& [column, weight] : (*this)[row])
            sum += weight * points[column];
        sums[row] = sum;
    });
    return sums;
}

Stencils Stencils::operator*(const Stencils& first) const {
    Stencils both;
    Terms terms;
    for (std::size_t row = 0; row < size(); ++row) {
        for (const auto& [middle, weight] : (*this)[row]) {
            for (const auto& [column, own] : first[middle])
                terms.emplace_back(column, weight * own);
        }
        both.addRow(terms);
    }
    return both;
}

Stencils Stencils::transposed(std::size_t columns) const {
    Stencils result;
    result.starts_.assign(columns + 1, 0);
    for (const Term& term : terms_)
        ++result.starts_[term.first];
    std::partial_sum(result.starts_.begin(), result.starts_.end(), result.starts_.begin());
    result.terms_.resize(terms_.size());
    for (auto row = static_cast<std::uint32_t>(size()); row-- > 0;) {
        for (const auto& [column, weight] : (*this)[row])
            result.terms_[--result.starts_[column]] = {row, weight};
    }
    return result;
}

Stencils subdivisionOf(const HalfEdges& mesh) {
    Stencils step;
    Terms terms;
    for (std::uint32_t v = 0; v < mesh.vertexCount(); ++v) {
        const Ring ring(mesh, v);
        const double each = ring.smooth ? 1 / (ring.count() * ring.count()) : 1.0 / 8;
        ring.addTo(terms, v, each, ring.smooth ? 1 - 1 / ring.count() : 1);
        if (ring.smooth)
            mesh.forCornersAt(v, [&](std::uint32_t h) { addFaceTerms(terms, mesh, mesh.face[h], each); });
        step.addRow(terms);
    }
    for (std::uint32_t f = 0; f < mesh.faceCount(); ++f) {
        addFaceTerms(terms, mesh, f, 1);
        step.addRow(terms);
    }
    for (const std::uint32_t h : mesh.along) {
        const bool sharp = mesh.sharpness[mesh.edge[h]] > 0;
        terms = {{mesh.vertex[h], sharp ? 0.5 : 0.25}, {mesh.target(h), sharp ? 0.5 : 0.25}};
        for (const std::uint32_t side : sharp ? std::vector<std::uint32_t>() : std::vector{h, mesh.twin[h]})
            addFaceTerms(terms, mesh, mesh.face[side], 0.25);
        step.addRow(terms);
    }
    return step;
}

Stencils limitOf(const HalfEdges& mesh) {
    Stencils limit;
    Terms terms;
    for (std::uint32_t v = 0; v < mesh.vertexCount(); ++v) {
        const Ring ring(mesh, v);
        const double unit = ring.smooth ? 1 / (ring.count() * (ring.count() + 5)) : 0;
        ring.addTo(terms, v, ring.smooth ? 4 * unit : 1.0 / 6, 1 - unit * ring.count());
        if (ring.smooth)
            mesh.forCornersAt(v,
                              [&](std::uint32_t h) { terms.emplace_back(mesh.target(mesh.next(h)), unit); });
        limit.addRow(terms);
    }
    return limit;
}

Stencils bendingOf(const HalfEdges& mesh) {
    Stencils bending;
    Terms terms;
    for (std::uint32_t v = 0; v < mesh.vertexCount(); ++v) {
        const Ring ring(mesh, v);
        ring.addTo(terms, v, 1 / std::max(ring.count(), 1.0), 0);
        bending.addRow(terms);
    }
    return bending;
}

} // namespace loftsman
