#include "core/surface/topology.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/sorted.hpp"
#include "core/surface/faces.hpp"

namespace loftsman {

Topology::Topology(const Model& model)
    : slotsOfPoint_(model.points.size(), 16 * model.size(),
                    [&](SlotId slot) { return model.faces[slot / 16].points[slot % 16]; }) {
    findEdges(model);
    findParts(model);
}

void Topology::findEdges(const Model& model) {
    const std::size_t sides = 4 * model.size();
    edgeOfSide_.resize(sides);
    against_.assign(sides, false);

    // Edges are chained from the lower of their two inner points, which few other edges share.
    struct Link {
        SideId side;
        EdgeId next;
    };
    std::vector<EdgeId> chainAt(model.points.size(), none);
    std::vector<Link> links;
    for (SideId side = 0; side < sides; ++side) {
        const std::array<PointId, 4> ids = sidePoints(model, side);
        const std::array<PointId, 4> backwards{ids[3], ids[2], ids[1], ids[0]};
        const bool collapsed = std::count(ids.begin(), ids.end(), ids[0]) == 4;
        EdgeId& chain = chainAt[std::min(ids[1], ids[2])];
        EdgeId edge = collapsed ? none : chain;
        for (; edge != none; edge = links[edge].next) {
            const std::array<PointId, 4> known = sidePoints(model, links[edge].side);
            if (known != ids && known != backwards)
                continue;
            against_[side] = known != ids;
            kinds_[edge] = kinds_[edge] == EdgeKind::Open ? EdgeKind::Seam : EdgeKind::Branching;
            break;
        }
        if (edge == none) {
            edge = static_cast<EdgeId>(links.size());
            links.push_back({side, chain});
            kinds_.push_back(collapsed ? EdgeKind::Collapsed : EdgeKind::Open);
            if (!collapsed)
                chain = edge;
        }
        edgeOfSide_[side] = edge;
    }
    sidesOfEdge_ = Buckets(kinds_.size(), sides, [&](SideId side) { return edgeOfSide_[side]; });
}

void Topology::findParts(const Model& model) {
    DisjointSets joined(model.size());
    for (SideId side = 0; side < edgeOfSide_.size(); ++side) {
        joined.unite(patchOfSide(side), patchOfSide(sidesOf(edgeOf(side)).front()));
    }
    partOfPatch_.resize(model.size());
    std::uint32_t parts = 0;
    for (PatchId patch = 0; patch < model.size(); ++patch) {
        const PatchId first = joined.find(patch);
        partOfPatch_[patch] = first == patch ? parts++ : partOfPatch_[first];
    }
    patchesOfPart_ = Buckets(parts, model.size(), [&](PatchId patch) { return partOfPatch_[patch]; });

    std::vector<bool> hasSeam(parts, false);
    closed_.assign(parts, true);
    for (EdgeId edge = 0; edge < edgeCount(); ++edge) {
        const std::uint32_t part = partOf(patchOfSide(sidesOf(edge).front()));
        if (kind(edge) == EdgeKind::Seam)
            hasSeam[part] = true;
        else if (kind(edge) != EdgeKind::Collapsed)
            closed_[part] = false;
    }
    for (std::uint32_t part = 0; part < parts; ++part)
        closed_[part] = closed_[part] && hasSeam[part];
}

std::size_t Topology::count(EdgeKind kind) const {
    return static_cast<std::size_t>(std::count(kinds_.begin(), kinds_.end(), kind));
}

SideId Topology::across(SideId side) const {
    const std::span<const SideId> sides = sidesOf(edgeOf(side));
    if (sides.size() != 2)
        return none;
    return sides[0] == side ? sides[1] : sides[0];
}

bool Topology::orientedAlike(EdgeId seam) const {
    const auto withEdge = [&](SideId side) { return runsAnticlockwise(side % 4) != runsAgainstEdge(side); };
    return withEdge(sidesOf(seam)[0]) != withEdge(sidesOf(seam)[1]);
}

std::vector<PatchId> Topology::patchesAt(std::span<const PointId> points) const {
    std::vector<PatchId> patches;
    for (const PointId point : points) {
        for (const SlotId slot : slotsOf(point))
            patches.push_back(slot / 16);
    }
    return sortedUnique(std::move(patches));
}

bool isWithinFace(const Model& model, const Topology& topology, SideId side) {
    const Face& face = model.faces[patchOfSide(side)];
    const SideId other = topology.across(side);
    if (!sharesFace(model, patchOfSide(side), patchOfSide(side)) || (face.creases >> (side % 4) & 1U) != 0)
        return false;
    return other == none ? topology.kind(topology.edgeOf(side)) == EdgeKind::Collapsed
                         : sharesFace(model, patchOfSide(side), patchOfSide(other));
}

std::string partName(const Model& model, const Topology& topology, std::size_t part) {
    constexpr std::size_t mostNames = 4;
    std::vector<std::string_view> seen;
    std::string name;
    // The outliner asks in every frame, so a large part goes by its first patches.
    const std::span<const PatchId> patches = topology.patchesOf(part);
    for (const PatchId patch : patches.first(std::min<std::size_t>(patches.size(), 4096))) {
        const std::string_view own = model.nameOf(patch);
        if (own.empty() || std::find(seen.begin(), seen.end(), own) != seen.end())
            continue;
        if (seen.size() == mostNames)
            return name + ", ...";
        name += (seen.empty() ? "" : ", ") + std::string(own);
        seen.push_back(own);
    }
    return seen.empty() ? "Part " + std::to_string(part) : name;
}

} // namespace loftsman
