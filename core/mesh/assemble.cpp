#include "core/mesh/assemble.hpp"

#include "core/base/parallel.hpp"
#include "core/mesh/pattern_evaluator.hpp"

#include <numeric>

namespace loftsman {
namespace {

struct Counts {
    std::array<std::size_t, 4> onSides; ///< each with both ends
    std::size_t inner;
    std::size_t triangles;
};

/// Gives each vertex its number before any is computed, so that patches can be filled in on any thread.
class Numbering {
public:
    Numbering(const Model& model, const Topology& topology, const std::function<Counts(PatchId)>& countsOf)
        : model_(model), topology_(topology), ofPoint_(model.points.size(), none),
          ofEdge_(topology.edgeCount()), ofInner_(model.size()) {
        for (PatchId patch = 0; patch < model.size(); ++patch) {
            const Counts counts = countsOf(patch);
            for (const unsigned corner : {0, 3, 15, 12}) {
                std::uint32_t& number = ofPoint_[model.faces[patch].points[corner]];
                if (number == none)
                    number = count_++;
            }
            for (SideId side = 4 * patch; side < 4 * patch + 4; ++side) {
                if (!owns(side))
                    continue;
                ofEdge_[topology.edgeOf(side)] = count_;
                count_ += static_cast<std::uint32_t>(counts.onSides[side % 4] - 2);
            }
            ofInner_[patch] = count_;
            count_ += static_cast<std::uint32_t>(counts.inner);
        }
    }

    [[nodiscard]] std::uint32_t count() const { return count_; }
    [[nodiscard]] std::uint32_t firstInner(PatchId patch) const { return ofInner_[patch]; }
    [[nodiscard]] std::uint32_t ofPoint(PointId point) const { return ofPoint_[point]; }

    /// Whether this side computes the vertices inside its edge.
    [[nodiscard]] bool owns(SideId side) const {
        const EdgeId edge = topology_.edgeOf(side);
        return topology_.kind(edge) != EdgeKind::Collapsed && topology_.sidesOf(edge).front() == side;
    }

    [[nodiscard]] std::uint32_t onSide(SideId side, std::uint32_t k, std::uint32_t segments) const {
        const EdgeId edge = topology_.edgeOf(side);
        if (k == 0 || k == segments || topology_.kind(edge) == EdgeKind::Collapsed)
            return ofPoint_[sidePoints(model_, side)[k == 0 ? 0 : 3]];
        return ofEdge_[edge] + (topology_.runsAgainstEdge(side) ? segments - k : k) - 1;
    }

private:
    const Model& model_;
    const Topology& topology_;
    std::vector<std::uint32_t> ofPoint_;
    std::vector<std::uint32_t> ofEdge_;
    std::vector<std::uint32_t> ofInner_;
    std::uint32_t count_ = 0;
};

void fillVertices(Mesh& mesh, const Numbering& numbering, PatchId patch, const PatchMesh& own) {
    const auto fill = [&](std::uint32_t point, std::uint32_t vertex, bool owned) {
        mesh.corners[mesh.firstCorner[patch] + point] = {vertex, own.points[point].normal,
                                                         own.points[point].uv};
        if (owned)
            mesh.positions[vertex] = own.points[point].position;
    };
    for (unsigned side = 0; side < 4; ++side) {
        const std::uint32_t segments = own.starts[side + 1] - own.starts[side] - 1;
        const bool owned = numbering.owns(4 * patch + side);
        for (std::uint32_t k = 0; k <= segments; ++k)
            fill(own.starts[side] + k, numbering.onSide(4 * patch + side, k, segments),
                 owned && k > 0 && k < segments);
    }
    for (std::uint32_t point = own.starts[4]; point < own.points.size(); ++point)
        fill(point, numbering.firstInner(patch) + point - own.starts[4], true);
}

/// Returns how many triangles the patch has.
std::size_t fillTriangles(Mesh& mesh, PatchId patch, const PatchMesh& own) {
    const auto base = static_cast<std::uint32_t>(mesh.firstCorner[patch]);
    std::size_t next = mesh.firstTriangle[patch];
    for (const Triangle& points : own.triangles) {
        const Triangle triangle{base + points[0], base + points[1], base + points[2]};
        if (!isDegenerate(mesh.vertices(triangle)))
            mesh.triangles[next++] = triangle;
    }
    return next - mesh.firstTriangle[patch];
}

PatchMesh meshOfLayout(const Patch& patch, const Layout& layout) {
    const Pattern pattern(layout.sampling);
    PatternEvaluator<double> samples;
    samples.evaluate(patch, Vec3(0), layout.sampling);
    PatchMesh mesh{
        {}, {}, {0, pattern.sideStart(1), pattern.sideStart(2), pattern.sideStart(3), pattern.innerStart()}};
    mesh.points.reserve(pattern.points.size());
    for (std::size_t k = 0; k < pattern.points.size(); ++k)
        mesh.points.push_back({samples.positions[k], samples.normals[k], pattern.points[k]});
    mesh.triangles.reserve(2 * pattern.cells.size());
    for (std::size_t k = 0; k < pattern.cells.size(); ++k) {
        Cell cell = pattern.cells[k];
        if (!layout.swapped.empty() && layout.swapped[k])
            cell.swapDiagonal();
        for (unsigned second = 1; second < (cell.isQuad() ? 3U : 2U); ++second)
            mesh.triangles.push_back({cell.points[0], cell.points[second], cell.points[second + 1]});
    }
    return mesh;
}

/// Removes the room that triangles at poles did not need.
void closeGaps(Mesh& mesh, std::span<const std::size_t> counts) {
    std::size_t next = 0;
    for (std::size_t patch = 0; patch < counts.size(); ++patch) {
        const Triangle* first = mesh.triangles.data() + mesh.firstTriangle[patch];
        if (next != mesh.firstTriangle[patch])
            std::copy(first, first + counts[patch], mesh.triangles.data() + next);
        mesh.firstTriangle[patch] = next;
        next += counts[patch];
    }
    mesh.firstTriangle.back() = next;
    mesh.triangles.resize(next);
}

template <class MeshOf>
Mesh joinMeshes(const Model& model, const Topology& topology, const std::function<Counts(PatchId)>& countsOf,
                const MeshOf& meshOf, Stage stage) {
    const Numbering numbering(model, topology, countsOf);
    Mesh mesh;
    for (PatchId patch = 0; patch < model.size(); ++patch) {
        const Counts counts = countsOf(patch);
        mesh.firstCorner.push_back(std::accumulate(counts.onSides.begin(), counts.onSides.end(),
                                                   mesh.firstCorner.back() + counts.inner));
        mesh.firstTriangle.push_back(mesh.firstTriangle.back() + counts.triangles);
    }
    mesh.positions.resize(numbering.count());
    mesh.corners.resize(mesh.firstCorner.back());
    mesh.triangles.resize(mesh.firstTriangle.back());
    for (PointId point = 0; point < model.points.size(); ++point) {
        if (numbering.ofPoint(point) != none)
            mesh.positions[numbering.ofPoint(point)] = model.points[point];
    }

    std::vector<std::size_t> counts(model.size());
    std::atomic<std::size_t> done = 0;
    parallelFor(model.size(), 1, [&](std::size_t id) {
        stage.report(static_cast<double>(done++), static_cast<double>(model.size()));
        const auto patch = static_cast<PatchId>(id);
        const PatchMesh& own = meshOf(patch);
        fillVertices(mesh, numbering, patch, own);
        counts[patch] = fillTriangles(mesh, patch, own);
    });
    closeGaps(mesh, counts);
    return mesh;
}

} // namespace

Mesh assemble(const Model& model, const Topology& topology,
              const std::function<const Layout&(PatchId)>& layoutOf, Stage stage) {
    const auto countsOf = [&](PatchId id) {
        const Sampling& sampling = layoutOf(id).sampling;
        const SideKnots& sides = sampling.sides;
        return Counts{{sides[0].size(), sides[1].size(), sides[2].size(), sides[3].size()},
                      (sampling.grid[0].size() - 2) * (sampling.grid[1].size() - 2),
                      triangleCount(sampling)};
    };
    return joinMeshes(
        model, topology, countsOf, [&](PatchId id) { return meshOfLayout(model.patch(id), layoutOf(id)); },
        stage);
}

Mesh assemble(const Model& model, const Topology& topology, const std::vector<PatchMesh>& meshes,
              Stage stage) {
    const auto countsOf = [&](PatchId id) {
        const std::array<std::uint32_t, 5>& at = meshes[id].starts;
        return Counts{{at[1], at[2] - at[1], at[3] - at[2], at[4] - at[3]},
                      meshes[id].points.size() - at[4],
                      meshes[id].triangles.size()};
    };
    return joinMeshes(
        model, topology, countsOf, [&](PatchId id) -> const PatchMesh& { return meshes[id]; }, stage);
}

} // namespace loftsman
