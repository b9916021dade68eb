#include "core/region/region.hpp"

#include "core/base/parallel.hpp"

namespace loftsman {

std::uint32_t Region::addVertex(const Vec3& point) {
    vertices.push_back(point);
    return static_cast<std::uint32_t>(vertices.size() - 1);
}

std::uint32_t Region::addEdge(std::shared_ptr<const Path> path, double from, double to) {
    const std::array ends{addVertex(path->at(from).point), addVertex(path->at(to).point)};
    edges.push_back({std::move(path), from, to, ends});
    return static_cast<std::uint32_t>(edges.size() - 1);
}

std::uint32_t Region::cutEdge(std::uint32_t edge, double t) {
    RegionEdge rest = edges[edge];
    edges[edge].to = rest.from = t;
    edges[edge].vertices[1] = rest.vertices[0] = addVertex(rest.path->at(t).point);
    edges.push_back(std::move(rest));
    return static_cast<std::uint32_t>(edges.size() - 1);
}

void cutEdges(Region& region, const std::vector<std::vector<double>>& cuts) {
    std::vector<std::vector<std::uint32_t>> pieces(region.edges.size());
    for (std::uint32_t edge = 0; edge < pieces.size(); ++edge) {
        pieces[edge] = {edge};
        for (const double t : cuts[edge])
            pieces[edge].push_back(region.cutEdge(pieces[edge].back(), t));
    }
    for (RegionFace& face : region.faces) {
        if (std::all_of(face.trims.begin(), face.trims.end(),
                        [&](const Trim& trim) { return cuts[trim.edge].empty(); }))
            continue;
        std::vector<Trim> trims;
        for (const Trim& trim : face.trims) {
            const std::vector<std::uint32_t>& own = pieces[trim.edge];
            for (std::size_t k = 0; k < own.size(); ++k)
                trims.push_back({own[trim.reversed ? own.size() - 1 - k : k], trim.reversed, trim.place});
        }
        face.trims = std::move(trims);
    }
}

void joinInOrder(Region& region, std::span<const Trim> loop) {
    for (std::size_t k = 0; k < loop.size(); ++k) {
        const Trim& next = loop[(k + 1) % loop.size()];
        region.edges[loop[k].edge].vertices[loop[k].end(true)] =
            region.edges[next.edge].vertices[next.end(false)];
    }
}

void dropUnusedEdges(Region& region) {
    std::vector<std::uint32_t> numbers(region.edges.size(), none);
    std::vector<RegionEdge> used;
    for (RegionFace& face : region.faces) {
        for (Trim& trim : face.trims) {
            if (numbers[trim.edge] == none) {
                numbers[trim.edge] = static_cast<std::uint32_t>(used.size());
                used.push_back(region.edges[trim.edge]);
            }
            trim.edge = numbers[trim.edge];
        }
    }
    region.edges = std::move(used);
}

Box edgeBounds(const Region& region) {
    std::vector<Box> boxes(region.edges.size());
    parallelFor(boxes.size(), 32, [&](std::size_t id) {
        const RegionEdge& edge = region.edges[id];
        for (int k = 0; k <= 8; ++k)
            boxes[id].add(edge.path->at(between(edge.from, edge.to, k / 8.0)).point);
    });
    Box box;
    for (const Box& each : boxes)
        box.add(each);
    return box;
}

} // namespace loftsman
