#include "app/ui/state/make.hpp"
#include "app/ui/tools/point_tool.hpp"
#include "core/curve/reshape.hpp"
#include "core/edit/import.hpp"

#include <fmt/core.h>

namespace loftsman {

/// Drawing a new curve, a click for each point.
class DrawTool : public PointTool {
public:
    using PointTool::PointTool;

    void draw(Drawing& drawing) const override;
    void drawOptions(double size) override {
        if (!isStraight())
            combo("Kind", tools_.curveKind, curveKindNames);
        PointTool::drawOptions(size);
    }

private:
    [[nodiscard]] virtual bool isStraight() const { return false; }
    [[nodiscard]] Question question() const override {
        return {points_.empty() ? "First point"
                                : (points_.size() < 3 ? "Next point; Enter finishes"
                                                      : "Next point; the first one closes")};
    }
    void answer(const Vec3& point) override;
    void enter(const std::string& /*words*/) override { finish(false); }

    [[nodiscard]] bool closes(const Vec3& point) const {
        return points_.size() >= 3 && (point == points_.front() || isNear(points_.front(), point));
    }
    void finish(bool closed);
};

class PolylineTool : public DrawTool {
public:
    using DrawTool::DrawTool;

private:
    [[nodiscard]] bool isStraight() const override { return true; }
};

void DrawTool::answer(const Vec3& point) {
    if (closes(point) || (!points_.empty() && isNear(points_.back(), point)))
        finish(closes(point));
    else
        points_.push_back(point);
}

void DrawTool::finish(bool closed) {
    if (points_.empty())
        return;
    std::string line = fmt::format(
        "curve {} {}", freeCurveName(session_.editor.document().curves, isStraight() ? "Line" : "Curve"),
        isStraight() ? "polyline" : curveKindNames[tools_.curveKind]);
    for (const Vec3& point : points_)
        line += " " + word(point);
    if (conclude(line + (isStraight() ? "" : " --through") + (closed ? " --closed" : "")))
        layout_.raiseSide = "Curve";
}

void DrawTool::draw(Drawing& drawing) const {
    std::vector<Vec3> points = pointsWithNext();
    const bool closing = points.size() > points_.size() && closes(points.back());
    if (closing)
        points.back() = points.front();
    drawing.polyline(points, isStraight() ? colours::selected : colours::net, isStraight() ? 2.5F : 1);
    try {
        if (points.size() >= 2 && !isStraight())
            drawing.polyline(
                flatten(toSpline(curveThrough(tools_.curveKind, closing ? points_ : points, closing))).points,
                colours::selected, 2.5F);
    } catch (const Error&) {
        // There are too many points for this kind; finishing says so.
        drawing.polyline(points, colours::pinned, 2);
    }
    drawHelpers(drawing);
}

template std::unique_ptr<Tool> make<Tool, DrawTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, PolylineTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);

} // namespace loftsman
