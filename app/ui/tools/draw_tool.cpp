#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/tools/tool.hpp"
#include "core/curve/reshape.hpp"
#include "core/edit/import.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

std::optional<Vec3> placeOf(const Session& session, const Sight& sight, const ToolSettings& tools,
                            const Pointer& pointer) {
    const Projection& view = sight.projection;
    if (const std::optional<Vec3> point =
            tools.snapToPoints ? pointUnder(session, sight, pointer.at, 1.5 * pointer.reach) : std::nullopt)
        return point;
    if (tools.plane == DrawPlane::Space)
        return session.probe ? session.probe->point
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

/// Drawing a new curve, a click for each point.
class DrawTool : public Tool {
public:
    DrawTool(Session& session, const Sight& sight, ToolSettings& tools, Layout& layout)
        : session_(session), sight_(sight), tools_(tools), layout_(layout) {}

    DragLine update(const Pointer& pointer) override;
    bool takeKey(const KeyPress& press) override;
    void cancel() override { points_.clear(); }
    void rest() override { next_.reset(); }

    [[nodiscard]] bool started() const override { return !points_.empty(); }
    [[nodiscard]] std::string hint() const override;
    void draw(Drawing& drawing) const override;
    void drawOptions(double size) override;

private:
    void finish(bool closed);

    Session& session_;
    const Sight& sight_;
    ToolSettings& tools_;
    Layout& layout_;
    std::vector<Vec3> points_;
    std::optional<Vec3> next_; ///< where a click would put a point
    bool closing_ = false;
};

DragLine DrawTool::update(const Pointer& pointer) {
    const auto near = [&](const Vec3& point) {
        return distance(sight_.projection.toPixel(point), pointer.at) < pointer.reach;
    };
    next_ = pointer.inside ? placeOf(session_, sight_, tools_, pointer) : std::nullopt;
    closing_ = points_.size() >= 3 && near(points_.front());
    if (!pointer.pressed || !next_)
        return {};
    if (closing_ || (started() && near(points_.back())))
        finish(closing_);
    else
        points_.push_back(*next_);
    return {};
}

void DrawTool::finish(bool closed) {
    if (!started())
        return;
    std::string line = fmt::format("curve {} {}", freeCurveName(session_.editor.document().curves, "Curve"),
                                   curveKindNames[tools_.curveKind]);
    for (const Vec3& point : points_)
        line += fmt::format(" {:.9g},{:.9g},{:.9g}", point.x, point.y, point.z);
    if (!session_.run(line + (closed ? " --through --closed" : " --through")))
        return;
    points_.clear();
    tools_.tool = selectTool;
    layout_.raiseSide = "Curve";
}

void DrawTool::draw(Drawing& drawing) const {
    std::vector<Vec3> points = points_;
    if (next_ && !closing_)
        points.push_back(*next_);
    drawing.polyline(points, colours::net);
    try {
        if (points.size() >= 2)
            drawing.polyline(flatten(toSpline(curveThrough(tools_.curveKind, points, closing_))).points,
                             colours::selected, 2.5F);
    } catch (const Error&) {
        // There are too many points for this kind; finishing says so.
        drawing.polyline(points, colours::pinned, 2);
    }
    for (const Vec3& point : points)
        drawing.dot(point, colours::point, 7);
}

bool DrawTool::takeKey(const KeyPress& press) {
    if (press.key == GLFW_KEY_ENTER)
        finish(false);
    if (press.key == GLFW_KEY_BACKSPACE && started())
        points_.pop_back();
    return press.key == GLFW_KEY_ENTER || press.key == GLFW_KEY_BACKSPACE;
}

std::string DrawTool::hint() const {
    return "Click to add points. Enter finishes; a click on the first point closes the curve." +
           (next_ ? session_.inUnits(
                        fmt::format("    {:.4g}, {:.4g}, {:.4g} units", next_->x, next_->y, next_->z))
                  : "");
}

void DrawTool::drawOptions(double /*size*/) {
    combo("Kind", tools_.curveKind, curveKindNames);
    combo("Draw on", tools_.plane, drawPlaneNames);
    drawSnapping(session_, tools_);
}

template std::unique_ptr<Tool> make<Tool, DrawTool>(Session&, const Sight&, ToolSettings&, Layout&);

} // namespace loftsman
