#include "core/edit/dimensions.hpp"

#include "core/surface/differential.hpp"

#include <fmt/core.h>

#include <set>

namespace loftsman {
namespace {

/// Of the diagonal. Patches are a few times nearer than this to the true faces that points are snapped to.
constexpr double seatedShare = 5e-4;
/// Of that: what is nearer is the very same point.
constexpr double touchingShare = 1e-3;

Spot footOnPatch(const Model& model, PatchId id, const Vec3& point) {
    const Patch patch = model.patch(id);
    const Vec2 start = std::ranges::min({Vec2(0), Vec2(1, 0), Vec2(0, 1), Vec2(1), Vec2(0.5)}, {},
                                        [&](Vec2 uv) { return distance(position(patch, uv), point); });
    return {id, nearestOnPatch(patch, point, start)};
}

Vec3 pointOfSpot(const Model& model, const Spot& spot) {
    return position(model.patch(spot.patch), spot.uv);
}

/// One on each patch that comes within reach.
std::vector<Spot> spotsNear(const Shape& shape, const Vec3& point, double reach) {
    std::vector<Spot> spots;
    shape.tree.search([&](const Box& box) { return box.distanceTo(point) <= reach; },
                      [&](PatchId id) {
                          const Spot spot = footOnPatch(shape.model, id, point);
                          if (distance(pointOfSpot(shape.model, spot), point) <= reach)
                              spots.push_back(spot);
                      });
    return spots;
}

Spot nearestSpot(const Shape& shape, const Vec3& point) {
    Spot best;
    double least = infinity;
    shape.tree.search([&](const Box& box) { return box.distanceTo(point) < least; },
                      [&](PatchId id) {
                          const Spot spot = footOnPatch(shape.model, id, point);
                          const double away = distance(pointOfSpot(shape.model, spot), point);
                          best = away < least ? spot : best;
                          least = std::min(least, away);
                      });
    return best;
}

std::optional<FaceName> faceNameOf(const Model& model, PatchId id) {
    const TrueFace* face = model.trueFaceOf(id);
    return face == nullptr || face->names.empty() ? std::nullopt : std::optional(face->names[0]);
}

bool isNamed(const Model& model, PatchId id, const std::optional<FaceName>& name) {
    return name && model.trueFaceOf(id) != nullptr &&
           std::ranges::count(model.trueFaceOf(id)->names, *name) > 0;
}

std::vector<PatchId> patchesNamed(const Model& model, const std::optional<FaceName>& name) {
    std::vector<PatchId> patches;
    for (PatchId id = 0; name && id < model.size(); ++id) {
        if (isNamed(model, id, name))
            patches.push_back(id);
    }
    return patches;
}

/// Whichever way the patch is turned.
Vec2 foldedPlace(Vec2 uv) {
    const Vec2 inset = glm::min(uv, 1.0 - uv);
    return {std::min(inset.x, inset.y), std::max(inset.x, inset.y)};
}

glm::dmat3 frameOfPatch(const Patch& patch) {
    const Vec3 along = unitOrZero(partials(patch, Vec2(0.5)).du);
    const Vec3 up = normal(patch, Vec2(0.5));
    return {along, cross(up, along), up};
}

std::optional<Round> roundOfFace(const Shape& shape, PatchId id, const Vec3& point) {
    const TrueSurface* under = surfaceUnder(shape.model, id);
    const Analytic* surface = under != nullptr ? under->as<Analytic>() : nullptr;
    if (surface == nullptr ||
        (surface->kind != SurfaceKind::Cylinder && surface->kind != SurfaceKind::Sphere))
        return std::nullopt;
    const Axes& axes = surface->axes;
    const bool ball = surface->kind == SurfaceKind::Sphere;
    const Vec3 centre = axes.origin + (ball ? 0 : axes.toLocal(point).z) * axes.z;
    const std::vector<PatchId> face = patchesOfFaces(shape.model, shape.topology, std::array{id});
    const FaceFacts facts = factsOfFace(shape.model, shape.topology, face);
    return Round{centre, centre + surface->radius * unitOrZero(point - centre),
                 ball ? facts.area > 2.1 * pi * surface->radius * surface->radius : facts.allRound};
}

std::optional<Round> roundOfEdge(const Shape& shape, SideId side, const Vec3& point, double reach) {
    const Cubic curve = sideCurve(shape.model, side);
    if (distance(pointAt(curve, nearestOnCubic(curve, point)), point) > reach ||
        !isFaceBorder(shape.model, shape.topology, shape.topology.edgeOf(side)))
        return std::nullopt;
    const EdgeFacts facts =
        factsOfEdge(shape.model, shape.topology, edgeThrough(shape.model, shape.topology, side));
    if (!facts.circle)
        return std::nullopt;
    const double radius = length(facts.circle->a);
    return Round{facts.circle->centre,
                 facts.circle->centre + radius * unitOrZero(point - facts.circle->centre),
                 facts.length > 1.1 * pi * radius};
}

} // namespace

std::optional<Round> roundAt(const Shape& shape, const Vec3& point) {
    const double reach = seatedShare * shape.tree.bounds().diagonal();
    const std::vector<Spot> spots = spotsNear(shape, point, reach);
    std::optional<Round> found;
    for (std::size_t k = 0; k < 4 * spots.size() && !found; ++k)
        found = roundOfEdge(shape, 4 * spots[k / 4].patch + k % 4, point, reach);
    for (std::size_t k = 0; k < spots.size() && !found; ++k)
        found = roundOfFace(shape, spots[k].patch, point);
    return found;
}

std::string textOfDimension(const Shape& shape, const Dimension& dimension) {
    const std::vector<Vec3>& points = dimension.points;
    if (dimension.loose)
        return "";
    if (dimension.kind() == Dimension::Distance)
        return fmt::format("{:.5g} units", distance(points[0], points[1]));
    if (dimension.kind() == Dimension::Angle)
        return fmt::format("{:.4g}°", toDegrees(angleBetween(points[0] - points[1], points[2] - points[1])));
    const std::optional<Round> round = roundAt(shape, points[0]);
    return round ? fmt::format("{} {:.5g} units", round->whole ? "Ø" : "R",
                               (round->whole ? 2 : 1) * distance(round->centre, round->rim))
                 : "";
}

DimensionSeats::DimensionSeats(const Shape& shape, std::vector<Dimension> dimensions)
    : dimensions_(std::move(dimensions)), seats_(dimensions_.size()), patches_(shape.model.size()),
      reach_(seatedShare * shape.tree.bounds().diagonal()) {
    for (std::size_t k = 0; k < dimensions_.size() && patches_ > 0; ++k) {
        for (std::size_t end = 0; end < dimensions_[k].points.size() && !dimensions_[k].loose; ++end)
            seats_[k].push_back(seatsOf(shape, dimensions_[k].points[end]));
    }
}

DimensionSeats::Seats DimensionSeats::seatsOf(const Shape& shape, const Vec3& point) const {
    Seats seats;
    for (const Spot& spot :
         spotsNear(shape, pointOfSpot(shape.model, nearestSpot(shape, point)), touchingShare * reach_)) {
        const std::optional<FaceName> face = faceNameOf(shape.model, spot.patch);
        const std::vector<PatchId> all = patchesNamed(shape.model, face);
        seats.push_back({spot, shape.model.patch(spot.patch), face,
                         static_cast<std::size_t>(std::ranges::find(all, spot.patch) - all.begin()),
                         all.size()});
    }
    return seats;
}

bool DimensionSeats::meetAt(const Shape& edited, const Seats& seats, const Vec3& point) const {
    const std::vector<Spot> spots = spotsNear(edited, point, reach_);
    return !spots.empty() && std::ranges::all_of(seats, [&](const Seat& seat) {
        return std::ranges::any_of(
                   spots, [&](const Spot& spot) { return isNamed(edited.model, spot.patch, seat.face); }) ||
               patchesNamed(edited.model, seat.face).empty();
    });
}

PatchId DimensionSeats::successorOf(const Model& model, const Seat& seat) const {
    const PatchId id = seat.spot.patch;
    if (id < model.size() && faceNameOf(model, id) == seat.face &&
        (model.size() == patches_ || model.patch(id) == seat.patch))
        return id;
    const std::vector<PatchId> all = patchesNamed(model, seat.face);
    return !all.empty() && all.size() == seat.count ? all[seat.place] : none;
}

std::optional<Vec3> DimensionSeats::follow(const Shape& edited, const Seats& seats, const Vec3& point,
                                           Dimension::Kind kind) const {
    if (seats.empty())
        return point;
    const Vec3 foot = position(seats[0].patch, seats[0].spot.uv);
    std::set<std::optional<FaceName>> faces;
    for (const Seat& seat : seats) {
        faces.insert(seat.face);
        const PatchId id = successorOf(edited.model, seat);
        if (id == none)
            continue;
        const Patch patch = edited.model.patch(id);
        if (patch == seat.patch)
            return point;
        const glm::dmat3 turn = frameOfPatch(patch) * transpose(frameOfPatch(seat.patch));
        // A point off the surface, such as the centre of a hole, can go along only with a rigid motion.
        const bool rigid =
            distance(patch[15] - patch[0], turn * (seat.patch[15] - seat.patch[0])) <= reach_ &&
            distance(patch[12] - patch[3], turn * (seat.patch[12] - seat.patch[3])) <= reach_;
        // A face that is laid out afresh may have as many patches as before, but other ones.
        if ((rigid || distance(point, foot) <= reach_) &&
            meetAt(edited, seats, position(patch, seat.spot.uv)))
            return position(patch, seat.spot.uv) + turn * (point - foot);
    }
    if (meetAt(edited, seats, foot))
        return point;
    // A corner is found again by its faces, and a diameter anywhere on its own.
    std::vector<Vec3> candidates;
    for (const PatchId id : patchesNamed(edited.model, seats[0].face)) {
        if (kind == Dimension::Diameter)
            candidates.push_back(pointOfSpot(edited.model, footOnPatch(edited.model, id, point)));
        for (const unsigned slot : {0, 3, 12, 15}) {
            if (kind == Dimension::Diameter || (faces.size() >= 3 && distance(point, foot) <= reach_))
                candidates.push_back(edited.model.patch(id)[slot]);
        }
    }
    std::ranges::stable_sort(candidates, {}, [&](const Vec3& each) { return distance(each, point); });
    const auto found =
        std::ranges::find_if(candidates, [&](const Vec3& each) { return meetAt(edited, seats, each); });
    return found == candidates.end() ? std::nullopt : std::optional(*found);
}

std::vector<Dimension> DimensionSeats::on(const Shape& edited) const {
    // The very same place of some patch, whatever its number now is, and whichever way it faces.
    const auto isUnmoved = [&](const Seats& seats) {
        if (seats.empty())
            return true;
        const Seat& seat = seats[0];
        const Vec3 foot = position(seat.patch, seat.spot.uv);
        return std::ranges::any_of(spotsNear(edited, foot, touchingShare * reach_), [&](const Spot& spot) {
            return distance(foldedPlace(spot.uv), foldedPlace(seat.spot.uv)) < 1e-5;
        });
    };
    std::vector<Dimension> result = dimensions_;
    for (std::size_t k = 0; k < result.size(); ++k) {
        if (std::ranges::all_of(seats_[k], isUnmoved))
            continue;
        for (std::size_t end = 0; end < seats_[k].size(); ++end) {
            const std::optional<Vec3> point =
                follow(edited, seats_[k][end], result[k].points[end], result[k].kind());
            result[k].points[end] = point.value_or(result[k].points[end]);
            result[k].loose = result[k].loose || !point;
        }
    }
    return result;
}

} // namespace loftsman
