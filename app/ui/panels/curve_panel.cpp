#include "app/ui/panels/panel.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/state/tool_settings.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/limits.hpp"
#include "core/curve/reshape.hpp"

#include <fmt/format.h>

namespace loftsman {
namespace {

void drawDefinition(Session& session, Curve curve) {
    const std::string name = asWord(curve.name);
    const auto set = [&](const std::string& options) {
        return fmt::format("curve-set {} {}", name, options);
    };
    if (textField("Name", curve.name) && session.run("select curve " + name))
        session.run("rename " + asWord(curve.name));
    CurveKind kind = curve.kind;
    if (combo("Kind", kind, curveKindNames))
        session.run(fmt::format("curve-kind {} {}", name, curveKindNames[kind]));
    tooltip("Another kind of curve over the same points.");
    row("");
    if (ImGui::BeginCombo("##convert", "Convert, keeping the shape", ImGuiComboFlags_HeightLarge)) {
        for (const char* word : curveKindNames.words) {
            if (ImGui::Selectable(titled(word).c_str()))
                session.run(fmt::format("curve-convert {} {}", name, word));
        }
        ImGui::EndCombo();
    }
    row("");
    if (ImGui::Checkbox("Closed", &curve.closed))
        session.run(set(curve.closed ? "--closed" : "--open"));
    if (curve.kind == CurveKind::CatmullRom) {
        ImGui::SameLine();
        if (ImGui::Checkbox("Centripetal", &curve.centripetal))
            session.run(set(curve.centripetal ? "--centripetal" : "--uniform"));
        if (slider("Tension", curve.tension, -1, 1, "%.2f"))
            session.adjust([&] { return set(fmt::format("--tension {}", curve.tension)); });
    }
    if (curve.kind != CurveKind::BSpline)
        return;
    std::string knots = fmt::format("{:.6g}", fmt::join(knotsOf(curve), " "));
    const int count = static_cast<int>(curve.points.size());
    if (slider("Degree", curve.degree, 1, std::clamp(count - 1, curve.degree, limits::degree), "%d"))
        session.adjust([&] { return set(fmt::format("--degree {}", curve.degree)); });
    if (curve.closed)
        return;
    if (textField("Knots", knots))
        session.run(set("--knots " + knots));
    row("");
    if (ImGui::Button("Uniform"))
        session.run(set("--knots"));
    ImGui::SameLine();
    if (ImGui::Button("Pin the ends")) {
        std::vector<double> clamped;
        for (int k = -curve.degree; k <= count; ++k)
            clamped.push_back(std::clamp(k, 0, count - curve.degree));
        session.run(set(fmt::format("--knots {}", fmt::join(clamped, " "))));
    }
}

void drawPoint(Session& session, const Curve& curve) {
    const std::vector<CurveHandle>& handles = session.editor.selection.handles;
    if (handles.size() != 1)
        return;
    const std::size_t index = handles[0].index;
    heading(fmt::format("Point {}", index).c_str());
    drawPosition(session, toSpline(curve).hull().diagonal());
    if (curve.kind != CurveKind::Bezier && curve.kind != CurveKind::Lagrange &&
        curve.kind != CurveKind::BSpline) {
        const std::size_t number = curve.kind == CurveKind::BezierSpline
                                       ? (index + 1) / 3 % ((curve.points.size() + 2) / 3)
                                       : index / pointsPerJoint(curve.kind);
        Joint joint = number < curve.joints.size()
                          ? curve.joints[number]
                          : (curve.kind == CurveKind::BezierSpline ? Joint::Corner : Joint::C1);
        if (curve.kind == CurveKind::Natural)
            joint = Joint::C2;
        if (segments("Joint", joint, jointNames) &&
            session.run(fmt::format("curve-joint {} {} {}", asWord(curve.name), number, jointNames[joint]))) {
            session.run(fmt::format("select curve {} {}", asWord(curve.name), 3 * number));
        }
    }
    row("");
    if (ImGui::Button("Delete the point"))
        session.run("delete");
}

void drawOperations(Session& session, Sight& sight, const Curve& curve) {
    const Spline spline = toSpline(curve);
    const std::string name = asWord(curve.name);
    double t = between(spline.start(), spline.end(), sight.study.share);
    heading("At a parameter");
    if (slider("t", t, spline.start(), spline.end(), "%.3f")) {
        sight.study.share = (t - spline.start()) / (spline.end() - spline.start());
        sight.study.construction = true;
    }
    const std::size_t count = definingPoints(curve).size();
    const std::size_t before = std::min(
        static_cast<std::size_t>(sight.study.share * static_cast<double>(curve.closed ? count : count - 1)) +
            1,
        count);
    const std::array<std::array<std::string, 2>, 5> buttons{
        {{"Add a point", fmt::format("curve-add {} {} {}", name, before, asWord(spline.at(t)))},
         {"Insert a knot", fmt::format("curve-knot {} {}", name, t)},
         {"Split", fmt::format("curve-split {} {}", name, t)},
         {"Raise the degree", "curve-elevate " + name},
         {"Reverse", "curve-reverse " + name}}};
    for (const auto& [label, line] : buttons) {
        if (label != buttons[0][0])
            flow(label.c_str());
        if (ImGui::Button(label.c_str()))
            session.run(line);
    }
}

} // namespace

class CurvePanel : public Panel {
public:
    CurvePanel(Session& session, Sight& sight, ToolSettings& tools, PanelLayout& layout)
        : session_(session), sight_(sight), tools_(tools), layout_(layout) {}

    void draw() override;

private:
    Session& session_;
    Sight& sight_;
    ToolSettings& tools_;
    PanelLayout& layout_;
};

void CurvePanel::draw() {
    heading("Curve");
    if (session_.activeCurve() == nullptr) {
        note("Select a curve to edit it and to see how it works.");
        if (ImGui::Button("Draw a curve")) {
            tools_.tool = curveTool;
            layout_.raiseSide = "Edit";
        }
        return;
    }
    // A copy, since any of the controls may replace the curve.
    const Curve curve = *session_.activeCurve();
    drawDefinition(session_, curve);
    drawPoint(session_, curve);
    drawOperations(session_, sight_, curve);
    drawCurveLessons(sight_, layout_, curve, session_.editor.document().unit);
}

template std::unique_ptr<Panel> make<Panel, CurvePanel>(Session&, Sight&, ToolSettings&, PanelLayout&);

} // namespace loftsman
