#include "app/ui/tools/gizmo.hpp"

#include "app/ui/widgets/widgets.hpp"

namespace loftsman {
namespace {

constexpr int centreHandle = 6;

Vec3 unit(int axis) {
    return {axis % 3 == 0, axis % 3 == 1, axis % 3 == 2};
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
    return Gizmo(sight.projection, box.centre(), tools.gizmo, 9 * pointer.reach);
}

std::vector<Vec2> Gizmo::outline(int handle) const {
    const auto at = [&](const Vec3& offset) {
        return view_.toPixel(centre_ + pixels_ * view_.pixelSizeAt(centre_) * offset);
    };
    const double facing = std::abs(dot(unit(handle), view_.rayThrough(view_.toPixel(centre_)).direction));
    const Vec3 a = unit(handle + 1);
    const Vec3 b = unit(handle + 2);
    std::vector<Vec2> points;
    if (mode_ == GizmoMode::Rotate) {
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
    for (int handle = 0; handle <= centreHandle; ++handle) {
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
    for (int handle = 0; handle <= centreHandle; ++handle) {
        std::vector<ImVec2> points;
        for (const Vec2& point : outline(handle))
            points.push_back(toImGui(corner + point));
        if (points.empty())
            continue;
        const ImU32 colour =
            toImGui(handle == lit ? colours::hover
                                  : (handle == centreHandle ? colours::point : colours::axes[handle % 3]));
        const auto count = static_cast<int>(points.size());
        if (count == 5)
            list.AddConvexPolyFilled(points.data(), 4, (colour & 0xFFFFFFU) | 0x60000000U);
        list.AddPolyline(points.data(), count, colour, 0, handle < 3 ? width : width / 2);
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
