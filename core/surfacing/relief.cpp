#include "core/surfacing/relief.hpp"

#include "core/base/sorted.hpp"
#include "core/body/recognition.hpp"
#include "core/build/from_curves.hpp"
#include "core/build/outline.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/solid/operand.hpp"
#include "core/surface/placed_error.hpp"
#include "core/surface/ray_cast.hpp"
#include "core/surfacing/extrusions.hpp"
#include "core/surfacing/space_map.hpp"

namespace loftsman {
namespace {

/// Of the depth: how far a relief reaches to the other side of the surface, so that it crosses it plainly.
constexpr double footShare = 0.25;
/// The least cosine between the surface and the plane of the outlines. Beyond it they run off the part.
constexpr double leastFacing = 0.05;

Plane commonPlane(const std::vector<Profile>& outlines) {
    const std::optional<Plane> plane = planeOf(outlines.at(0));
    for (const Profile& outline : outlines) {
        if (!outline.closed || !plane || !plane->holds(outline))
            throw PlacedError(
                std::string(outline.closed ? "the outlines are not in one plane" : "an outline is open") +
                    ", at " + placeText(outline.start()),
                {outline.start()});
    }
    return Plane::facing(plane->origin, plane->normal());
}

/// Just inside the first outline of a region.
Vec3 pointInside(const Profile& outline, const Plane& plane) {
    const Cubic cubic = std::ranges::max(outline.cubics, {}, polygonLength);
    const Vec3 step = 5e-3 * outline.hull().diagonal() * cross(plane.normal(), directionAt(cubic, 0.5));
    const Vec3 point = pointAt(cubic, 0.5);
    return windingAround(plane.flattened(outline), plane.toLocal(point + step) * Vec3(1, 1, 0)) != 0
               ? point + step
               : point - step;
}

/// Of the places where a line meets a surface, the nearest to its origin.
std::optional<SurfaceHit> nearestHit(const Shape& shape, const Vec3& origin, const Vec3& way) {
    const double hair = 1e-6 * shape.tree.bounds().diagonal();
    const std::optional<SurfaceHit> ahead = castRay(shape, origin - hair * way, way, true);
    const std::optional<SurfaceHit> behind = castRay(shape, origin + hair * way, -way, true);
    return !behind || (ahead && ahead->distance <= behind->distance + 100 * hair) ? ahead : behind;
}

/// Where outlines are rolled on: the line of a cylinder or a cone that faces them.
struct Drum {
    Analytic form;
    Vec3 touch;   ///< at the height of their middle
    Vec3 radial;  ///< from the axis to there
    double sense; ///< 1 where the outside of the part is away from the axis
};

std::optional<Drum> drumFacing(const Model& part, const Plane& plane, const Vec3& centre) {
    const Topology topology(part);
    const PatchTree tree(part);
    std::optional<Drum> best;
    for (const TrueSurface* surface : sortedUnique(surfacesUnder(part))) {
        if (surface == nullptr ||
            (surface->kind() != SurfaceKind::Cylinder && surface->kind() != SurfaceKind::Cone))
            continue;
        const Analytic& form = *surface->as<Analytic>();
        const Vec3 onAxis = form.axes.origin + dot(centre - form.axes.origin, form.axes.z) * form.axes.z;
        const Vec3 across = plane.normal() - dot(plane.normal(), form.axes.z) * form.axes.z;
        if (length(across) < 0.5)
            continue;
        const Vec3 radial =
            normalize(dot(across, centre - onAxis) < -1e-9 * tree.bounds().diagonal() ? -across : across);
        const Vec3 touch =
            onAxis + (form.radius + std::tan(form.second) * form.axes.toLocal(onAxis).z) * radial;
        const std::optional<SurfaceHit> hit = nearestHit({part, topology, tree}, touch, radial);
        const auto away = [&](const Vec3& point) {
            return std::pair(std::abs(plane.toLocal(point).z), distance(point, centre));
        };
        if (hit && surfaceUnder(part, hit->patch) == surface &&
            distance(hit->point, touch) < 1e-3 * tree.bounds().diagonal() &&
            (!best || away(touch) < away(best->touch)))
            best = {form, touch, radial,
                    dot(normal(part.patch(hit->patch), hit->uv), radial) < 0 ? -1.0 : 1.0};
    }
    return best;
}

} // namespace

Model projectedRelief(const std::vector<Profile>& outlines, const Model& part, double depth, CutFrom from,
                      Stage stage) {
    const Plane plane = commonPlane(outlines);
    const std::vector<std::vector<Profile>> regions = regionsOf(outlines);
    const Box box = controlBox(part);
    const double middle = plane.toLocal(box.centre()).z;
    Model walls = extrudeAll(outlines, 2 * box.diagonal() * plane.normal());
    walls = movedBy(walls, {.shift = (middle - box.diagonal()) * plane.normal()});
    recogniseFaces(walls, allPatchesOf(walls));
    const Model pieces = cutApart(part, walls, stage, from);
    const Topology topology(pieces);
    const PatchTree tree(pieces);
    Model relief;
    Vec3 way(0);
    for (const std::vector<Profile>& region : regions) {
        const Vec3 inside = pointInside(region[0], plane);
        std::optional<SurfaceHit> hit =
            nearestHit({pieces, topology, tree}, inside, way == Vec3(0) ? plane.normal() : way);
        const auto facing = [&](const Vec3& along) {
            return dot(normal(pieces.patch(hit->patch), hit->uv), along);
        };
        if (hit && way == Vec3(0))
            way = facing(plane.normal()) < 0 ? -plane.normal() : plane.normal();
        // All go on the one side.
        if (hit && facing(way) < 0)
            hit = castRay({pieces, topology, tree}, hit->point + 1e-5 * box.diagonal() * way, way, true);
        if (!hit)
            throw PlacedError("the outline at " + placeText(inside) + " misses the part", {inside});
        const Model sheet = extracted(pieces, topology.patchesOf(topology.partOf(hit->patch)));
        for (PatchId id = 0; id < sheet.size(); ++id) {
            if (const Vec3 place = position(sheet.patch(id), Vec2(0.5));
                dot(normal(sheet.patch(id), Vec2(0.5)), way) < leastFacing)
                throw PlacedError("the outline at " + placeText(inside) +
                                      " runs over the edge of that side of the part",
                                  {place});
        }
        // A raised one must not come out at the back of a thin wall, nor a sunk one reach what is in front.
        const Vec3 back = depth > 0 ? -way : way;
        const std::optional<SurfaceHit> next =
            castRay({pieces, topology, tree}, hit->point + 1e-4 * box.diagonal() * back, back, true);
        const double foot = footShare * std::min(std::abs(depth), next ? next->distance : infinity);
        append(relief, slabOf(sheet, way, depth > 0 ? Vec2(-foot, depth) : Vec2(depth, foot)));
    }
    return relief;
}

Model wrappedRelief(const std::vector<Profile>& outlines, const Model& part, double depth, Stage stage) {
    const Plane plane = commonPlane(outlines);
    const Vec3 centre = hullOf(outlines).centre();
    const std::optional<Drum> found = drumFacing(part, plane, centre);
    if (!found)
        throw PlacedError(
            "the outlines around " + placeText(centre) + " face no cylinder or cone of the part", {centre});
    const Drum& drum = *found;
    const Axes& axes = drum.form.axes;
    const Vec3 around = cross(axes.z, drum.radial);
    const double sine = std::sin(drum.form.second);
    const double cosine = std::cos(drum.form.second);
    const Vec3 onAxis = axes.origin + axes.toLocal(drum.touch).z * axes.z;
    const double radius = distance(drum.touch, onAxis);
    // The flat solid has its x round the axis, its y along the line that it touches, and its z away from the
    // axis.
    const Vec3 along = normalize(cross(plane.normal(), around)) *
                       (dot(cross(plane.normal(), around), axes.z) < 0 ? -1.0 : 1.0);
    const Vec2 heights = drum.sense * Vec2(-footShare * depth, depth);
    std::vector<Profile> flat;
    flat.reserve(outlines.size());
    for (const Profile& outline : outlines)
        flat.push_back(outline.mapped([&](const Vec3& point) {
            return Vec3(dot(point - onAxis, around), dot(point - centre, along), heights.x);
        }));
    const Box extent = hullOf(flat);
    if (extent.max.x - extent.min.x >= 2 * pi * (radius + sine * extent.min.y))
        throw PlacedError("the outlines are longer than the way round at " + placeText(drum.touch),
                          {drum.touch});
    const auto rolled = [&](const Vec3& point) {
        // A cone unrolls to a fan about its tip.
        const Vec2 fromTip(point.x, point.y + (sine > 0 ? radius / sine : 0));
        const double slant = sine > 0 ? length(fromTip) - radius / sine : point.y;
        const double angle = sine > 0 ? std::atan2(fromTip.x, fromTip.y) / sine : point.x / radius;
        return onAxis + (slant * cosine - point.z * sine) * axes.z +
               (radius + slant * sine + point.z * cosine) *
                   (std::cos(angle) * drum.radial + std::sin(angle) * around);
    };
    Model relief = imageOf(extrudeAll(flat, {0, 0, heights.y - heights.x}, true),
                           {Vec3(0), [&](const Vec3& point) { return rolled(point) - point; }}, stage);
    std::vector<LikelySurface> likely;
    for (std::uint32_t k = 0; k < 2; ++k) {
        if (const std::optional<Analytic> parallel = drum.form.offsetBy(heights[static_cast<int>(k)]))
            likely.push_back({*parallel, k});
    }
    for (Face& face : relief.faces)
        face.support = none;
    recogniseFaces(relief, allPatchesOf(relief), {.likely = [&](PatchId) { return likely; }});
    return relief;
}

} // namespace loftsman
