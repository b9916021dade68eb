#include "core/mesh/mesh.hpp"

#include "core/base/buckets.hpp"
#include "core/base/error.hpp"
#include "core/base/parallel.hpp"

#include <fmt/core.h>

#include <atomic>

namespace loftsman {

bool isClosed(const Mesh& mesh) {
    const auto vertexAt = [&](std::uint32_t use, unsigned ahead) {
        return mesh.corners[mesh.triangles[use / 3][(use + ahead) % 3]].vertex;
    };
    const Buckets uses(mesh.positions.size(), 3 * mesh.triangles.size(),
                       [&](std::uint32_t use) { return vertexAt(use, 0); });
    std::atomic<bool> closed = !mesh.triangles.empty();
    parallelRanges(uses.size(), 4096, [&](std::size_t begin, std::size_t end) {
        std::vector<std::uint32_t> leaving;
        std::vector<std::uint32_t> arriving;
        for (std::size_t vertex = begin; vertex < end && closed; ++vertex) {
            leaving.clear();
            arriving.clear();
            for (const std::uint32_t use : uses[vertex]) {
                leaving.push_back(vertexAt(use, 1));
                arriving.push_back(vertexAt(use, 2));
            }
            std::sort(leaving.begin(), leaving.end());
            std::sort(arriving.begin(), arriving.end());
            if (leaving != arriving || std::adjacent_find(leaving.begin(), leaving.end()) != leaving.end())
                closed = false;
        }
    });
    return closed;
}

void turnOver(Mesh& mesh, const std::vector<bool>& flip) {
    for (std::size_t patch = 0; patch < flip.size(); ++patch) {
        if (!flip[patch])
            continue;
        for (std::size_t k = mesh.firstTriangle[patch]; k < mesh.firstTriangle[patch + 1]; ++k)
            std::swap(mesh.triangles[k][1], mesh.triangles[k][2]);
        for (std::size_t k = mesh.firstCorner[patch]; k < mesh.firstCorner[patch + 1]; ++k)
            mesh.corners[k].normal *= -1.0F;
    }
}

void requireAffordable(double triangles, std::size_t limit) {
    if (triangles <= static_cast<double>(limit))
        return;
    throw Error(fmt::format("this needs about {:.0f} triangles, and the limit is {}: ask for a coarser mesh",
                            triangles, limit));
}

} // namespace loftsman
