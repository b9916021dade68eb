#include "core/offset/face_edits.hpp"

#include "core/blend/blend.hpp"
#include "core/build/spline_through.hpp"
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

/// The fillets that would no longer be tangent to a face that changes, and those of the same radius that they
/// run into; with their radii.
std::map<std::uint32_t, double> filletsToRemake(const Brep& brep, const FaceChanges& changes) {
    const std::vector<std::vector<std::uint32_t>> edgesOf = brep.edgesByFace();
    std::map<std::uint32_t, double> fillets;
    std::vector<std::uint32_t> waiting;
    const auto offer = [&](std::uint32_t face, std::optional<double> wanted) {
        const std::optional<double> radius = changes.contains(face) || fillets.contains(face)
                                                 ? std::nullopt
                                                 : filletRadiusOf(brep, face, edgesOf[face]);
        if (radius && (!wanted || std::abs(*radius - *wanted) < filletRadiusNoise * *wanted)) {
            fillets[face] = wanted.value_or(*radius);
            waiting.push_back(face);
        }
    };
    for (const auto& [face, change] : changes) {
        for (const std::uint32_t id : edgesOf[face]) {
            const BrepEdge& edge = brep.edges[id];
            if (!change.surface || !isSmoothEdge(brep, edge))
                continue;
            const auto heightAt = [&, own = &change, other = edge.across(face)](double share) {
                return std::abs(brep.heightOver(other, own->map(edge.path.atShare(share).point)));
            };
            const Vec3 point = change.map(edge.path.atShare(0.5).point);
            // A face that turns about the edge leaves it where it is, so the normals are compared too.
            if (heightAt(0.4) + heightAt(0.9) > brep.reach() ||
                length(cross(change.surface->nearest(point, 0).normal,
                             brep.footOn(edge.across(face), point).normal)) >
                    std::abs(brep.angleAt(edge, edge.path.atShare(0.5).t)) + 1e-4)
                offer(edge.across(face), std::nullopt);
        }
    }
    while (!waiting.empty()) {
        const std::uint32_t face = waiting.back();
        waiting.pop_back();
        for (const std::uint32_t id : edgesOf[face]) {
            if (const std::uint32_t other = brep.edges[id].across(face); other != none)
                offer(other, fillets[face]);
        }
    }
    return fillets;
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

/// `changeOf` is asked for each face, once the brep is ready for a change of that size.
Model withChangedFaces(Brep brep, std::span<const PatchId> patches, double size,
                       const std::function<FaceChange(const Brep&, std::uint32_t)>& changeOf, Stage stage) {
    constexpr double leastFeatureShare =
        0.02; // of the part: a small move needs no finer work than a large one
    brep.prepareFor(std::max(size, leastFeatureShare * brep.size));
    FaceChanges changes;
    for (const std::uint32_t face : facesWith(brep, patches))
        changes[face] = changeOf(brep, face);
    const std::map<std::uint32_t, double> fillets = filletsToRemake(brep, changes);
    for (const auto& [face, radius] : fillets)
        changes[face] = {};
    Reshaped made = reshaped(brep, changes, stage.part(0, 0.1));
    std::map<double, std::vector<Vec3>, std::greater<>> edges;
    for (std::size_t id = 0; id < made.replaces.size(); ++id) {
        if (const auto found = fillets.find(made.replaces[id]); found != fillets.end())
            edges[found->second].push_back(made.brep.edges[id].path.atShare(0.5).point);
    }
    const Vec3 place = position(brep.model->patch(patches[0]), Vec2(0.5));
    if (!fillets.empty() && edges.empty())
        throw Misfit("a fillet beside it cannot be made again", place);
    Model model = soundModelOf(std::move(made.brep), stage.part(0.1, edges.empty() ? 1 : 0.5));
    if (model.size() == 0)
        throw Misfit("nothing would be left of the part", place);
    for (const auto& [radius, points] : edges) {
        std::vector<SideId> sides;
        for (const Vec3& point : points)
            sides.push_back(sideNearest(model, point));
        model = blendEdgesOrMisfit(model, sides, {BlendShape::Round, Vec2(radius)}, stage.part(0.5, 1));
    }
    return model;
}

Box boxOfPatches(const Model& model, std::span<const PatchId> patches) {
    Box box;
    for (const PatchId id : patches)
        box.add(boxAround(model.patch(id)));
    return box;
}

Vec3 pointOfFace(const Brep& brep, std::uint32_t face) {
    return position(brep.model->patch(brep.faces[face].patches[0]), Vec2(0.5));
}

/// With the front that goes with the old one.
FaceChange changeTo(const Brep& brep, std::uint32_t face, std::shared_ptr<const TrueSurface> surface,
                    std::function<Vec3(const Vec3&)> map, const glm::dmat3& turn = glm::dmat3(1)) {
    const Foot before = brep.footOn(face, pointOfFace(brep, face));
    if (!surface)
        throw Misfit("a face cannot be moved so", before.on.point);
    const bool reversed =
        dot(surface->nearest(map(before.on.point), brep.reach()).normal, turn * before.normal) < 0;
    return {std::move(surface), reversed, std::move(map)};
}

/// Of a freeform wall that is straight along the axis in one of its two directions.
std::optional<FaceChange> draftOfWall(const Brep& brep, std::uint32_t face, const Draft& draft) {
    constexpr int stationsPerPatch =
        12; // the spline through them is within 1e-6 of a quarter circle's parallel
    Vec3 up(0);
    up[draft.axis] = 1;
    const TrueSurface& surface = *brep.faces[face].surface;
    const Domain domain = surface.domain();
    const Foot start = brep.footOn(face, pointOfFace(brep, face));
    const int level =
        length(cross(unitOrZero(start.on.du), up)) < length(cross(unitOrZero(start.on.dv), up)) ? 1 : 0;
    const double period = surface.periods()[level];
    const Vec2 range =
        period > 0 ? surface.closure()[level] + Vec2(0, period) : Vec2(domain.min[level], domain.max[level]);
    const Box box = boxOfPatches(*brep.model, brep.faces[face].patches);
    const Vec2 heights =
        Vec2(box.min[draft.axis], box.max[draft.axis]) + Vec2(-0.05, 0.05) * (box.max - box.min)[draft.axis];
    const double slope = std::tan(toRadians(draft.degrees));
    const double lean = brep.faces[face].reversed ? slope : -slope;
    const std::size_t count = stationsPerPatch * std::max<std::size_t>(brep.faces[face].patches.size(), 2);
    std::array<std::vector<double>, 2> breaks{{{}, {heights.x, heights.y}}};
    std::array<std::vector<Vec3>, 4> rows;
    for (std::size_t k = 0; k <= count && std::isfinite(range.y - range.x); ++k) {
        Vec2 uv = start.uv;
        uv[level] = breaks[0].emplace_back(
            between(range.x, range.y, static_cast<double>(k) / static_cast<double>(count)));
        const Foot foot = surface.at(uv);
        if (std::abs(foot.normal[draft.axis]) > leastSharpAngle / 10)
            return std::nullopt;
        for (unsigned row = 0; row < 4 && (k < count || period == 0); ++row) {
            const double height = between(heights.x, heights.y, row / 3.0);
            rows[row].push_back(foot.on.point + (height - foot.on.point[draft.axis]) * up +
                                lean * (height - draft.at) * foot.normal);
        }
    }
    if (breaks[0].empty())
        return std::nullopt;
    std::vector<Vec3> points;
    for (const std::vector<Vec3>& row : rows) {
        const double step = breaks[0][1] - breaks[0][0];
        const auto slopeAt = [&](auto from, double sign) {
            return period > 0
                       ? std::nullopt
                       : std::optional(sign *
                                       (-11.0 * from[0] + 18.0 * from[1] - 9.0 * from[2] + 2.0 * from[3]) /
                                       (6 * step));
        };
        std::ranges::copy(KnottedSpline(row, breaks[0], {slopeAt(row.begin(), 1), slopeAt(row.rbegin(), -1)})
                              .controlPoints(),
                          std::back_inserter(points));
    }
    return changeTo(
        brep, face, trueSurface(netOfGrid(points, breaks)), [&brep, face, draft, slope](const Vec3& point) {
            return point - slope * (point[draft.axis] - draft.at) * brep.footOn(face, point).normal;
        });
}

FaceChange draftChange(const Brep& brep, std::uint32_t face, const Draft& draft) {
    Vec3 up(0);
    up[draft.axis] = 1;
    const Foot foot = brep.footOn(face, pointOfFace(brep, face));
    const auto* form = brep.faces[face].surface->as<Analytic>();
    const double angle = toRadians(draft.degrees);
    const Vec3 level = cross(foot.normal, up);
    if (form != nullptr && form->kind == SurfaceKind::Plane && length(level) > leastSharpAngle) {
        const Vec3 out = normalize(cross(up, level));
        const double slope = std::tan(std::asin(foot.normal[draft.axis]));
        const Vec3 origin = foot.on.point + (draft.at - foot.on.point[draft.axis]) * (up - slope * out);
        const double more = std::tan(std::atan(slope) + angle) - slope;
        return changeTo(
            brep, face,
            trueSurface(Analytic{SurfaceKind::Plane, Axes::along(origin, out + (slope + more) * up, level)}),
            [=](const Vec3& point) { return point - (point[draft.axis] - draft.at) * more * out; });
    }
    if (std::optional<FaceChange> wall = form == nullptr ? draftOfWall(brep, face, draft) : std::nullopt)
        return std::move(*wall);
    if (form == nullptr || (form->kind != SurfaceKind::Cylinder && form->kind != SurfaceKind::Cone) ||
        length(cross(form->axes.z, up)) * brep.size > brep.reach())
        throw Misfit("only planes that cross the plane, and walls and cones that stand on it, can be "
                     "drafted; there is another face",
                     foot.on.point);
    Vec3 origin = form->axes.origin;
    origin[draft.axis] = draft.at;
    const double slope = std::tan(form->second) * form->axes.z[draft.axis]; // by which it widens upward
    const double radius = form->radius + slope * (draft.at - form->axes.origin[draft.axis]);
    const double tilt = std::atan(slope) + (brep.faces[face].reversed ? angle : -angle);
    const bool upright = std::abs(tilt) * brep.size < brep.precision;
    return changeTo(brep, face,
                    trueSurface(Analytic{upright ? SurfaceKind::Cylinder : SurfaceKind::Cone,
                                         Axes::along(origin, tilt < 0 ? -up : up, form->axes.x), radius,
                                         upright ? 0 : std::abs(tilt)}),
                    [=](const Vec3& point) {
                        const double height = point[draft.axis] - draft.at;
                        return point +
                               height * (std::tan(tilt) - slope) * unitOrZero(point - origin - height * up);
                    });
}

} // namespace

Model moveFaces(const Model& model, std::span<const PatchId> patches, const Affine& map, Stage stage) {
    const Box box = boxOfPatches(model, patches);
    double size = 0;
    for (const Vec3& corner : box.corners())
        size = std::max(size, distance(corner, map(corner)));
    return withChangedFaces(
        brepOf(model), patches, size,
        [&](const Brep& brep, std::uint32_t face) {
            return changeTo(brep, face, brep.faces[face].surface->transformed(map, box), map, map.linear);
        },
        stage);
}

Model offsetFaces(const Model& model, std::span<const PatchId> patches, double distance, Stage stage) {
    const Brep part = brepOf(model);
    return withAdvice(
        "an offset", distance,
        [&](double size, Stage own) {
            return withChangedFaces(
                part, patches, std::abs(size),
                [&](const Brep& brep, std::uint32_t face) { return offsetChange(brep, face, size); }, own);
        },
        stage);
}

Model draftFaces(const Model& model, std::span<const PatchId> patches, const Draft& draft, Stage stage) {
    constexpr double steepest = 85;
    if (!(std::abs(draft.degrees) <= steepest))
        throw Error("the angle must be from -85 to 85 degrees");
    const Brep part = brepOf(model);
    return withChangedFaces(
        part, patches, part.size * std::abs(std::tan(toRadians(draft.degrees))),
        [&](const Brep& brep, std::uint32_t face) { return draftChange(brep, face, draft); }, stage);
}

Model healFaces(const Model& model, std::span<const PatchId> patches, Stage stage) {
    return withChangedFaces(
        brepOf(model), patches, boxOfPatches(model, patches).diagonal() / 2,
        [](const Brep&, std::uint32_t) { return FaceChange(); }, stage);
}

} // namespace loftsman
