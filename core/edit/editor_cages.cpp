// How an Editor keeps cages and their patches in step.
#include "core/cage/cage_edits.hpp"
#include "core/edit/editor.hpp"

namespace loftsman {

const CageSurface& Editor::cageSurface(std::uint32_t cage) const {
    surfaces_.resize(document_.cages.size());
    if (!surfaces_[cage])
        surfaces_[cage] = std::make_shared<const CageSurface>(document_.cages[cage]);
    return *surfaces_[cage];
}

PatchId Editor::firstPatchOf(std::uint32_t cage) const {
    return topology_.slotsOf(document_.cages[cage].firstPoint).front() / 16;
}

std::uint32_t Editor::cageWithPoint(PointId point) const {
    for (std::uint32_t cage = 0; cage < document_.cages.size(); ++cage) {
        if (point - document_.cages[cage].firstPoint < cageSurface(cage).pointCount())
            return cage;
    }
    return none;
}

void Editor::moveCage(std::uint32_t cage, const Motion& motion) {
    std::vector<Vec3>& vertices = document_.cages[cage].vertices;
    Step step{.cage = cage};
    std::vector<std::uint32_t> moved;
    for (const auto& [v, offset] : motion) {
        requireUsable(vertices[v] + offset);
        if (vertices[v] + offset == vertices[v])
            continue;
        step.cageVertices.swapped.emplace_back(v, vertices[v] + offset);
        moved.push_back(v);
    }
    const CageSurface& surface = cageSurface(cage);
    step.cageVertices.toggle(vertices);
    const std::vector<std::pair<PointId, Vec3>> points =
        surface.pointsOf(vertices, surface.blocksAround(std::move(moved)));
    step.cageVertices.toggle(vertices);
    for (const auto& [own, point] : points) {
        const PointId id = document_.cages[cage].firstPoint + own;
        if (distance(point, model().points[id]) > 8 * epsilon * largestMagnitude(point))
            step.points.swapped.emplace_back(id, point);
    }
    perform(std::move(step));
}

void Editor::replaceCage(std::uint32_t cage, const EditedCage& edited) {
    const CageSurface& old = cageSurface(cage);
    const PatchId first = firstPatchOf(cage);
    const PointId firstPoint = document_.cages[cage].firstPoint;
    std::vector<Face> looks;
    looks.reserve(edited.origins.size());
    for (const std::uint32_t origin : edited.origins)
        looks.push_back(model().faces[first + 4 * old.mesh().first[origin]]);
    Model next = model();
    next.faces.erase(next.faces.begin() + first, next.faces.begin() + first + old.patchCount());
    if (firstPoint + old.pointCount() == next.points.size())
        next.points.resize(firstPoint);
    std::vector<PointId> pinned = document_.pinned;
    std::erase_if(pinned, [&](PointId point) { return cageWithPoint(point) == cage; });
    std::vector<Cage> cages = document_.cages;
    std::vector<std::shared_ptr<const CageSurface>> surfaces = surfaces_;
    if (edited.cage.faces.empty()) {
        cages.erase(cages.begin() + cage);
        surfaces.erase(surfaces.begin() + cage);
    } else {
        surfaces[cage] = std::make_shared<const CageSurface>(edited.cage);
        placeCage(next, cages[cage] = edited.cage, *surfaces[cage], looks, first);
        cages[cage].recipe = document_.cages[cage].recipe;
    }
    selection = {};
    perform({.points = {model().points, next.points},
             .faces = {model().faces, next.faces},
             .pinned = {document_.pinned, pinned},
             .cages = {document_.cages, cages}});
    surfaces_ = std::move(surfaces);
}

void Editor::setCages(const std::vector<Cage>& cages) {
    perform({.cages = {document_.cages, cages}});
}

std::vector<Cage> Editor::cagesKeptBy(const Model& next) const {
    std::vector<Cage> kept;
    for (std::uint32_t cage = 0; cage < document_.cages.size(); ++cage) {
        const PointId from = document_.cages[cage].firstPoint;
        const std::uint32_t points = cageSurface(cage).pointCount();
        const std::uint32_t patches = cageSurface(cage).patchCount();
        const auto isOwn = [&](const Face& face) {
            return std::ranges::any_of(face.points, [&](PointId point) { return point - from < points; });
        };
        const auto first = std::ranges::find_if(next.faces, isOwn);
        if (next.faces.end() - first >= patches && std::ranges::count_if(next.faces, isOwn) == patches &&
            std::equal(first, first + patches, model().faces.begin() + firstPatchOf(cage),
                       [](const Face& a, const Face& b) {
                           return a.points == b.points && a.creases == b.creases;
                       }) &&
            std::equal(model().points.begin() + from, model().points.begin() + from + points,
                       next.points.begin() + from))
            kept.push_back(document_.cages[cage]);
    }
    return kept;
}

} // namespace loftsman
