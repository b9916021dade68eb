#include "core/edit/cage_sculpt.hpp"

#include "core/base/sorted.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/document/meshes.hpp"
#include "core/solve/mirror_map.hpp"

namespace loftsman {
namespace {

/// Where a vertex and its image are both asked to move, the one that goes farther has its way; of two that go
/// equally far, the one on the positive side.
Motion constrained(const Editor& editor, std::uint32_t cage, const Motion& wanted) {
    const Document& document = editor.document();
    const auto axis = static_cast<int>(document.settings.symmetry);
    const auto isPinned = [&](std::uint32_t v) {
        return v != none && containsSorted(document.pinned, document.cages[cage].firstPoint +
                                                                editor.cageSurface(cage).pointOfVertex(v));
    };
    Motion motion;
    for (auto [v, step] : wanted) {
        const std::uint32_t image = mirrorVertex(editor, cage, v);
        if (isPinned(v) || isPinned(image))
            continue;
        if (const auto rival = wanted.find(image); rival != wanted.end() && image != v) {
            const double lead = length(step) - length(rival->second);
            if (std::abs(lead) > 1e-9 * length(step) ? lead < 0 : document.cages[cage].vertices[v][axis] < 0)
                continue;
        }
        if (image == v)
            step[axis] = 0;
        motion[v] = step;
        if (image == none || image == v)
            continue;
        step[axis] *= -1;
        motion[image] = step;
    }
    return motion;
}

/// In version 3, no vertex goes through the plane of symmetry.
void moveWithinHalves(Editor& editor, std::uint32_t cage, Motion motion) {
    const Symmetry symmetry = editor.document().settings.symmetry;
    const auto axis = static_cast<int>(symmetry);
    for (auto& entry : motion) {
        const std::uint32_t v = entry.first;
        Vec3& step = entry.second;
        if (symmetry != Symmetry::Off && editor.version > 2 && mirrorVertex(editor, cage, v) != none)
            step[axis] *= shareBeforeMirror(editor.document().cages[cage].vertices[v][axis], step[axis]);
        if (const Vec3& from = editor.document().cages[cage].vertices[v]; editor.document().settings.stick)
            step =
                stuckToMeshes(editor.document(), from + step, mirrorVertex(editor, cage, v) != none) - from;
    }
    editor.moveCage(cage, motion);
}

/// The normal that points out of a closed cage.
Vec3 outwardAtVertex(Editor& editor, std::uint32_t cage, std::uint32_t v) {
    const HalfEdges& mesh = editor.cageSurface(cage).mesh();
    return (editor.inward()[editor.firstPatchOf(cage) + 4 * mesh.leaving[v]] ? -1.0 : 1.0) *
           normalAtVertex(editor.document().cages[cage], mesh, v);
}

Motion dabOnCage(Editor& editor, std::uint32_t index, const std::map<std::uint32_t, double>& weights,
                 const Dab& dab) {
    const Cage& cage = editor.document().cages[index];
    Vec4 middle(0);
    Vec3 up(0);
    for (const auto& [v, weight] : weights) {
        middle += weight * Vec4(cage.vertices[v], 1);
        up += weight * outwardAtVertex(editor, index, v);
    }
    up = unitOrZero(up);
    Motion motion;
    for (const auto& [v, weight] : weights) {
        Vec4 around(0);
        editor.cageSurface(index).mesh().forEdgesAt(v, [&, own = v](std::uint32_t, std::uint32_t other) {
            around += Vec4(cage.vertices[other] - cage.vertices[own], 1);
        });
        const Vec3 outward = outwardAtVertex(editor, index, v);
        const std::array steps{dab.offset, 0.1 * dab.radius * outward,
                               0.3 * dot(Vec3(around) / around.w, outward) * outward,
                               dot(Vec3(middle) / middle.w - cage.vertices[v], up) * up};
        motion[v] = dab.strength * weight * steps[static_cast<std::size_t>(dab.brush)];
    }
    return motion;
}

} // namespace

Vec3 stuckToMeshes(const Document& document, Vec3 point, bool mirrored) {
    if (!mirrored || document.meshes.empty())
        return nearestOnMeshes(document.meshes, point).point;
    const auto axis = static_cast<int>(document.settings.symmetry);
    const double side = std::abs(point[axis]) <= 1e-9 * length(point) ? 0 : std::copysign(1, point[axis]);
    point[axis] *= side;
    point = nearestOnMeshes(document.meshes, point).point;
    point[axis] = side * std::abs(point[axis]);
    return point;
}

std::map<std::uint32_t, double> cageWeights(const Editor& editor, const CagePick& pick) {
    const HalfEdges& mesh = editor.cageSurface(pick.cage).mesh();
    const std::vector<Vec3>& points = editor.document().cages[pick.cage].vertices;
    const double radius = editor.document().settings.softRadius;
    std::map<std::uint32_t, double> weights;
    // Each vertex that has been reached, and the selected one that it is nearest to.
    std::vector<std::array<std::uint32_t, 2>> reached;
    for (const std::uint32_t v : verticesOf(mesh, pick.parts)) {
        weights[v] = 1;
        reached.push_back({v, v});
    }
    for (std::size_t k = 0; k < reached.size() && radius > 0; ++k) {
        const std::uint32_t centre = reached[k][1];
        mesh.forEdgesAt(reached[k][0], [&](std::uint32_t, std::uint32_t other) {
            const double weight = falloff(distance(points[other], points[centre]), radius);
            if (weight > 0 && weight > weights[other]) {
                weights[other] = weight;
                reached.push_back({other, centre});
            }
        });
    }
    return weights;
}

void moveCageParts(Editor& editor, const std::function<Vec3(const Vec3&, const Vec3&)>& offsetOf) {
    for (const CagePick& pick : cagePicksOf(editor, editor.selection)) {
        const Cage& cage = editor.document().cages[pick.cage];
        Motion wanted;
        for (const auto& [v, weight] : cageWeights(editor, pick))
            wanted[v] = weight * offsetOf(cage.vertices[v], outwardAtVertex(editor, pick.cage, v));
        moveCageVertices(editor, pick.cage, wanted);
    }
}

void moveCageVertices(Editor& editor, std::uint32_t cage, const Motion& wanted) {
    const Motion motion = constrained(editor, cage, wanted);
    if (motion.empty())
        throw Error("the selected vertices are pinned");
    moveWithinHalves(editor, cage, motion);
}

void pullCage(Editor& editor, PatchId patch, Vec2 uv, const Vec3& offset) {
    const std::uint32_t index = editor.cageOf(patch);
    const CageSurface& surface = editor.cageSurface(index);
    const PatchId own = patch - editor.firstPatchOf(index);
    CageParts near;
    for (const std::uint32_t block : surface.blocksAround({surface.mesh().vertex[own / 4]}))
        near.faces.push_back(surface.mesh().face[block]);
    // The surface is linear in the vertices, so a small step of each gives its weight; three are tried at
    // once.
    std::vector<Vec3> vertices = editor.document().cages[index].vertices;
    const Vec3 before = position(surface.patchOf(vertices, own), uv);
    const double step =
        1e-4 * boxAround(editor.model().patch(patch)).diagonal() + 1e-9 * length(before) + 1e-100;
    const std::vector<std::uint32_t> candidates = verticesOf(surface.mesh(), near);
    std::map<std::uint32_t, double> weights;
    for (std::size_t first = 0; first < candidates.size(); first += 3) {
        const auto count = static_cast<int>(std::min<std::size_t>(3, candidates.size() - first));
        for (int k = 0; k < count; ++k)
            vertices[candidates[first + k]][k] += step;
        const Vec3 change = (position(surface.patchOf(vertices, own), uv) - before) / step;
        for (int k = 0; k < count; ++k) {
            vertices[candidates[first + k]] = editor.document().cages[index].vertices[candidates[first + k]];
            if (std::abs(change[k]) > 1e-4)
                weights[candidates[first + k]] = change[k];
        }
    }
    Motion wanted;
    for (const auto& [v, weight] : weights)
        wanted[v] = Vec3(weight);
    Motion motion = constrained(editor, index, wanted);
    for (const auto& [v, way] : motion)
        vertices[v] += step * way;
    const Vec3 gain = (position(surface.patchOf(vertices, own), uv) - before) / step;
    // Beside a pin or the plane of symmetry, staying under the cursor would throw the vertices far away.
    for (auto& [v, way] : motion)
        way *= offset / glm::max(gain, 0.02);
    moveWithinHalves(editor, index, motion);
}

void brushCages(Editor& editor, const Dab& dab) {
    if (editor.document().cages.empty())
        return;
    // A vertex follows as the nearest point of the blocks at its corners would.
    std::map<std::uint32_t, std::map<std::uint32_t, double>> weights;
    for (const auto& [point, weight] : weightsAround(editor.shape(), std::span(&dab.centre, 1), dab.radius)) {
        const PatchId id = editor.topology().slotsOf(point).front() / 16;
        const std::uint32_t cage = editor.cageOf(id);
        if (cage == none)
            continue;
        const PatchId own = id - editor.firstPatchOf(cage);
        double& most = weights[cage][editor.cageSurface(cage).mesh().vertex[own / 4]];
        most = std::max(most, own % 4 == 0 ? weight : 0.6 * weight);
    }
    for (const auto& [cage, own] : weights)
        moveWithinHalves(editor, cage, constrained(editor, cage, dabOnCage(editor, cage, own, dab)));
}

} // namespace loftsman
