// The tools that turn a few points into one command. Their preview is that command, run on an empty document.
#include "app/ui/state/make.hpp"
#include "app/ui/tools/point_tool.hpp"
#include "core/edit/import.hpp"

#include <fmt/core.h>

namespace loftsman {

class ShapeTool : public PointTool {
public:
    using PointTool::PointTool;

    void draw(Drawing& drawing) const override {
        const std::vector<Vec3> points = pointsWithNext();
        const std::string line = points.empty() ? "" : lineFor(points);
        if (std::exchange(previewed_, line) != line)
            preview_ = outlineOf(line);
        drawing.strokes.insert(drawing.strokes.end(), preview_.strokes.begin(), preview_.strokes.end());
        if (points.size() > 1)
            drawing.line(question().ask == Ask::Point ? points.end()[-2] : question().from, points.back(),
                         colours::net);
        drawHelpers(drawing);
    }

protected:
    using Points = const std::vector<Vec3>&;

    /// Each is asked in turn, about the first point unless question() says otherwise.
    [[nodiscard]] virtual std::vector<Question> questions() const = 0;
    /// With fewer points than questions, the command for what there is to show; empty for nothing.
    [[nodiscard]] virtual std::string lineFor(Points points) const = 0;

    [[nodiscard]] Question question() const override {
        Question asked = questions()[points_.size()];
        asked.from =
            points_.empty() ? Vec3(0) : (asked.ask == Ask::Height ? points_.back() : points_.front());
        return asked;
    }

    [[nodiscard]] std::string named(const char* command, const char* name) const {
        const std::vector<Curve>& curves = session_.editor.document().curves;
        std::string free = name;
        for (int number = 2;
             freeCurveName(curves, free) != free || freeCurveName(curves, free + ".1") != free + ".1";
             ++number)
            free = name + std::to_string(number);
        return fmt::format("{} {}", command, free);
    }
    [[nodiscard]] std::string facing(double way = 1) const {
        std::string normal = word(way * plane_.normal());
        std::replace(normal.begin(), normal.end(), ',', ' ');
        return normal == "0 0 1" ? "" : " --normal " + normal;
    }
    [[nodiscard]] static std::string size(double value) { return fmt::format(" {:.12g}", std::abs(value)); }
    [[nodiscard]] Vec3 local(const Vec3& point) const { return plane_.toLocal(point); }
    [[nodiscard]] std::string circleOf(Points p) const {
        return p.size() < 2 ? ""
                            : named("circle", "Circle") + " " + word(p[0]) + size(length(Vec2(local(p[1])))) +
                                  facing();
    }
    [[nodiscard]] std::string rectangleOf(Points p) const {
        return p.size() < 2 ? ""
                            : named("rectangle", "Rectangle") + " " +
                                  word(plane_.toSpace(Vec3(Vec2(local(p[1])) / 2.0, 0))) +
                                  size(local(p[1]).x) + size(local(p[1]).y) + facing();
    }
    /// A cylinder or a cone, on its base.
    [[nodiscard]] std::string standing(const char* kind, Points p) const {
        if (p.size() < 3)
            return circleOf(p);
        const double height = local(p[2]).z;
        return fmt::format("add {} --radius{} --height{} --at {}{}", kind, size(length(Vec2(local(p[1])))),
                           size(height), word(plane_.toSpace({0, 0, height / 2})),
                           facing(height < 0 ? -1 : 1));
    }

private:
    void answer(const Vec3& point) override {
        std::vector<Vec3> points = points_;
        points.push_back(point);
        if (points.size() < questions().size())
            points_ = points;
        else
            conclude(lineFor(points));
    }

    static Drawing outlineOf(const std::string& line) {
        Drawing drawing;
        Editor scratch;
        try {
            execute(scratch, line);
        } catch (const Error&) {
            return drawing; // It has no size yet.
        }
        for (const Curve& curve : scratch.document().curves) {
            for (const Cubic& cubic : Profile::of(toSpline(curve)).cubics)
                drawing.cubic(cubic, colours::selected, 2, 8);
        }
        for (EdgeId edge = 0; edge < scratch.topology().edgeCount(); ++edge)
            drawing.cubic(sideCurve(scratch.model(), scratch.topology().sidesOf(edge).front()),
                          colours::selected, 1.5F, 8);
        return drawing;
    }

    mutable std::string previewed_;
    mutable Drawing preview_;
};

class ArcTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Start of the arc"}, {"End of the arc"}, {"A point on the arc"}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        return p.size() < 3
                   ? ""
                   : fmt::format("{} {} {} {}", named("arc", "Arc"), word(p[0]), word(p[2]), word(p[1]));
    }
};

class CircleTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Centre"}, {"Radius", Ask::Radius}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override { return circleOf(p); }
};

class RectangleTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"First corner"}, {"Other corner", Ask::Corner}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override { return rectangleOf(p); }
};

class RoundedTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"First corner"}, {"Other corner", Ask::Corner}, {"Radius of the corners", Ask::Radius}};
    }
    [[nodiscard]] Question question() const override {
        Question asked = ShapeTool::question();
        asked.from = points_.size() == 2 ? points_[1] : asked.from;
        return asked;
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        // The cursor stops at the largest radius that fits; a typed one is taken at its word.
        const double most = p.size() < 3 || !typed_.empty()
                                ? infinity
                                : std::min(std::abs(local(p[1]).x), std::abs(local(p[1]).y)) * (0.5 - 1e-11);
        return rectangleOf(p) + (p.size() < 3 ? "" : " --round" + size(std::min(distance(p[1], p[2]), most)));
    }
};

class PolygonTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Centre"}, {"Radius", Ask::Radius}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        return p.size() < 2 ? ""
                            : named("polygon", "Polygon") + " " + word(p[0]) +
                                  size(length(Vec2(local(p[1])))) + size(sides_) + facing();
    }
    void drawOptions(double extent) override {
        row("Sides");
        dragNumber("sides", sides_, 0.1, "%.0f");
        sides_ = std::clamp(std::round(sides_), 3.0, 1000.0);
        PointTool::drawOptions(extent);
    }

    double sides_ = 6;
};

class EllipseTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Centre"}, {"Corner of its box", Ask::Corner}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        return p.size() < 2 ? ""
                            : named("ellipse", "Ellipse") + " " + word(p[0]) + size(local(p[1]).x) +
                                  size(local(p[1]).y) + facing();
    }
};

class HelixTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Centre of the base"}, {"Radius", Ask::Radius}, {"Height", Ask::Height}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        if (p.size() < 3)
            return circleOf(p);
        return named("helix", "Helix") + size(length(Vec2(local(p[1])))) + size(local(p[2]).z / turns_) +
               fmt::format(" {:g} --at ", leftHanded_ ? -turns_ : turns_) + word(p[0]) +
               facing(local(p[2]).z < 0 ? -1 : 1);
    }
    void drawOptions(double extent) override {
        row("Turns");
        dragNumber("turns", turns_, 0.05, "%.4g");
        turns_ = std::clamp(turns_, 0.01, 1000.0);
        row("");
        ImGui::Checkbox("Left-handed", &leftHanded_);
        PointTool::drawOptions(extent);
    }

    double turns_ = 5;
    bool leftHanded_ = false;
};

class TextTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Start of the baseline"}, {"Height of the capitals", Ask::Radius}};
    }
    [[nodiscard]] Question question() const override {
        return words_.empty() ? Question{"Text", Ask::Words} : ShapeTool::question();
    }
    void enter(const std::string& words) override { words_ = words.empty() ? words_ : words; }
    void cancel() override {
        PointTool::cancel();
        words_.clear();
    }
    [[nodiscard]] bool started() const override { return PointTool::started() || !words_.empty(); }
    [[nodiscard]] std::string lineFor(Points p) const override {
        const double height = p.size() < 2 ? 2 * gridStep(sight_.projection.camera) : distance(p[0], p[1]);
        return named("text", "Text") + " " + asWord(words_) + size(height) + " --at " + word(p[0]) +
               facing() + (font_.empty() ? "" : " --font " + asWord(font_));
    }
    void drawOptions(double extent) override {
        textField("Font file", font_, "that of the window");
        PointTool::drawOptions(extent);
    }

    std::string words_;
    std::string font_;
};

class BoxTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"First corner"}, {"Other corner of the base", Ask::Corner}, {"Height", Ask::Height}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        if (p.size() < 3)
            return rectangleOf(p);
        const Vec3 sizes(Vec2(local(p[1])), local(p[2]).z);
        return "add box --size" + size(sizes.x) + size(sizes.y) + size(sizes.z) + " --at " +
               word(plane_.toSpace(sizes / 2.0)) + facing();
    }
};

class SphereTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Centre"}, {"Radius", Ask::Radius}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        return p.size() < 2 ? "" : "add sphere --radius" + size(distance(p[0], p[1])) + " --at " + word(p[0]);
    }
};

class CylinderTool : public ShapeTool {
    using ShapeTool::ShapeTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Centre of the base"}, {"Radius", Ask::Radius}, {"Height", Ask::Height}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override { return standing("cylinder", p); }
};

class ConeTool : public CylinderTool {
    using CylinderTool::CylinderTool;
    [[nodiscard]] std::string lineFor(Points p) const override { return standing("cone", p); }
};

class TorusTool : public RoundedTool {
    using RoundedTool::RoundedTool;
    [[nodiscard]] std::vector<Question> questions() const override {
        return {{"Centre"}, {"Radius", Ask::Radius}, {"Radius of the tube", Ask::Radius}};
    }
    [[nodiscard]] std::string lineFor(Points p) const override {
        return p.size() < 3 ? circleOf(p)
                            : "add torus --radius" + size(distance(p[0], p[1])) + " --tube" +
                                  size(distance(p[1], p[2])) + " --at " + word(p[0]) + facing();
    }
};

template std::unique_ptr<Tool> make<Tool, ArcTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, CircleTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, RectangleTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, RoundedTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, PolygonTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, EllipseTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, HelixTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, TextTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, BoxTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, SphereTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, CylinderTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, ConeTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);
template std::unique_ptr<Tool> make<Tool, TorusTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);

} // namespace loftsman
