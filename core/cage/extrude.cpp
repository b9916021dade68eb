// The edits that add a band of faces.
#include "core/base/disjoint_sets.hpp"
#include "core/base/sorted.hpp"
#include "core/cage/cage_edits.hpp"
#include "core/cage/mend.hpp"

#include <functional>
#include <map>

namespace loftsman {
namespace {

/// The step that gets one unit away along each of some unit directions, or as nearly as their mean allows.
Vec3 evenStep(const std::vector<Vec3>& directions) {
    Vec3 sum(0);
    for (const Vec3& each : directions)
        sum += each;
    const Vec3 mean = sum / static_cast<double>(directions.size());
    return mean / std::max(dot(mean, mean), 0.2);
}

bool isInner(const HalfEdges& mesh, const std::vector<std::uint32_t>& faces, std::uint32_t h) {
    return mesh.twin[h] != none && containsSorted(faces, mesh.face[mesh.twin[h]]);
}

/// `stepOf(corners, onBorder)` moves the vertex of some corners of the faces.
Lift liftOf(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
            const std::function<Vec3(const std::vector<std::uint32_t>&, bool)>& stepOf) {
    DisjointSets sets(mesh.size());
    std::vector<std::uint32_t> corners;
    for (const std::uint32_t f : faces) {
        for (std::uint32_t h = mesh.first[f]; h < mesh.first[f + 1]; ++h) {
            corners.push_back(h);
            if (isInner(mesh, faces, h))
                sets.unite(h, mesh.next(mesh.twin[h]));
        }
    }
    std::map<std::uint32_t, std::vector<std::uint32_t>> fans;
    for (const std::uint32_t h : corners)
        fans[sets.find(h)].push_back(h);
    Lift lift;
    for (const auto& [first, fan] : fans) {
        const bool onBorder =
            !std::ranges::all_of(fan, [&](std::uint32_t h) { return isInner(mesh, faces, h); });
        lift.push_back({fan, cage.vertices[mesh.vertex[first]] + stepOf(fan, onBorder), onBorder});
    }
    return lift;
}

EditedCage liftFaces(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
                     const Lift& lift) {
    EditedCage result(cage);
    const auto lifted = [&](std::uint32_t h) -> std::uint32_t& {
        return result.cage.faces[mesh.face[h]][h - mesh.first[mesh.face[h]]];
    };
    for (const auto& [corners, point, onBorder] : lift) {
        const std::uint32_t vertex = onBorder ? result.addVertex(point) : mesh.vertex[corners[0]];
        result.cage.vertices[vertex] = point;
        for (const std::uint32_t h : corners)
            lifted(h) = vertex;
    }
    for (const std::uint32_t f : faces) {
        for (std::uint32_t h = mesh.first[f]; h < mesh.first[f + 1]; ++h) {
            const auto [low, high] = std::minmax({lifted(h), lifted(mesh.next(h))});
            if (!isInner(mesh, faces, h))
                result.addFace({mesh.vertex[h], mesh.target(h), lifted(mesh.next(h)), lifted(h)}, f);
            else if (mesh.sharpness[mesh.edge[h]] > 0)
                result.cage.creases.push_back({{low, high}, mesh.sharpness[mesh.edge[h]]});
        }
    }
    dropUnused(result.cage, false);
    result.selected.faces = faces;
    return result;
}

} // namespace

Lift extrusionOf(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
                 double distance) {
    return liftOf(cage, mesh, faces, [&](const std::vector<std::uint32_t>& fan, bool) {
        std::vector<Vec3> normals;
        normals.reserve(fan.size());
        for (const std::uint32_t h : fan)
            normals.push_back(unitOrZero(areaOfFace(cage, mesh.face[h])));
        return distance * evenStep(normals);
    });
}

Lift insetOf(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces, double share) {
    return liftOf(cage, mesh, faces, [&](const std::vector<std::uint32_t>& fan, bool onBorder) {
        Vec3 sum(0);
        for (const std::uint32_t h : fan)
            sum += centreOfFace(cage, mesh.face[h]) - cage.vertices[mesh.vertex[h]];
        return onBorder ? share * sum / static_cast<double>(fan.size()) : Vec3(0);
    });
}

EditedCage extrudeFaces(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
                        double distance) {
    return liftFaces(cage, mesh, faces, extrusionOf(cage, mesh, faces, distance));
}

EditedCage insetFaces(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& faces,
                      double share) {
    return liftFaces(cage, mesh, faces, insetOf(cage, mesh, faces, share));
}

EditedCage extrudeEdges(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges,
                        double distance) {
    std::map<std::uint32_t, std::vector<Vec3>> outwards;
    for (const std::uint32_t id : edges) {
        const std::uint32_t h = mesh.along[id];
        const Vec3& from = cage.vertices[mesh.vertex[h]];
        if (mesh.twin[h] != none)
            throw Error("only open edges can be extruded, and the one at " + placeText(from) +
                        " has two faces");
        for (const std::uint32_t v : {mesh.vertex[h], mesh.target(h)})
            outwards[v].push_back(
                unitOrZero(cross(cage.vertices[mesh.target(h)] - from, areaOfFace(cage, mesh.face[h]))));
    }
    EditedCage result(cage);
    std::map<std::uint32_t, std::uint32_t> moved;
    for (const auto& [v, directions] : outwards)
        moved[v] = result.addVertex(cage.vertices[v] + distance * evenStep(directions));
    for (const std::uint32_t id : edges) {
        const std::uint32_t a = mesh.vertex[mesh.along[id]];
        const std::uint32_t b = mesh.target(mesh.along[id]);
        result.addFace({b, a, moved[a], moved[b]}, mesh.face[mesh.along[id]]);
        result.selectedEdges.push_back({moved[a], moved[b]});
    }
    return result;
}

} // namespace loftsman
