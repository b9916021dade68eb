#include "app/ui/draw_tool.hpp"

#include "core/curve/reshape.hpp"
#include "core/edit/import.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

std::optional<Vec3> placeOf(const Workspace& workspace, const Pointer& pointer) {
    const Projection& view = workspace.projection;
    const ToolSettings& tools = workspace.tools;
    if (const std::optional<Vec3> point =
            tools.snapToPoints ? pointUnder(workspace, pointer.at, 1.5 * pointer.reach) : std::nullopt)
        return point;
    if (tools.plane == DrawPlane::Space)
        return workspace.probe ? workspace.probe->point
                               : onPlane(view, pointer.at, view.camera.target, view.back);
    int across = static_cast<int>(tools.plane) - 1;
    for (int axis = 0; axis < 3 && tools.plane == DrawPlane::Facing; ++axis) {
        if (std::abs(view.back[axis]) == largestMagnitude(view.back))
            across = axis;
    }
    std::optional<Vec3> point =
        onPlane(view, pointer.at, Vec3(0), Vec3(across == 0, across == 1, across == 2));
    if (!point)
        return point;
    if (tools.snapToGrid)
        return glm::round(*point / gridStep(view.camera)) * gridStep(view.camera);
    // A profile that is to be revolved must end exactly on its axis.
    for (int axis = 0; axis < 3; ++axis) {
        if (std::abs((*point)[axis]) < 0.7 * pointer.reach * view.pixelSizeAt(*point))
            (*point)[axis] = 0;
    }
    return point;
}

} // namespace

void DrawTool::update(Workspace& workspace, const Pointer& pointer) {
    const auto near = [&](const Vec3& point) {
        return distance(workspace.projection.toPixel(point), pointer.at) < pointer.reach;
    };
    next_ = pointer.inside ? placeOf(workspace, pointer) : std::nullopt;
    closing_ = points_.size() >= 3 && near(points_.front());
    if (!pointer.pressed || !next_)
        return;
    if (closing_ || (started() && near(points_.back())))
        finish(workspace, closing_);
    else
        points_.push_back(*next_);
}

void DrawTool::finish(Workspace& workspace, bool closed) {
    if (!started())
        return;
    std::string line = fmt::format("curve {} {}", freeCurveName(workspace.editor.document().curves, "Curve"),
                                   curveKindNames[workspace.tools.curveKind]);
    for (const Vec3& point : points_)
        line += fmt::format(" {:.9g},{:.9g},{:.9g}", point.x, point.y, point.z);
    if (!workspace.run(line + (closed ? " --through --closed" : " --through")))
        return;
    points_.clear();
    workspace.tools.tool = Tool::Select;
    workspace.panels.raiseSide = SideTab::Curve;
}

void DrawTool::draw(const Workspace& workspace, Drawing& drawing) const {
    std::vector<Vec3> points = points_;
    if (next_ && !closing_)
        points.push_back(*next_);
    drawing.polyline(points, colours::net);
    try {
        if (points.size() >= 2)
            drawing.polyline(
                flatten(toSpline(curveThrough(workspace.tools.curveKind, points, closing_))).points,
                colours::selected, 2.5F);
    } catch (const Error&) {
        // There are too many points for this kind; finishing says so.
        drawing.polyline(points, colours::pinned, 2);
    }
    for (const Vec3& point : points)
        drawing.dot(point, colours::point, 7);
}

} // namespace loftsman
