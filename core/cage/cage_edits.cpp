#include "core/cage/cage_edits.hpp"

#include "core/base/sorted.hpp"
#include "core/cage/mend.hpp"

#include <fmt/core.h>

#include <functional>
#include <map>
#include <numeric>
#include <set>

namespace loftsman {
namespace {

CageCrease creaseOf(std::uint32_t a, std::uint32_t b, double sharpness) {
    return {{std::min(a, b), std::max(a, b)}, sharpness};
}

/// The open half edges round each hole for which `wanted` holds at any of them.
std::vector<std::vector<std::uint32_t>> holesOf(const HalfEdges& mesh,
                                                const std::function<bool(std::uint32_t)>& wanted) {
    std::vector<std::vector<std::uint32_t>> holes;
    std::vector<bool> seen(mesh.size());
    for (std::uint32_t start = 0; start < mesh.size(); ++start) {
        if (mesh.twin[start] != none || seen[start] || !wanted(start))
            continue;
        holes.emplace_back();
        for (std::uint32_t h = start; !seen[h]; h = mesh.nextOpen(h)) {
            seen[h] = true;
            holes.back().push_back(h);
        }
    }
    return holes;
}

/// Cuts a polygon between two of its vertices.
void splitFace(EditedCage& edited, std::uint32_t f, std::uint32_t a, std::uint32_t b) {
    std::vector<std::uint32_t> face = edited.cage.faces[f];
    std::ranges::rotate(face, std::ranges::find(face, a));
    const auto middle = std::ranges::find(face, b);
    std::vector<std::uint32_t> rest(middle, face.end());
    rest.push_back(a);
    edited.cage.faces[f].assign(face.begin(), middle + 1);
    edited.addFace(std::move(rest), edited.origins[f]);
    edited.selectedEdges.push_back({a, b});
}

} // namespace

EditedCage::EditedCage(const Cage& old) : cage(old), origins(old.faces.size()) {
    std::iota(origins.begin(), origins.end(), 0U);
}

std::uint32_t EditedCage::addVertex(const Vec3& point) {
    cage.vertices.push_back(point);
    return static_cast<std::uint32_t>(cage.vertices.size() - 1);
}

void EditedCage::addFace(std::vector<std::uint32_t> face, std::uint32_t origin) {
    cage.faces.push_back(std::move(face));
    origins.push_back(origin);
}

void EditedCage::removeFaces(const std::vector<std::uint32_t>& faces) {
    std::uint32_t kept = 0;
    for (std::uint32_t f = 0; f < origins.size(); ++f) {
        if (containsSorted(faces, f))
            continue;
        std::swap(cage.faces[kept], cage.faces[f]);
        origins[kept++] = origins[f];
    }
    cage.faces.resize(kept);
    origins.resize(kept);
}

EditedCage cutLoops(const Cage& cage, const HalfEdges& mesh,
                    std::span<const std::pair<EdgeRing, double>> rings) {
    EditedCage result(cage);
    std::map<std::uint32_t, std::uint32_t> onEdge;
    std::vector<std::array<std::uint32_t, 3>> splits;
    std::set<std::uint32_t> crossed;
    for (const auto& [ring, share] : rings) {
        const auto first = static_cast<std::uint32_t>(result.cage.vertices.size());
        for (const auto& [a, b] : ring.rungs) {
            const std::uint32_t id = mesh.edgeBetween(a, b);
            const std::uint32_t middle = onEdge[id] =
                result.addVertex(between(cage.vertices[a], cage.vertices[b], share));
            if (mesh.sharpness[id] > 0 && mesh.twin[mesh.along[id]] != none)
                result.cage.creases.insert(
                    result.cage.creases.end(),
                    {creaseOf(a, middle, mesh.sharpness[id]), creaseOf(b, middle, mesh.sharpness[id])});
        }
        for (std::uint32_t k = 0; k < ring.faces.size(); ++k) {
            if (crossed.insert(ring.faces[k]).second)
                splits.push_back({ring.faces[k], first + k,
                                  first + (k + 1) % static_cast<std::uint32_t>(ring.rungs.size())});
        }
    }
    for (std::uint32_t f = 0; f < mesh.faceCount(); ++f) {
        result.cage.faces[f].clear();
        for (std::uint32_t h = mesh.first[f]; h < mesh.first[f + 1]; ++h) {
            result.cage.faces[f].push_back(mesh.vertex[h]);
            if (const auto found = onEdge.find(mesh.edge[h]); found != onEdge.end())
                result.cage.faces[f].push_back(found->second);
        }
    }
    if (splits.empty())
        throw Error("a loop runs across quads, and there is none beside this edge");
    for (const auto& [f, a, b] : splits)
        splitFace(result, f, a, b);
    dropUnused(result.cage, false);
    return result;
}

EditedCage bridgeParts(const Cage& cage, const HalfEdges& mesh, const CageParts& parts) {
    EditedCage result(cage);
    result.removeFaces(parts.faces);
    dropUnused(result.cage, false);
    const HalfEdges open(result.cage);
    const auto holes = holesOf(open, [&](std::uint32_t h) {
        const std::uint32_t id = mesh.edgeBetween(open.vertex[h], open.target(h));
        return parts.faces.empty() ? containsSorted(parts.edges, id) : mesh.twin[mesh.along[id]] != none;
    });
    if (holes.size() != 2)
        throw Error("select two faces, or two groups of faces, that do not touch; or an open edge on each of "
                    "two holes");
    const std::size_t count = holes[0].size();
    if (holes[1].size() != count)
        throw Error(fmt::format("the two ends have {} and {} edges, and need the same number", count,
                                holes[1].size()));
    const auto near = [&](std::size_t k) { return open.vertex[holes[0][k % count]]; };
    const auto far = [&](std::size_t k, std::size_t turn) {
        return open.vertex[holes[1][(turn + 2 * count - k) % count]];
    };
    std::pair best(infinity, std::size_t{0});
    for (std::size_t turn = 0; turn < count; ++turn) {
        double sum = 0;
        for (std::size_t k = 0; k < count; ++k)
            sum += lengthSquared(cage.vertices[near(k)] - cage.vertices[far(k, turn)]);
        best = std::min(best, {sum, turn});
    }
    for (std::size_t k = 0; k < count; ++k) {
        result.selected.faces.push_back(static_cast<std::uint32_t>(result.origins.size()));
        result.addFace({near(k + 1), near(k), far(k, best.second), far(k + 1, best.second)},
                       result.origins[open.face[holes[0][k]]]);
    }
    dropUnused(result.cage, true);
    return result;
}

EditedCage fillHoles(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges) {
    EditedCage result(cage);
    for (const auto& hole : holesOf(
             mesh, [&](std::uint32_t h) { return edges.empty() || containsSorted(edges, mesh.edge[h]); })) {
        std::vector<std::uint32_t> face;
        for (auto h = hole.rbegin(); h != hole.rend(); ++h)
            face.push_back(mesh.vertex[*h]);
        result.selected.faces.push_back(static_cast<std::uint32_t>(result.origins.size()));
        result.addFace(std::move(face), mesh.face[hole[0]]);
    }
    if (result.selected.faces.empty())
        throw Error(edges.empty() ? "the cage has no hole" : "none of the selected edges is open");
    return result;
}

EditedCage weldVertices(const Cage& cage, std::span<const std::vector<std::uint32_t>> groups) {
    EditedCage result(cage);
    std::vector<std::uint32_t> becomes(cage.vertices.size());
    std::iota(becomes.begin(), becomes.end(), 0U);
    for (const std::vector<std::uint32_t>& group : groups) {
        Vec3 sum(0);
        for (const std::uint32_t v : group) {
            sum += cage.vertices[v];
            becomes[v] = group[0];
        }
        result.cage.vertices[group[0]] = sum / static_cast<double>(group.size());
    }
    std::vector<std::uint32_t> collapsed;
    std::vector<bool> used(cage.vertices.size());
    for (std::uint32_t f = 0; f < cage.faces.size(); ++f) {
        std::vector<std::uint32_t>& face = result.cage.faces[f];
        for (std::uint32_t& v : face)
            v = becomes[v];
        face.erase(std::unique(face.begin(), face.end()), face.end());
        face.resize(face.size() - (face.front() == face.back() ? 1 : 0));
        if (face.size() < 3)
            collapsed.push_back(f);
        for (const std::uint32_t v : face)
            used[v] = used[v] || face.size() >= 3;
    }
    for (CageCrease& crease : result.cage.creases)
        crease = creaseOf(becomes[crease.ends[0]], becomes[crease.ends[1]], crease.sharpness);
    result.removeFaces(collapsed);
    if (result.origins.empty())
        throw Error("no face would be left");
    dropUnused(result.cage, true);
    for (const std::vector<std::uint32_t>& group : groups) {
        if (used[group[0]])
            result.selected.vertices.push_back(
                static_cast<std::uint32_t>(std::count(used.begin(), used.begin() + group[0], true)));
    }
    return result;
}

EditedCage deleteParts(const Cage& cage, const HalfEdges& mesh, const CageParts& parts) {
    std::vector<std::uint32_t> faces = parts.faces;
    for (std::uint32_t h = 0; h < mesh.size(); ++h) {
        if (containsSorted(parts.vertices, mesh.vertex[h]) || containsSorted(parts.edges, mesh.edge[h]))
            faces.push_back(mesh.face[h]);
    }
    EditedCage result(cage);
    result.removeFaces(sortedUnique(std::move(faces)));
    mendCage(result.cage);
    dropUnused(result.cage, true);
    return result;
}

EditedCage creaseEdges(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges,
                       double sharpness) {
    EditedCage result(cage);
    std::erase_if(result.cage.creases, [&](const CageCrease& crease) {
        return containsSorted(edges, mesh.edgeBetween(crease.ends[0], crease.ends[1]));
    });
    for (const std::uint32_t id : edges) {
        const CageCrease crease = creaseOf(mesh.vertex[mesh.along[id]], mesh.target(mesh.along[id]),
                                           std::min(sharpness, fullSharpness));
        result.selectedEdges.push_back(crease.ends);
        if (sharpness > 0)
            result.cage.creases.push_back(crease);
    }
    return result;
}

EditedCage subdivideCage(const Cage& cage, const CageSurface& surface) {
    const HalfEdges fine = surface.mesh().refined();
    EditedCage result(Cage{surface.refinedVertices(cage.vertices)});
    for (std::uint32_t f = 0; f < fine.faceCount(); ++f)
        result.addFace({fine.vertex.begin() + fine.first[f], fine.vertex.begin() + fine.first[f + 1]},
                       surface.mesh().face[f]);
    for (const std::uint32_t h : fine.along) {
        if (fine.sharpness[fine.edge[h]] > 0 && fine.twin[h] != none)
            result.cage.creases.push_back(
                creaseOf(fine.vertex[h], fine.target(h), fine.sharpness[fine.edge[h]]));
    }
    return result;
}

} // namespace loftsman
