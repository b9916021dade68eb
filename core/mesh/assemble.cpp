#include "core/mesh/assemble.hpp"

#include "core/base/parallel.hpp"
#include "core/mesh/pattern_evaluator.hpp"

namespace loftsman {
namespace {

/// Gives each vertex its number before any is computed, so that patches can be filled in on any thread.
class Numbering {
public:
    Numbering(const Model& model, const Topology& topology,
              const std::function<const Layout&(PatchId)>& layoutOf)
        : model_(model), topology_(topology), ofPoint_(model.points.size(), none),
          ofEdge_(topology.edgeCount()), ofInner_(model.size()) {
        for (PatchId patch = 0; patch < model.size(); ++patch) {
            const Sampling& sampling = layoutOf(patch).sampling;
            for (const unsigned corner : {0, 3, 15, 12}) {
                std::uint32_t& number = ofPoint_[model.faces[patch].points[corner]];
                if (number == none)
                    number = count_++;
            }
            for (SideId side = 4 * patch; side < 4 * patch + 4; ++side) {
                if (!owns(side))
                    continue;
                ofEdge_[topology.edgeOf(side)] = count_;
                count_ += static_cast<std::uint32_t>(sampling.sides[side % 4].size() - 2);
            }
            ofInner_[patch] = count_;
            count_ +=
                static_cast<std::uint32_t>((sampling.grid[0].size() - 2) * (sampling.grid[1].size() - 2));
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

void fillVertices(Mesh& mesh, const Numbering& numbering, PatchId patch, const Pattern& pattern,
                  const PatternEvaluator<double>& samples) {
    const auto fill = [&](std::uint32_t point, std::uint32_t vertex, bool owned) {
        mesh.corners[mesh.firstCorner[patch] + point] = {vertex, samples.normals[point],
                                                         pattern.points[point]};
        if (owned)
            mesh.positions[vertex] = samples.positions[point];
    };
    for (unsigned side = 0; side < 4; ++side) {
        const std::uint32_t segments = pattern.sideStart(side + 1) - pattern.sideStart(side) - 1;
        const bool owned = numbering.owns(4 * patch + side);
        for (std::uint32_t k = 0; k <= segments; ++k) {
            fill(pattern.sideStart(side) + k, numbering.onSide(4 * patch + side, k, segments),
                 owned && k > 0 && k < segments);
        }
    }
    for (std::uint32_t point = pattern.innerStart(); point < pattern.points.size(); ++point) {
        fill(point, numbering.firstInner(patch) + point - pattern.innerStart(), true);
    }
}

/// Returns how many triangles the patch has.
std::size_t fillTriangles(Mesh& mesh, PatchId patch, const Pattern& pattern,
                          const std::vector<bool>& swapped) {
    const auto base = static_cast<std::uint32_t>(mesh.firstCorner[patch]);
    std::size_t next = mesh.firstTriangle[patch];
    for (std::size_t k = 0; k < pattern.cells.size(); ++k) {
        Cell cell = pattern.cells[k];
        if (!swapped.empty() && swapped[k])
            cell.swapDiagonal();
        for (unsigned second = 1; second < (cell.isQuad() ? 3U : 2U); ++second) {
            const Triangle triangle{base + cell.points[0], base + cell.points[second],
                                    base + cell.points[second + 1]};
            if (!isDegenerate(mesh.vertices(triangle)))
                mesh.triangles[next++] = triangle;
        }
    }
    return next - mesh.firstTriangle[patch];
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

} // namespace

Mesh assemble(const Model& model, const Topology& topology,
              const std::function<const Layout&(PatchId)>& layoutOf, Stage stage) {
    const Numbering numbering(model, topology, layoutOf);
    Mesh mesh;
    for (PatchId patch = 0; patch < model.size(); ++patch) {
        mesh.firstCorner.push_back(mesh.firstCorner.back() + pointCount(layoutOf(patch).sampling));
        mesh.firstTriangle.push_back(mesh.firstTriangle.back() + triangleCount(layoutOf(patch).sampling));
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
    parallelRanges(model.size(), 1, [&](std::size_t begin, std::size_t end) {
        PatternEvaluator<double> samples;
        for (auto patch = static_cast<PatchId>(begin); patch < end; ++patch) {
            stage.report(static_cast<double>(done++), static_cast<double>(model.size()));
            const Layout& layout = layoutOf(patch);
            const Pattern pattern(layout.sampling);
            samples.evaluate(model.patch(patch), Vec3(0), layout.sampling);
            fillVertices(mesh, numbering, patch, pattern, samples);
            counts[patch] = fillTriangles(mesh, patch, pattern, layout.swapped);
        }
    });
    closeGaps(mesh, counts);
    return mesh;
}

} // namespace loftsman
