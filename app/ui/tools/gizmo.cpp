#include "app/ui/tools/gizmo.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

constexpr int centreHandle = 6;
constexpr int normalHandle = 7;

Vec3 unit(int axis) {
    return {axis % 3 == 0, axis % 3 == 1, axis % 3 == 2};
}

/// Of selected true faces, where they are seen well. None where an axis of the gizmo would do the same.
std::optional<Ray> normalOfFaces(const Editor& editor, const Projection& view) {
    constexpr std::size_t mostTried = 32;
    const Model& model = editor.model();
    const std::vector<PatchId>& patches = editor.selection.patches;
    if (patches.empty() || model.supportOf(patches[0]) == nullptr || !model.supportOf(patches[0])->surface ||
        editor.document().settings.symmetry != Symmetry::Off ||
        patches.size() >= editor.topology().patchesOf(editor.topology().partOf(patches[0])).size())
        return std::nullopt;
    std::optional<Ray> best;
    double least = infinity;
    bool alongAxis = true;
    for (std::size_t k = 0; k < patches.size(); k += 1 + patches.size() / mostTried) {
        const Patch patch = model.patch(patches[k]);
        const Ray ray{position(patch, Vec2(0.5)), normal(patch, Vec2(0.5))};
        alongAxis = alongAxis && largestMagnitude(ray.direction) > 0.9999 &&
                    (!best || dot(best->direction, ray.direction) > 0);
        // Towards the eye, but not so much that its arrow has no length.
        if (const double miss = std::abs(dot(ray.direction, view.back) - 0.5); miss < least) {
            least = miss;
            best = ray;
        }
    }
    return alongAxis ? std::nullopt : best;
}

} // namespace

Gizmo::Gizmo(const Projection& projection, const Vec3& centre, GizmoMode mode, double pixels)
    : view_(projection), centre_(centre), mode_(mode), pixels_(pixels) {}

std::optional<Gizmo> Gizmo::ofSelection(const Session& session, const Sight& sight, const ToolSettings& tools,
                                        const Pointer& pointer) {
    const Box box = session.selectionBox();
    if (box.empty() || sight.lesson ||
        !(sight.projection.camera.orthographic || sight.projection.isAhead(box.centre())))
        return std::nullopt;
    Gizmo gizmo(sight.projection, box.centre(), tools.gizmo, 9 * pointer.reach);
    if (tools.gizmo == GizmoMode::Move)
        gizmo.normal_ = normalOfFaces(session.editor, sight.projection);
    return gizmo;
}

std::vector<Vec2> Gizmo::outline(int handle) const {
    const auto at = [&](const Vec3& offset) {
        return view_.toPixel(centre_ + pixels_ * view_.pixelSizeAt(centre_) * offset);
    };
    const double facing = std::abs(dot(unit(handle), view_.rayThrough(view_.toPixel(centre_)).direction));
    const Vec3 a = unit(handle + 1);
    const Vec3 b = unit(handle + 2);
    std::vector<Vec2> points;
    if (handle == normalHandle) {
        if (normal_ && (view_.camera.orthographic || view_.isAhead(normal_->origin)))
            points = {view_.toPixel(normal_->origin),
                      view_.toPixel(normal_->at(0.8 * pixels_ * view_.pixelSizeAt(normal_->origin)))};
    } else if (mode_ == GizmoMode::Rotate) {
        for (int k = 0; k <= 48 && handle < 3; ++k)
            points.push_back(at(0.85 * (std::cos(k * pi / 24) * a + std::sin(k * pi / 24) * b)));
    } else if (handle == centreHandle) {
        for (int k = 0; k <= 16; ++k)
            points.push_back(
                at(0.1 * (std::cos(k * pi / 8) * view_.right + std::sin(k * pi / 8) * view_.up)));
    } else if (handle < 3 && facing < 0.98) {
        points = {at(0.22 * unit(handle)), at(unit(handle))};
    } else if (handle >= 3 && facing > 0.25) {
        points = {at(0.36 * (a + b)), at(0.54 * a + 0.36 * b), at(0.54 * (a + b)), at(0.36 * a + 0.54 * b),
                  at(0.36 * (a + b))};
    }
    return points;
}

int Gizmo::handleAt(const Pointer& pointer) const {
    int best = nothing;
    double nearest = 0.8 * pointer.reach;
    for (int handle = 0; handle <= normalHandle; ++handle) {
        const std::vector<Vec2> points = outline(handle);
        if (handle == centreHandle && !points.empty() &&
            distance(pointer.at, view_.toPixel(centre_)) < 0.13 * pixels_)
            return handle;
        for (std::size_t k = 1; k < points.size(); ++k) {
            const double away =
                distanceToSegment(Vec3(pointer.at, 0), Vec3(points[k - 1], 0), Vec3(points[k], 0));
            if (away >= nearest)
                continue;
            nearest = away;
            best = handle;
        }
    }
    return best;
}

DragLine Gizmo::drag(Session& session, const Sight& sight, const ToolSettings& tools, const Pointer& pointer,
                     int handle) const {
    const Vec2 start = pointer.at;
    const Vec2 middle = view_.toPixel(centre_);
    const Vec3 axis = unit(handle);
    const std::string about = " --about " + asWords(centre_);
    if (mode_ == GizmoMode::Rotate) {
        return [&tools, *this, start, middle, axis, handle, about](Vec2 pixel) {
            const Vec2 from = start - middle;
            const Vec2 to = pixel - middle;
            double degrees = toDegrees(std::atan2(from.y * to.x - from.x * to.y, dot(from, to))) *
                             (dot(axis, view_.back) < 0 ? -1 : 1);
            if (tools.snapToGrid)
                degrees = 5 * std::round(degrees / 5);
            return fmt::format("rotate {} {:.2f}{}", axisNames[handle], degrees, about);
        };
    }
    if (mode_ == GizmoMode::Scale) {
        return [&tools, *this, start, middle, axis, handle, about](Vec2 pixel) {
            double factor = handle == centreHandle
                                ? std::exp((pixel.x - start.x + start.y - pixel.y) / pixels_ / 2)
                                : dot(pixel - middle, start - middle) / dot(start - middle, start - middle);
            factor = std::max(0.01, tools.snapToGrid ? std::round(10 * factor) / 10 : factor);
            const Vec3 affected = handle == centreHandle ? Vec3(1) : (handle < 3 ? axis : 1.0 - axis);
            return "scale " + asWords(1.0 + (factor - 1) * affected) + about;
        };
    }
    if (handle == normalHandle) {
        return [&tools, view = view_, ray = *normal_, start](Vec2 pixel) {
            const double step = gridStep(view.camera);
            double by = alongLine(view, pixel, ray.origin, ray.direction) -
                        alongLine(view, start, ray.origin, ray.direction);
            by = tools.snapToGrid ? step * std::round(by / step) : by;
            return by == 0 ? std::string("move 0 0 0") : fmt::format("offset-face {:.4g}", by);
        };
    }
    if (handle == centreHandle) {
        const std::vector<PointId> points = pointsOf(session.editor.model(), session.editor.selection);
        return freeDrag(session, sight, tools, pointer, centre_, points.empty() ? none : points.front());
    }
    const auto reached = [*this, axis, handle](Vec2 pixel) {
        return handle < 3 ? alongLine(view_, pixel, centre_, axis) * axis
                          : onPlane(view_, pixel, centre_, axis).value_or(centre_) - centre_;
    };
    return moveDrag(
        session, sight, tools, pointer, centre_,
        [reached, start](Vec2 pixel) { return reached(pixel) - reached(start); },
        [mask = handle < 3 ? axis : 1.0 - axis](Vec3 offset) { return mask * offset; });
}

void Gizmo::draw(ImDrawList& list, Vec2 corner, int lit) const {
    const auto width = static_cast<float>(pixels_ / 34);
    for (int handle = 0; handle <= normalHandle; ++handle) {
        std::vector<ImVec2> points;
        for (const Vec2& point : outline(handle))
            points.push_back(toImGui(corner + point));
        if (points.empty())
            continue;
        const Colour own = handle == normalHandle
                               ? colours::curve
                               : (handle == centreHandle ? colours::point : colours::axes[handle % 3]);
        const ImU32 colour = toImGui(handle == lit ? colours::hover : own);
        const auto count = static_cast<int>(points.size());
        if (count == 5)
            list.AddConvexPolyFilled(points.data(), 4, (colour & 0xFFFFFFU) | 0x60000000U);
        list.AddPolyline(points.data(), count, colour, 0, count == 2 || handle < 3 ? width : width / 2);
        if (count != 2)
            continue;
        const Vec2 end = fromImGui(points[1]);
        const Vec2 along = 2.2 * width * normalize(end - fromImGui(points[0]));
        const Vec2 across(-along.y, along.x);
        if (mode_ == GizmoMode::Move)
            list.AddTriangleFilled(toImGui(end + 1.6 * along), toImGui(end - along + across),
                                   toImGui(end - along - across), colour);
        else
            list.AddQuadFilled(toImGui(end + along + across), toImGui(end - along + across),
                               toImGui(end - along - across), toImGui(end + along - across), colour);
    }
}

} // namespace loftsman
