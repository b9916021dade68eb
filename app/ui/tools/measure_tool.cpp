#include "app/ui/state/make.hpp"
#include "app/ui/tools/point_tool.hpp"

#include <fmt/core.h>

namespace loftsman {

/// Two points give a distance, and a third the angle at the second.
class MeasureTool : public PointTool {
public:
    using PointTool::PointTool;

    void draw(Drawing& drawing) const override {
        drawing.polyline(points_.size() == 3 ? points_ : pointsWithNext(), colours::hover, 2);
        drawHelpers(drawing);
    }

    void drawOptions(double size) override {
        const std::vector<Vec3> points = points_.size() < 2 ? pointsWithNext() : points_;
        for (std::size_t k = 1; k < points.size(); ++k) {
            const Vec3 offset = points[k] - points[k - 1];
            fact("Distance", session_.inUnits(fmt::format("{:.6g} units", length(offset))));
            fact("Along X, Y, Z", fmt::format("{:.5g}, {:.5g}, {:.5g}", offset.x, offset.y, offset.z));
        }
        if (points.size() == 3)
            fact("Angle", fmt::format("{:.5g}°", degreesTo(points[2])));
        PointTool::drawOptions(size);
        ImGui::BeginDisabled(points_.size() < 2);
        if (ImGui::Button("Leave it on the model (Enter)"))
            enter({});
        ImGui::EndDisabled();
        tooltip(points_.size() < 2 ? "Click two points first." : "");
    }

private:
    [[nodiscard]] double degreesTo(const Vec3& point) const {
        return toDegrees(angleBetween(points_[0] - points_[1], point - points_[1]));
    }

    [[nodiscard]] Question question() const override {
        return {std::array{"Measure from", "Measure to", "A third point, for the angle"}[points_.size() % 3]};
    }
    [[nodiscard]] std::string measure(const Vec3& point) const override {
        return points_.size() == 3
                   ? ""
                   : PointTool::measure(point) +
                         (points_.size() == 2 ? fmt::format(", {:.5g}°", degreesTo(point)) : "");
    }
    void enter(const std::string& /*words*/) override {
        std::string line = "dimension";
        for (const Vec3& point : points_)
            line += " " + word(point);
        if (points_.size() >= 2)
            session_.run(line);
        points_.clear();
    }
    void answer(const Vec3& point) override {
        if (points_.size() == 3)
            points_.clear();
        if (points_.size() == 1)
            session_.say(Message::Note, session_.inUnits(fmt::format("The distance is {:.6g} units",
                                                                     distance(points_[0], point))));
        if (points_.size() == 2)
            session_.say(Message::Note, fmt::format("The angle is {:.5g}°", degreesTo(point)));
        points_.push_back(point);
    }
};

template std::unique_ptr<Tool> make<Tool, MeasureTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);

} // namespace loftsman
