#include "core/offset/tangents.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/blend.hpp"
#include "core/offset/changes.hpp"
#include "core/surface/walk.hpp"

#include <set>

namespace loftsman {
namespace {

/// The cross-sections of a spline that a ball has swept have its radius within this share.
constexpr double filletRadiusNoise = 0.02;

bool isSmoothEdge(const Brep& brep, const BrepEdge& edge) {
    return std::ranges::count(edge.faces, none) == 0 &&
           std::abs(brep.angleAt(edge, edge.path.atShare(0.5).t)) < leastSharpAngle;
}

/// Of a face that a ball could have swept between its neighbours.
std::optional<double> filletRadiusOf(const Brep& brep, std::uint32_t face,
                                     std::span<const std::uint32_t> edges) {
    Vec2 range(infinity, 0);
    std::set<std::uint32_t> beside;
    for (const std::uint32_t id : edges) {
        if (!isSmoothEdge(brep, brep.edges[id]))
            continue;
        beside.insert(brep.edges[id].across(face));
        const Curvature bend =
            brep.curvatureOf(face, brep.footOn(face, brep.edges[id].path.atShare(0.5).point));
        const double radius = 1 / std::max(std::abs(bend.largest), std::abs(bend.smallest));
        range = {std::min(range.x, radius), std::max(range.y, radius)};
    }
    if (const auto* torus = brep.faces[face].surface->as<Analytic>();
        torus != nullptr && torus->kind == SurfaceKind::Torus)
        range = Vec2(torus->second);
    return beside.size() > 1 && range.y < (1 + filletRadiusNoise) * range.x
               ? std::optional((range.x + range.y) / 2)
               : std::nullopt;
}

bool comesApart(const Brep& brep, const BrepEdge& edge, std::uint32_t face, const FaceChange& change) {
    if (!change.surface || !isSmoothEdge(brep, edge))
        return false;
    const auto heightAt = [&](double share) {
        return std::abs(brep.heightOver(edge.across(face), change.map(edge.path.atShare(share).point)));
    };
    const Vec3 point = change.map(edge.path.atShare(0.5).point);
    // A face that turns about the edge leaves it where it is, so the normals are compared too.
    return heightAt(0.4) + heightAt(0.9) > brep.reach() ||
           length(cross(change.surface->nearest(point, 0).normal,
                        brep.footOn(edge.across(face), point).normal)) >
               std::abs(brep.angleAt(edge, edge.path.atShare(0.5).t)) + 1e-4;
}

bool isSameRadius(double radius, double other) {
    return std::abs(radius - other) < filletRadiusNoise * other;
}

/// Adds a fillet with the radius that it is to have, and all of its present radius that it runs into.
void addFillets(const Brep& brep, const std::vector<std::vector<std::uint32_t>>& edgesOf,
                const FaceChanges& changes, std::uint32_t first, Vec2 radii, Fillets& fillets) {
    fillets[first] = radii.y;
    for (std::vector waiting{first}; !waiting.empty();) {
        const std::uint32_t face = waiting.back();
        waiting.pop_back();
        for (const std::uint32_t id : edgesOf[face]) {
            const std::uint32_t other = brep.edges[id].across(face);
            if (other != none && !changes.contains(other) && !fillets.contains(other) &&
                isSameRadius(filletRadiusOf(brep, other, edgesOf[other]).value_or(0), radii.x)) {
                fillets[other] = radii.y;
                waiting.push_back(other);
            }
        }
    }
}

/// Between the normals at its two long sides; below 0 for one that is concave.
double turnOfFillet(const Brep& brep, std::uint32_t face, std::vector<std::uint32_t> edges) {
    std::erase_if(edges, [&](std::uint32_t id) { return !isSmoothEdge(brep, brep.edges[id]); });
    std::ranges::stable_sort(edges, std::greater(),
                             [&](std::uint32_t id) { return brep.edges[id].path.length(); });
    const Foot near = brep.footOn(face, brep.edges[edges[0]].path.atShare(0.5).point);
    const Foot far = brep.footOn(face, brep.edges[edges[1]].path.nearest(near.on.point).point);
    return std::copysign(angleBetween(near.normal, far.normal),
                         dot(far.on.point - near.on.point, far.normal - near.normal));
}

SideId sideNearest(const Model& model, const Vec3& point) {
    std::pair<double, SideId> best(infinity, 0);
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        const Cubic curve = sideCurve(model, side);
        if (boxAround(curve).distanceTo(point) < best.first)
            best = std::min(best, {distance(pointAt(curve, nearestOnCubic(curve, point)), point), side});
    }
    return best.second;
}

/// At those of the places that are still sharp: a fillet may have gone on over the others.
Model withFilletsAt(const Model& model, std::span<const Vec3> places, double radius, Stage stage) {
    const Topology topology(model);
    std::vector<SideId> sides;
    for (const Vec3& place : places) {
        const SideId side = sideNearest(model, place);
        if (topology.across(side) != none &&
            seamDegrees(model, topology, topology.edgeOf(side)) > leastBlendDegrees)
            sides.push_back(side);
    }
    return sides.empty() ? model : blendEdgesOrMisfit(model, sides, {BlendShape::Round, Vec2(radius)}, stage);
}

} // namespace

bool hasTangentNeighbour(const Brep& brep, std::uint32_t face, const std::vector<std::uint32_t>& apartFrom) {
    return std::ranges::any_of(brep.edges, [&](const BrepEdge& edge) {
        return std::ranges::count(edge.faces, face) == 1 && !containsSorted(apartFrom, edge.across(face)) &&
               isSmoothEdge(brep, edge);
    });
}

Fillets filletsToRemake(const Brep& brep, const FaceChanges& changes) {
    const std::vector<std::vector<std::uint32_t>> edgesOf = brep.edgesByFace();
    Fillets fillets;
    for (const auto& [face, change] : changes) {
        for (const std::uint32_t id : edgesOf[face]) {
            const std::uint32_t other = brep.edges[id].across(face);
            if (changes.contains(other) || fillets.contains(other) ||
                !comesApart(brep, brep.edges[id], face, change))
                continue;
            if (const std::optional<double> radius = filletRadiusOf(brep, other, edgesOf[other]))
                addFillets(brep, edgesOf, changes, other, Vec2(*radius), fillets);
        }
    }
    return fillets;
}

Fillets filletsResized(const Brep& brep, std::span<const std::uint32_t> faces, double distance) {
    /// In radians. One that turns farther is rather the end of a slot, whose sides would never meet.
    constexpr double mostTurn = 2.8;
    const std::vector<std::vector<std::uint32_t>> edgesOf = brep.edgesByFace();
    Fillets fillets;
    for (const std::uint32_t face : faces) {
        const std::optional<double> radius = filletRadiusOf(brep, face, edgesOf[face]);
        const double turn = radius ? turnOfFillet(brep, face, edgesOf[face]) : 0;
        if (!radius || std::abs(turn) < leastSharpAngle || std::abs(turn) > mostTurn)
            return {};
        const double wanted = *radius - distance / std::copysign(1 / std::cos(turn / 2) - 1, turn);
        if (!(wanted > brep.reach()))
            throw Misfit("the fillet would shrink to nothing", pointOfFace(brep, face));
        if (!fillets.contains(face))
            addFillets(brep, edgesOf, {}, face, {*radius, wanted}, fillets);
    }
    return fillets;
}

void carryTangents(const Brep& brep, FaceChanges& changes, const ChangeOf& changeOf, bool filletsToo) {
    const std::vector<std::vector<std::uint32_t>> edgesOf = brep.edgesByFace();
    std::vector<std::uint32_t> waiting;
    std::ranges::transform(changes, std::back_inserter(waiting), &FaceChanges::value_type::first);
    while (!waiting.empty()) {
        const std::uint32_t face = waiting.back();
        waiting.pop_back();
        for (const std::uint32_t id : edgesOf[face]) {
            const std::uint32_t other = brep.edges[id].across(face);
            if (changes.contains(other) || !comesApart(brep, brep.edges[id], face, changes.at(face)) ||
                (!filletsToo && filletRadiusOf(brep, other, edgesOf[other])))
                continue;
            changes[other] = changeOf(brep, other);
            waiting.push_back(other);
        }
    }
}

Model remadeWith(const Brep& brep, FaceChanges changes, const Fillets& fillets, Stage stage) {
    const Vec3 place = pointOfFace(brep, changes.empty() ? fillets.begin()->first : changes.begin()->first);
    for (const auto& [face, radius] : fillets)
        changes[face] = {};
    Reshaped made = reshaped(brep, changes, stage.part(0, 0.1));
    std::map<double, std::vector<Vec3>, std::greater<>> edges;
    for (std::size_t id = 0; id < made.replaces.size(); ++id) {
        const auto fillet = fillets.find(made.replaces[id]);
        if (fillet == fillets.end())
            continue;
        const auto same = std::ranges::find_if(
            edges, [&](const auto& each) { return isSameRadius(each.first, fillet->second); });
        (same != edges.end() ? same->second : edges[fillet->second])
            .push_back(made.brep.edges[id].path.atShare(0.5).point);
    }
    if (!fillets.empty() && edges.empty())
        throw Misfit("a fillet beside it cannot be made again", place);
    Model model = soundModelOf(std::move(made.brep), stage.part(0.1, edges.empty() ? 1 : 0.5));
    if (model.size() == 0)
        throw Misfit("nothing would be left of the part", place);
    for (const auto& [radius, places] : edges)
        model = withFilletsAt(model, places, radius, stage.part(0.5, 1));
    return model;
}

} // namespace loftsman
