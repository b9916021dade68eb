#include "core/offset/draft.hpp"

#include "core/build/spline_through.hpp"
#include "core/surface/patch_box.hpp"

namespace loftsman {
namespace {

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

} // namespace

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

} // namespace loftsman
