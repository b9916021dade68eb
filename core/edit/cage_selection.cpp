#include "core/edit/cage_selection.hpp"

#include "core/base/sorted.hpp"
#include "core/cage/cage_surface.hpp"

#include <map>

namespace loftsman {
namespace {

CageParts inOrder(const CageParts& parts) {
    return {sortedUnique(parts.vertices), sortedUnique(parts.edges), sortedUnique(parts.faces)};
}

PatchId patchWithPoint(const Editor& editor, PointId point) {
    return editor.topology().slotsOf(point).front() / 16;
}

} // namespace

std::vector<CagePick> cagePicksOf(const Editor& editor, const Selection& selection) {
    std::map<std::uint32_t, CageParts> found;
    const auto visit = [&](PatchId id, const auto& add) {
        if (const std::uint32_t cage = editor.cageOf(id); cage != none)
            add(found[cage], editor.cageSurface(cage).mesh(), id - editor.firstPatchOf(cage));
    };
    for (const PointId point : selection.points) {
        visit(patchWithPoint(editor, point), [](CageParts& parts, const HalfEdges& mesh, PatchId own) {
            parts.vertices.push_back(mesh.vertex[own / 4]);
        });
    }
    for (const SideId side : selection.sides) {
        visit(patchOfSide(side), [&](CageParts& parts, const HalfEdges& mesh, PatchId own) {
            const bool behind = own % 4 == 3 || (own % 4 == 0 && side % 2 == 1);
            parts.edges.push_back(mesh.edge[behind ? mesh.previous(own / 4) : own / 4]);
        });
    }
    for (const PatchId id : selection.patches)
        visit(id, [](CageParts& parts, const HalfEdges& mesh, PatchId own) {
            parts.faces.push_back(mesh.face[own / 4]);
        });
    std::vector<CagePick> picks;
    picks.reserve(found.size());
    for (const auto& [cage, parts] : found)
        picks.push_back({cage, inOrder(parts)});
    return picks;
}

Selection withoutCages(const Editor& editor, Selection selection) {
    std::erase_if(selection.points,
                  [&](PointId point) { return editor.cageOf(patchWithPoint(editor, point)) != none; });
    std::erase_if(selection.sides, [&](SideId side) { return editor.cageOf(patchOfSide(side)) != none; });
    std::erase_if(selection.patches, [&](PatchId id) { return editor.cageOf(id) != none; });
    return selection;
}

Selection selectionOf(const Editor& editor, const CagePick& pick) {
    const CageSurface& surface = editor.cageSurface(pick.cage);
    const HalfEdges& mesh = surface.mesh();
    const PatchId first = editor.firstPatchOf(pick.cage);
    Selection selection;
    for (const std::uint32_t v : pick.parts.vertices) {
        if (mesh.leaving[v] != none)
            selection.points.push_back(editor.document().cages[pick.cage].firstPoint +
                                       surface.pointOfVertex(v));
    }
    for (const std::uint32_t id : pick.parts.edges) {
        const SideId from = 4 * (first + 4 * mesh.along[id]);
        const SideId to = 4 * (first + 4 * mesh.next(mesh.along[id]));
        selection.sides.insert(selection.sides.end(), {from, from + 7, to + 3, to + 12});
    }
    for (const std::uint32_t f : pick.parts.faces) {
        for (PatchId id = 4 * mesh.first[f]; id < 4 * mesh.first[f + 1]; ++id)
            selection.patches.push_back(first + id);
    }
    Selection sorted;
    sorted.add(selection);
    return sorted;
}

Box selectedBox(const Editor& editor) {
    Box box = boxOf(editor.document(), withoutCages(editor, editor.selection));
    for (const CagePick& pick : cagePicksOf(editor, editor.selection)) {
        for (const std::uint32_t v : verticesOf(editor.cageSurface(pick.cage).mesh(), pick.parts))
            box.add(editor.document().cages[pick.cage].vertices[v]);
    }
    return box;
}

std::uint32_t mirrorVertex(const Editor& editor, std::uint32_t cage, std::uint32_t vertex) {
    const Document& document = editor.document();
    if (document.settings.symmetry == Symmetry::Off)
        return none;
    const Cage& own = document.cages[cage];
    const CageSurface& surface = editor.cageSurface(cage);
    const auto reflected = [&](Vec3 point) {
        point[static_cast<int>(document.settings.symmetry)] *= -1;
        return point;
    };
    // The image is found by way of the surface, which has a tree. That may be a little less symmetric.
    const Vec3 onSurface = reflected(document.model.points[own.firstPoint + surface.pointOfVertex(vertex)]);
    const Vec3 image = reflected(own.vertices[vertex]);
    double reach = 0;
    surface.mesh().forEdgesAt(vertex, [&](std::uint32_t, std::uint32_t other) {
        reach = std::max(reach, distance(own.vertices[vertex], own.vertices[other]) / 3);
    });
    std::tuple best(1e-3 * reach, infinity, none);
    editor.shape().tree.search(
        [&](const Box& box) { return box.distanceTo(onSurface) <= reach; },
        [&](PatchId id) {
            if (editor.cageOf(id) != cage)
                return;
            const std::uint32_t v = surface.mesh().vertex[(id - editor.firstPatchOf(cage)) / 4];
            best = std::min(
                best,
                {distance(own.vertices[v], image),
                 distance(document.model.points[own.firstPoint + surface.pointOfVertex(v)], onSurface), v});
        });
    return std::get<2>(best);
}

CageParts mirrorParts(const Editor& editor, const CagePick& pick) {
    CageParts images;
    if (editor.document().settings.symmetry == Symmetry::Off)
        return images;
    const HalfEdges& mesh = editor.cageSurface(pick.cage).mesh();
    // The half edge that runs the other way along the image.
    const auto imageOf = [&](std::uint32_t h) {
        const std::uint32_t from = mirrorVertex(editor, pick.cage, mesh.target(h));
        const std::uint32_t to = mirrorVertex(editor, pick.cage, mesh.vertex[h]);
        std::uint32_t found = none;
        if (from != none)
            mesh.forCornersAt(from,
                              [&](std::uint32_t other) { found = mesh.target(other) == to ? other : found; });
        return found;
    };
    for (const std::uint32_t v : pick.parts.vertices)
        images.vertices.push_back(mirrorVertex(editor, pick.cage, v));
    std::erase(images.vertices, none);
    for (const std::uint32_t id : pick.parts.edges) {
        if (const std::uint32_t h = imageOf(mesh.along[id]); h != none)
            images.edges.push_back(mesh.edge[h]);
    }
    for (const std::uint32_t f : pick.parts.faces) {
        if (const std::uint32_t h = imageOf(mesh.first[f]); h != none)
            images.faces.push_back(mesh.face[h]);
    }
    return inOrder(images);
}

} // namespace loftsman
