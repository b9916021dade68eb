#include "core/cage/half_edges.hpp"

#include "core/base/limits.hpp"
#include "core/base/sorted.hpp"

#include <fmt/core.h>

#include <set>
#include <unordered_map>

namespace loftsman {

HalfEdges::HalfEdges(const Cage& cage) {
    for (std::uint32_t f = 0; f < cage.faces.size(); ++f) {
        const std::vector<std::uint32_t>& own = cage.faces[f];
        if (own.size() < 3 || own.size() > limits::cageValence)
            throw CageFault(f, fmt::format("a face of a cage has from 3 to {} corners, not {}",
                                           limits::cageValence, own.size()));
        if (std::ranges::max(own) >= cage.vertices.size())
            throw CageFault(f, "a face names a vertex that is not there");
        if (sortedUnique(own).size() < own.size())
            throw CageFault(f, "a face would pass twice through one vertex, near " +
                                   placeText(centreOfFace(cage, f)));
        vertex.insert(vertex.end(), own.begin(), own.end());
        face.resize(vertex.size(), f);
        first.push_back(size());
        if (size() > limits::cageCorners)
            throw CageFault(f,
                            fmt::format("the cage would be beyond the limit of {} quads, or as many corners",
                                        limits::cageCorners / 4));
    }
    const auto fault = [&](std::uint32_t h, const std::string& cause) {
        return CageFault(face[h], cause + " at " + placeText(cage.vertices[vertex[h]]));
    };
    twin.assign(size(), none);
    std::unordered_map<std::uint64_t, std::uint32_t> byEnds(size());
    const auto key = [](std::uint64_t from, std::uint64_t to) { return from << 32U | to; };
    for (std::uint32_t h = 0; h < size(); ++h) {
        if (!byEnds.try_emplace(key(vertex[h], target(h)), h).second)
            throw fault(h, "more than two faces, or two that face opposite ways, would share the edge");
        const auto other = byEnds.find(key(target(h), vertex[h]));
        edge.push_back(other == byEnds.end() ? edgeCount() : edge[other->second]);
        if (other == byEnds.end())
            along.push_back(h);
        else
            twin[twin[h] = other->second] = h;
    }
    findLeaving(cage.vertices.size());
    std::vector<std::uint32_t> corners(vertexCount());
    for (const std::uint32_t v : vertex)
        ++corners[v];
    for (std::uint32_t v = 0; v < vertexCount(); ++v) {
        if (corners[v] > limits::cageValence)
            throw fault(leaving[v], fmt::format("more than the limit of {} faces meet", limits::cageValence));
        forCornersAt(v, [&](std::uint32_t) { --corners[v]; });
        if (corners[v] > 0)
            throw fault(leaving[v], "faces would touch only in the vertex");
    }
    sharpness.assign(edgeCount(), 0);
    for (const CageCrease& crease : cage.creases) {
        const std::uint32_t id =
            crease.ends[0] < vertexCount() ? edgeBetween(crease.ends[0], crease.ends[1]) : none;
        if (id == none || !(crease.sharpness >= 0 && crease.sharpness <= fullSharpness))
            throw CageFault(0, "a crease is on no edge, or its sharpness is not from 0 to 10");
        sharpness[id] = static_cast<float>(crease.sharpness);
    }
    for (std::uint32_t id = 0; id < edgeCount(); ++id)
        sharpness[id] = twin[along[id]] == none ? static_cast<float>(fullSharpness) : sharpness[id];
}

void HalfEdges::findLeaving(std::size_t vertices) {
    leaving.assign(vertices, none);
    for (std::uint32_t h = 0; h < size(); ++h) {
        if (leaving[vertex[h]] == none || twin[h] == none)
            leaving[vertex[h]] = h;
    }
}

// After Dupuy and Vanhoey, "A Halfedge Refinement Rule for Parallel Catmull-Clark Subdivision", 2021.
HalfEdges HalfEdges::refined() const {
    HalfEdges fine;
    const std::uint32_t edgePoints = vertexCount() + faceCount();
    const auto halfOf = [&](std::uint32_t h, bool second) {
        return 2 * edge[h] + ((along[edge[h]] == h) == second ? 1 : 0);
    };
    for (std::uint32_t h = 0; h < size(); ++h) {
        const std::uint32_t back = previous(h);
        fine.vertex.insert(fine.vertex.end(), {vertex[h], edgePoints + edge[h], vertexCount() + face[h],
                                               edgePoints + edge[back]});
        fine.twin.insert(fine.twin.end(), {twin[h] == none ? none : 4 * next(twin[h]) + 3, 4 * next(h) + 2,
                                           4 * back + 1, twin[back] == none ? none : 4 * twin[back]});
        fine.edge.insert(fine.edge.end(),
                         {halfOf(h, false), 2 * edgeCount() + h, 2 * edgeCount() + back, halfOf(back, true)});
        fine.face.resize(fine.size(), h);
        fine.first.push_back(fine.size());
    }
    fine.findLeaving(edgePoints + edgeCount());
    fine.along.resize(2 * edgeCount() + size());
    for (std::uint32_t h = fine.size(); h-- > 0;)
        fine.along[fine.edge[h]] = h;
    fine.sharpness.resize(fine.along.size());
    for (std::uint32_t id = 0; id < 2 * edgeCount(); ++id)
        fine.sharpness[id] =
            sharpness[id / 2] >= fullSharpness ? sharpness[id / 2] : std::max(0.0F, sharpness[id / 2] - 1);
    return fine;
}

std::uint32_t HalfEdges::edgeBetween(std::uint32_t a, std::uint32_t b) const {
    std::uint32_t found = none;
    forEdgesAt(a, [&](std::uint32_t id, std::uint32_t other) { found = other == b ? id : found; });
    return found;
}

Vec3 areaOfFace(const Cage& cage, std::uint32_t face) {
    const std::vector<std::uint32_t>& own = cage.faces[face];
    Vec3 sum(0);
    for (std::size_t k = 2; k < own.size(); ++k)
        sum += cross(cage.vertices[own[k - 1]] - cage.vertices[own[0]],
                     cage.vertices[own[k]] - cage.vertices[own[0]]);
    return sum;
}

Vec3 centreOfFace(const Cage& cage, std::uint32_t face) {
    Vec3 sum(0);
    for (const std::uint32_t v : cage.faces[face])
        sum += cage.vertices[v];
    return sum / static_cast<double>(cage.faces[face].size());
}

Vec3 normalAtVertex(const Cage& cage, const HalfEdges& mesh, std::uint32_t vertex) {
    Vec3 sum(0);
    mesh.forCornersAt(vertex, [&](std::uint32_t h) { sum += unitOrZero(areaOfFace(cage, mesh.face[h])); });
    return unitOrZero(sum);
}

std::vector<std::uint32_t> verticesOf(const HalfEdges& mesh, const CageParts& parts) {
    std::vector<std::uint32_t> all = parts.vertices;
    for (const std::uint32_t id : parts.edges)
        all.insert(all.end(), {mesh.vertex[mesh.along[id]], mesh.target(mesh.along[id])});
    for (const std::uint32_t f : parts.faces)
        all.insert(all.end(), mesh.vertex.begin() + mesh.first[f], mesh.vertex.begin() + mesh.first[f + 1]);
    return sortedUnique(std::move(all));
}

std::vector<std::uint32_t> loopThrough(const HalfEdges& mesh, std::uint32_t edge) {
    std::set<std::uint32_t> edges{edge};
    const std::uint32_t start = mesh.along[edge];
    const auto onwards = [&](std::uint32_t h) {
        if (mesh.twin[start] == none)
            return mesh.nextOpen(h);
        unsigned corners = 0;
        mesh.forCornersAt(mesh.target(h), [&](std::uint32_t) { ++corners; });
        return corners == 4 && mesh.twin[mesh.leaving[mesh.target(h)]] != none
                   ? mesh.next(mesh.twin[mesh.next(h)])
                   : none;
    };
    for (std::uint32_t h : {start, mesh.twin[start]}) {
        while (h != none && (h = onwards(h)) != none && edges.insert(mesh.edge[h]).second) {
        }
    }
    return {edges.begin(), edges.end()};
}

EdgeRing ringThrough(const HalfEdges& mesh, std::uint32_t edge) {
    const std::uint32_t start = mesh.along[edge];
    EdgeRing ring{{{mesh.vertex[start], mesh.target(start)}}};
    std::set<std::uint32_t> seen;
    for (const bool back : {false, true}) {
        std::ranges::reverse(ring.rungs);
        std::ranges::reverse(ring.faces);
        for (std::uint32_t h = back ? mesh.twin[start] : start;
             h != none && !ring.closed && mesh.sidesAt(h) == 4 && seen.insert(mesh.face[h]).second;) {
            const std::uint32_t opposite = mesh.next(mesh.next(h));
            ring.faces.push_back(mesh.face[h]);
            ring.closed = mesh.edge[opposite] == edge;
            if (!ring.closed)
                ring.rungs.push_back(back ? std::array{mesh.vertex[opposite], mesh.target(opposite)}
                                          : std::array{mesh.target(opposite), mesh.vertex[opposite]});
            h = mesh.twin[opposite];
        }
        if (ring.closed)
            break;
    }
    return ring;
}

} // namespace loftsman
