#include "core/surfacing/closed_sheet.hpp"

#include "core/body/recognition.hpp"
#include "core/build/holes.hpp"
#include "core/build/restructure.hpp"
#include "core/envelope/distance_field.hpp"
#include "core/solid/operand.hpp"
#include "core/solid/probe.hpp"
#include "core/surface/differential.hpp"
#include "core/surfacing/extrusions.hpp"

namespace loftsman {
namespace {

std::optional<ClosedSheet> closedByCaps(const Model& sheet, double thickness) try {
    ClosedSheet closed{sheet};
    const PatchId first = closeAsOne(closed.solid).firstPatch;
    closed.openings = patchesFrom(closed.solid, first);
    std::vector<bool> isCap(closed.solid.size());
    for (const PatchId id : closed.openings)
        isCap[id] = true;
    if (Topology(closed.solid).count(EdgeKind::Open) > 0 ||
        std::ranges::any_of(closed.openings, [&](PatchId id) { return !planeOf(closed.solid.patch(id)); }) ||
        crossingOf(closed.solid, isCap))
        return std::nullopt;
    recogniseFaces(closed.solid, closed.openings);
    closed.thickness = volumeOf(closed.solid) > 0 ? -thickness : thickness;
    faceOutward(closed.solid);
    return closed;
} catch (const Error&) {
    return std::nullopt;
}

std::optional<ClosedSheet> closedBySlab(const Model& sheet, double thickness) {
    constexpr double leastFacing = 0.2; // as a cosine; a steeper rim would get a knife edge
    Vec3 way(0);
    for (PatchId id = 0; id < sheet.size(); ++id)
        way += areaVector(sheet.patch(id), Vec2(0.5));
    way = unitOrZero(way);
    double facing = 1;
    for (std::size_t k = 0; k < 25 * sheet.size(); ++k)
        facing = std::min(facing, dot(way, normal(sheet.patch(k / 25), Vec2(k % 5, k / 5 % 5) / 4.0)));
    if (!(facing > leastFacing))
        return std::nullopt;
    const double height = 2 * thickness / facing;
    ClosedSheet closed{
        slabOf(sheet, way, {std::min(height, 0.0), std::max(height, 0.0)}), {}, std::abs(thickness)};
    for (PatchId id = 0; id < closed.solid.size(); ++id) {
        if (id / sheet.size() != (thickness > 0 ? 1 : 0))
            closed.openings.push_back(id);
    }
    return closed;
}

} // namespace

std::optional<ClosedSheet> closedSheetFor(const Model& sheet, double thickness) {
    const std::optional<ClosedSheet> capped = closedByCaps(sheet, thickness);
    return capped ? capped : closedBySlab(sheet, thickness);
}

Model farSideOf(const Model& wall, const ClosedSheet& closed, double thickness) {
    constexpr double slackShare = 0.01;
    constexpr double leastDepthShare = 0.9; // an envelope is within a few hundredths
    constexpr double leastAlignment = 0.5;
    const double size = std::abs(thickness);
    const DistanceField field(closed.solid, closed.openings, -closed.thickness, slackShare * size);
    std::vector<PatchId> far = allPatchesOf(wall);
    std::erase_if(far, [&](PatchId id) {
        const FieldSample sample = field.at(position(wall.patch(id), Vec2(0.5)));
        return sample.value < (leastDepthShare - 1) * size ||
               dot(sample.normal, normal(wall.patch(id), Vec2(0.5))) < leastAlignment;
    });
    Model side = extracted(wall, far);
    if (thickness < 0)
        std::ranges::for_each(side.faces, flip);
    return side;
}

} // namespace loftsman
