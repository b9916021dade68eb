#include "core/solid/skin.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/disjoint_sets.hpp"
#include "core/region/convert.hpp"
#include "core/solid/collar.hpp"

#include <map>

namespace loftsman {

Skins::Skins(const Model& source, const Topology& topology, const Terrain& sheets, double offset,
             double tolerance, Stage stage)
    : source_(source), topology_(topology), sheets_(sheets), offset_(offset),
      exact_(source, topology, sheets, offset), cells_(source.size()) {
    DisjointSets groups(source.size());
    std::vector<PatchId> atSharpEdges;
    double sharpest = 0;
    for (SideId side = 0; side < 4 * source.size(); ++side) {
        if (sheets.isSmooth(side)) {
            groups.unite(patchOfSide(side), patchOfSide(topology.across(side)));
        } else if (topology.across(side) != none) {
            atSharpEdges.push_back(patchOfSide(side));
            sharpest = std::max(sharpest, seamDegrees(source, topology, topology.edgeOf(side)));
        }
    }
    margin_ = std::abs(offset) * (0.3 + 1.4 * std::tan(toRadians(std::min(sharpest, 170.0) / 2)));
    std::vector<bool> collared(source.size());
    for (const PatchId id : atSharpEdges)
        collared[groups.find(id)] = true;
    std::map<PatchId, std::vector<PatchId>> members;
    for (PatchId id = 0; id < source.size(); ++id)
        members[groups.find(id)].push_back(id);
    model.names = source.names;
    for (const auto& [first, patches] : members) {
        const std::optional<Vec3> up = planeOf(source.patch(first));
        if (collared[first] && up && std::ranges::all_of(patches, [&](PatchId id) {
                return distance(planeOf(source.patch(id)).value_or(Vec3(0)), *up) < 1e-6;
            }))
            addPlane(patches, *up);
        else
            addCurved(patches, collared[first], tolerance, stage);
    }
}

void Skins::addCurved(const std::vector<PatchId>& patches, bool collared, double tolerance, Stage stage) {
    Region region;
    std::map<std::uint32_t, std::uint32_t> vertices;
    std::map<SideId, std::uint32_t> edges;
    for (const PatchId id : patches) {
        RegionFace face{exact_.surfaceOf(id)};
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology_.kind(topology_.edgeOf(side)) == EdgeKind::Collapsed)
                continue;
            const SideId first = sheets_.isSmooth(side) ? std::min(side, topology_.across(side)) : side;
            const auto vertex = [&](bool last) {
                const auto [found, fresh] = vertices.try_emplace(exact_.fanAt(first, last));
                return found->second =
                           fresh ? region.addVertex(exact_.pointAt(first, last ? 1 : 0)) : found->second;
            };
            if (edges.try_emplace(first, region.edges.size()).second) {
                region.edges.push_back(
                    {exact_.pathOf(first), 0, 1, {vertex(false), vertex(true)}, false, 180});
            }
            const bool against = topology_.runsAgainstEdge(side) != topology_.runsAgainstEdge(first);
            face.trims.push_back(
                {edges[first], against == runsAnticlockwise(side % 4),
                 [own = side % 4, against](double t) { return sideParameter(own, against ? 1 - t : t); }});
        }
        region.faces.push_back(std::move(face));
    }
    RegionModel skin = convertRegion(std::move(region), {.tolerance = tolerance, .mostNodes = 800}, stage);
    for (const FaceOutcome& outcome : skin.faces) {
        if (!outcome.problem.empty())
            throw Tangle("the other side of the wall " + outcome.problem, outcome.place);
    }
    for (PatchId id = 0; id < skin.model.size(); ++id) {
        Face& face = skin.model.faces[id];
        const PatchId from = patches[face.source];
        cells_[from].push_back(static_cast<PatchId>(model.size() + id));
        face.paintLike(source_.faces[from]);
        face.source = source_.faces[from].source == none
                          ? face.source
                          : static_cast<std::uint32_t>(patches.size()) + source_.faces[from].source;
    }
    if (collared)
        addCollar(skin.model, margin_);
    append(model, skin.model);
}

void Skins::addPlane(const std::vector<PatchId>& patches, const Vec3& normal) {
    const Vec3 across = perpendicularTo(normal);
    const std::array axes{across, cross(normal, across)};
    const Vec3 origin = source_.patch(patches[0])[0];
    Domain box = Domain::empty();
    for (const PatchId id : patches) {
        cells_[id] = {static_cast<PatchId>(model.size())};
        for (const Vec3& point : source_.patch(id))
            box.add({dot(point - origin, axes[0]), dot(point - origin, axes[1])});
    }
    const Vec2 room = 10 * margin_ + box.size();
    Face face;
    face.paintLike(source_.faces[patches[0]]);
    for (unsigned k = 0; k < 16; ++k) {
        const Vec2 place = box.min - room + (box.size() + 2.0 * room) * Vec2(k % 4, k / 4) / 3.0;
        face.points[k] = model.addPoint(origin + offset_ * normal + place.x * axes[0] + place.y * axes[1]);
    }
    model.faces.push_back(face);
}

Landing Skins::landNear(PatchId source, const Vec3& point) const {
    Landing best;
    for (const PatchId id : cells_[source]) {
        const Landing found = landOn(model.patch(id), point, landAt(model, id, Vec2(0.5)));
        if (best.patch == none || distance(found.point, point) < distance(best.point, point))
            best = found;
    }
    return best;
}

} // namespace loftsman
