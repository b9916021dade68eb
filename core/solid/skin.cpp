#include "core/solid/skin.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/region/convert.hpp"
#include "core/surface/differential.hpp"

#include <map>

namespace loftsman {
namespace {

class OffsetSurface : public Surface {
public:
    OffsetSurface(const Patch& patch, double offset) : patch_(patch), offset_(offset) {}

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const std::array<Vec3, 16> terms = taylorAt(patch_, uv);
        const Vec3& du = terms[1];
        const Vec3& dv = terms[4];
        const Vec3 product = cross(du, dv);
        if (length(product) < 1e-7 * (dot(du, du) + dot(dv, dv)) || product == Vec3(0)) {
            // At a pole the tangents are those a hair inside, and none runs along it.
            const Vec2 inside = between(uv, Vec2(0.5), 1e-3);
            if (distance(uv, Vec2(0.5)) < 0.1)
                return {terms[0], du, dv};
            const SurfacePoint near = at(inside);
            const bool alongU = length(near.du) < length(near.dv);
            return {terms[0] + offset_ * normal(patch_, uv), alongU ? du : near.du, alongU ? near.dv : dv};
        }
        const Vec3 unit = normalize(product);
        const auto turning = [&](const Vec3& change) { return offset_ * (change - dot(change, unit) * unit) / length(product); };
        return {terms[0] + offset_ * unit, du + turning(cross(2.0 * terms[2], dv) + cross(du, terms[5])),
                dv + turning(cross(terms[5], dv) + cross(du, 2.0 * terms[8]))};
    }
    [[nodiscard]] Domain domain() const override { return {Vec2(0), Vec2(1)}; }

private:
    Patch patch_;
    double offset_;
};

/// From 0 to 1.
class SampledPath : public Path {
public:
    explicit SampledPath(std::function<Vec3(double)> point) : point_(std::move(point)) {}

    [[nodiscard]] PathPoint at(double t) const override {
        constexpr double hair = 1e-4;
        const double middle = std::clamp(t, hair, 1 - hair);
        const Vec3 before = point_(middle - hair);
        const Vec3 after = point_(middle + hair);
        const Vec3 point = point_(t);
        const Vec3 bend = middle == t ? Vec3(0) : (before + after - 2.0 * point_(middle)) / (hair * hair);
        return {point, (after - before) / (2 * hair) + (t - middle) * bend};
    }

private:
    std::function<Vec3(double)> point_;
};

/// The unit vector that leaves a patch squarely at t along a side, in its tangent plane.
Vec3 outwardAt(const Model& model, SideId side, double t) {
    const Vec3 along = unitOrZero(tangentAt(sideCurve(model, side), std::clamp(t, 1e-6, 1 - 1e-6)));
    return cross(runsAnticlockwise(side % 4) ? along : -along,
                 normal(model.patch(patchOfSide(side)), sideParameter(side % 4, t)));
}

/// Continues a sheet straight on beyond each open side. Neighbours share the line that halves their corner.
void addCollar(Model& skin, double width) {
    const Topology topology(skin);
    std::vector<SideId> sides;
    std::map<PointId, std::vector<Vec3>> outwards;
    for (SideId side = 0; side < 4 * skin.size(); ++side) {
        if (topology.kind(topology.edgeOf(side)) != EdgeKind::Open)
            continue;
        sides.push_back(side);
        outwards[sidePoints(skin, side)[0]].push_back(outwardAt(skin, side, 0));
        outwards[sidePoints(skin, side)[3]].push_back(outwardAt(skin, side, 1));
    }
    std::map<PointId, std::array<PointId, 4>> spokes;
    const auto spoke = [&](PointId from, const Vec3& way) {
        const auto [found, fresh] = spokes.try_emplace(from, std::array{from, from, from, from});
        for (unsigned k = 1; k < 4 && fresh; ++k)
            found->second[k] = skin.addPoint(skin.points[from] + way * (width * k / 3));
        return found->second;
    };
    for (const SideId side : sides) {
        const std::array<PointId, 4> ids = sidePoints(skin, side);
        const Cubic curve = sideCurve(skin, side);
        const auto alongAt = [&](double t) { return unitOrZero(tangentAt(curve, std::clamp(t, 1e-6, 1 - 1e-6))); };
        Cubic ways{};
        Vec2 leans(0);
        for (int end = 0; end < 2; ++end) {
            const std::vector<Vec3>& both = outwards[ids[3 * end]];
            ways[3 * end] = (both.front() + both.back()) / std::max(1 + dot(both.front(), both.back()), 0.05);
            leans[end] = dot(ways[3 * end], alongAt(end));
        }
        for (const int k : {1, 2})
            ways[k] = outwardAt(skin, side, k / 3.0) + between(leans.x, leans.y, k / 3.0) * alongAt(k / 3.0);
        ways = cubicThrough(ways);
        Face face = skin.faces[patchOfSide(side)];
        face.creases = 0;
        for (unsigned k = 0; k < 4; ++k) {
            for (unsigned depth = 0; depth < 4; ++depth)
                face.points[4 * depth + k] = spoke(ids[k], ways[k])[depth];
        }
        if (runsAnticlockwise(side % 4))
            face.points = flipped(face.points);
        skin.faces.push_back(face);
    }
}

} // namespace

Skins::Skins(const Model& source, const Topology& topology, const Ground& sheets, double offset, double tolerance,
             Stage stage)
    : source_(source), topology_(topology), sheets_(sheets), offset_(offset), cells_(source.size()) {
    findFans();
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

std::uint32_t Skins::cornerOf(SideId side, bool last) {
    const unsigned slot = sideSlot(side % 4, last ? 3 : 0);
    return 4 * patchOfSide(side) + slot % 2 + 2 * (slot / 12);
}

void Skins::findFans() {
    DisjointSets fans(4 * source_.size());
    for (SideId side = 0; side < 4 * source_.size(); ++side) {
        if (topology_.kind(topology_.edgeOf(side)) == EdgeKind::Collapsed)
            fans.unite(cornerOf(side, false), cornerOf(side, true));
        for (int end = 0; end < 2 && sheets_.isSmooth(side); ++end) {
            const SideId other = topology_.across(side);
            const bool alike = topology_.runsAgainstEdge(side) == topology_.runsAgainstEdge(other);
            fans.unite(cornerOf(side, end == 1), cornerOf(other, (end == 1) == alike));
        }
    }
    fanNormals_.assign(4 * source_.size(), Vec3(0));
    const auto normalAt = [&](std::uint32_t corner) {
        return normal(source_.patch(corner / 4), Vec2(corner % 2, corner % 4 / 2));
    };
    for (std::uint32_t corner = 0; corner < fanNormals_.size(); ++corner)
        fanNormals_[fans_.emplace_back(fans.find(corner))] += normalAt(corner);
    for (std::uint32_t corner = 0; corner < fanNormals_.size(); ++corner) {
        if (angleBetween(normalAt(corner), fanNormals_[fans_[corner]]) > toRadians(8))
            throw Error("the surface comes to a point, or a sharp edge runs out, at " +
                        placeText(position(source_.patch(corner / 4), Vec2(corner % 2, corner % 4 / 2))) +
                        ", where no wall of any thickness can follow it");
    }
}

Vec3 Skins::offsetAt(SideId side, double t) const {
    const auto normalAt = [&](SideId of, double at) {
        return normal(source_.patch(patchOfSide(of)), sideParameter(of % 4, at));
    };
    const auto shared = [&](double at) {
        if (!sheets_.isSmooth(side))
            return normalAt(side, at);
        const SideId other = topology_.across(side);
        const bool alike = topology_.runsAgainstEdge(side) == topology_.runsAgainstEdge(other);
        return normalize(normalAt(side, at) + normalAt(other, alike ? at : 1 - at));
    };
    const Vec3 point = pointAt(sideCurve(source_, side), t);
    return point + offset_ * (t == 0 || t == 1 ? normalize(fanNormals_[fanAt(side, t == 1)]) : shared(t));
}

void Skins::addCurved(const std::vector<PatchId>& patches, bool collared, double tolerance, Stage stage) {
    Region region;
    std::map<std::uint32_t, std::uint32_t> vertices;
    std::map<SideId, std::uint32_t> edges;
    for (const PatchId id : patches) {
        RegionFace face{std::make_shared<OffsetSurface>(source_.patch(id), offset_)};
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology_.kind(topology_.edgeOf(side)) == EdgeKind::Collapsed)
                continue;
            const SideId first = sheets_.isSmooth(side) ? std::min(side, topology_.across(side)) : side;
            const auto vertex = [&](bool last) {
                const auto [found, fresh] = vertices.try_emplace(fanAt(first, last));
                return found->second = fresh ? region.addVertex(offsetAt(first, last ? 1 : 0)) : found->second;
            };
            if (edges.try_emplace(first, region.edges.size()).second) {
                // The very ends are left to the vertices, to which the edge is bent.
                const auto path = [this, first](double t) { return offsetAt(first, std::clamp(t, 1e-12, 1 - 1e-12)); };
                region.edges.push_back({std::make_shared<SampledPath>(path), 0, 1, {vertex(false), vertex(true)}, false, 180});
            }
            const bool against = topology_.runsAgainstEdge(side) != topology_.runsAgainstEdge(first);
            face.trims.push_back({edges[first], against == runsAnticlockwise(side % 4),
                                  [own = side % 4, against](double t) { return sideParameter(own, against ? 1 - t : t); }});
        }
        region.faces.push_back(std::move(face));
    }
    RegionModel skin = convertRegion(std::move(region), {.tolerance = tolerance}, stage);
    for (const FaceOutcome& outcome : skin.faces) {
        if (!outcome.problem.empty())
            throw Tangle("the other side of the wall " + outcome.problem, outcome.place);
    }
    for (PatchId id = 0; id < skin.model.size(); ++id) {
        Face& face = skin.model.faces[id];
        const PatchId from = patches[face.source];
        cells_[from].push_back(static_cast<PatchId>(model.size() + id));
        face.colour = source_.faces[from].colour;
        face.source = source_.faces[from].source == none ? face.source : static_cast<std::uint32_t>(patches.size()) + source_.faces[from].source;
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
    Face face{.colour = source_.faces[patches[0]].colour};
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

TightestBend tightestBend(const Model& model, double side) {
    std::vector<TightestBend> bends(model.size());
    parallelFor(model.size(), 16, [&](std::size_t id) {
        const Patch patch = model.patch(id);
        // A converted patch is true to its face in direction, but not in curvature near its border.
        const bool converted = model.faces[id].smoothDegrees > 0;
        const int steps = converted ? 2 : 12;
        for (int k = 0; k < (steps + 1) * (steps + 1); ++k) {
            const Vec2 uv = between(Vec2(k % (steps + 1), k / (steps + 1)) / (1.0 * steps), Vec2(0.5), converted ? 0.5 : 0.01);
            const Curvature bend = curvature(patch, uv);
            const double towards = side > 0 ? -bend.smallest : bend.largest;
            if (towards * bends[id].radius > 1)
                bends[id] = {1 / towards, position(patch, uv)};
        }
    });
    return *std::ranges::min_element(bends, {}, &TightestBend::radius);
}

} // namespace loftsman
