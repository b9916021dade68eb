#include "app/ui/tools/pointer.hpp"

#include "core/base/sorted.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/curve/joints.hpp"
#include "core/view/guides.hpp"

#include <fmt/core.h>

namespace loftsman {

std::optional<Vec3> onPlane(const Projection& projection, Vec2 pixel, const Vec3& point, const Vec3& normal) {
    const Ray ray = projection.rayThrough(pixel);
    const double slope = dot(ray.direction, normal);
    if (std::abs(slope) < 0.01)
        return std::nullopt;
    const double distance = dot(point - ray.origin, normal) / slope;
    if (distance < 0 && !projection.camera.orthographic)
        return std::nullopt;
    return ray.at(distance) - dot(ray.at(distance) - point, normal) * normal;
}

double alongLine(const Projection& projection, Vec2 pixel, const Vec3& point, const Vec3& direction) {
    const Ray ray = projection.rayThrough(pixel);
    const double cosine = dot(direction, ray.direction);
    // A line that points at the eye is dragged up and down instead.
    if (std::abs(dot(direction, projection.rayThrough(projection.toPixel(point)).direction)) > 0.98)
        return -pixel.y * projection.pixelSizeAt(point);
    return dot(ray.origin - point, direction - cosine * ray.direction) / std::max(1 - cosine * cosine, 1e-3);
}

double gridStep(const Camera& camera) {
    const double spacing = Ground(camera).spacing;
    return spacing / (camera.distance < 10 * spacing ? 10 : 5);
}

std::optional<Vec3> pointUnder(const Session& session, const Sight& sight, Vec2 pixel, double reach) {
    const Editor& editor = session.editor;
    const std::vector<PointId> moving = pointsOf(editor.model(), editor.selection);
    const std::vector<CurveHandle> handles =
        editor.inGesture() ? handlesOf(editor.document(), editor.selection) : std::vector<CurveHandle>();
    std::optional<Vec3> best;
    const auto consider = [&](const Vec3& point) {
        const double pixels = distance(sight.projection.toPixel(point), pixel);
        if (pixels >= reach)
            return;
        reach = pixels;
        best = point;
    };
    for (const PatchId id :
         patchesInRectangle(editor.shape(), sight.projection, pixel - reach, pixel + reach)) {
        for (const PointId point : editor.model().faces[id].points) {
            if (!containsSorted(moving, point) && editor.cageOf(id) == none)
                consider(editor.model().points[point]);
        }
    }
    for (std::uint32_t cage = 0; cage < editor.document().cages.size(); ++cage) {
        const Cage& own = editor.document().cages[cage];
        const CageSurface& surface = editor.cageSurface(cage);
        for (std::uint32_t v = 0; v < own.vertices.size(); ++v) {
            if (surface.mesh().leaving[v] != none &&
                !containsSorted(moving, own.firstPoint + surface.pointOfVertex(v)))
                consider(own.vertices[v]);
        }
    }
    if (const std::optional<MeshHit> hit =
            meshAlong(editor.document().meshes, sight.projection.rayThrough(pixel));
        hit && !best && !(editor.inGesture() && containsSorted(editor.selection.meshes, hit->mesh)))
        consider(hit->corner);
    const std::vector<Curve>& curves = editor.document().curves;
    for (std::uint32_t curve = 0; curve < curves.size(); ++curve) {
        for (std::uint32_t k = 0; k < curves[curve].points.size() && !curves[curve].hidden; ++k) {
            if (!containsSorted(handles, {curve, k}))
                consider(handlePosition(curves[curve], k));
        }
    }
    return best;
}

DragLine moveDrag(Session& session, const Sight& sight, const ToolSettings& tools, const Pointer& pointer,
                  const Vec3& anchor, std::function<Vec3(Vec2)> offsetAt,
                  std::function<Vec3(Vec3)> constrain) {
    return [&session, &sight, &tools, reach = pointer.reach, anchor, offsetAt = std::move(offsetAt),
            constrain = std::move(constrain)](Vec2 pixel) {
        Vec3 offset = offsetAt(pixel);
        const double step = gridStep(sight.projection.camera);
        if (tools.snapToGrid)
            offset = glm::round((anchor + offset) / step) * step - anchor;
        if (const std::optional<Vec3> point =
                tools.snapToPoints ? pointUnder(session, sight, pixel, 1.5 * reach) : std::nullopt)
            offset = *point - anchor;
        return "move " + asWords(constrain(offset));
    };
}

DragLine freeDrag(Session& session, const Sight& sight, const ToolSettings& tools, const Pointer& pointer,
                  const Vec3& anchor, PointId point) {
    const Projection view = sight.projection;
    const Vec2 start = pointer.at;
    const auto inViewPlane = [view, anchor, start](Vec2 pixel) {
        return view.pixelSizeAt(anchor) * ((pixel.x - start.x) * view.right - (pixel.y - start.y) * view.up);
    };
    const auto travel = [view, anchor, start](Vec2 pixel, const Vec3& direction) {
        return alongLine(view, pixel, anchor, direction) - alongLine(view, start, anchor, direction);
    };
    if (point == none || tools.drag == DragMode::ViewPlane)
        return moveDrag(session, sight, tools, pointer, anchor, inViewPlane,
                        [](Vec3 offset) { return offset; });
    const Shape shape = session.editor.shape();
    const std::span<const SlotId> slots = shape.topology.slotsOf(point);
    if (tools.drag == DragMode::Normal) {
        const Vec3 outward = outwardNear(shape, session.editor.inward(), point);
        return [travel, outward](Vec2 pixel) { return fmt::format("push {}", travel(pixel, outward)); };
    }
    std::vector<Vec3> legs;
    for (const SlotId slot : slots) {
        const Patch patch = shape.model.patch(slot / 16);
        const unsigned k = slot % 16;
        for (const unsigned other :
             {k % 4 > 0 ? k - 1 : k, k % 4 < 3 ? k + 1 : k, k >= 4 ? k - 4 : k, k < 12 ? k + 4 : k}) {
            if (patch[other] != patch[k])
                legs.push_back(normalize(patch[other] - patch[k]));
        }
    }
    return [=](Vec2 pixel) {
        const auto lean = [&](const Vec3& leg) {
            return dot(unitOrZero(leg - dot(leg, view.back) * view.back), inViewPlane(pixel));
        };
        const auto leg = std::max_element(legs.begin(), legs.end(),
                                          [&](const Vec3& a, const Vec3& b) { return lean(a) < lean(b); });
        return "move " + asWords(leg == legs.end() ? Vec3(0) : travel(pixel, *leg) * *leg);
    };
}

DragLine surfaceDrag(const Projection& view, const Pointer& pointer, const Vec3& point, const Vec3& along,
                     const std::string& start) {
    return [=, from = pointer.at](Vec2 pixel) {
        return start +
               asWords(along != Vec3(0)
                           ? (alongLine(view, pixel, point, along) - alongLine(view, from, point, along)) *
                                 along
                           : onPlane(view, pixel, point, view.back).value_or(point) - point);
    };
}

} // namespace loftsman
