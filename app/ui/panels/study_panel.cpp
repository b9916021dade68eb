#include "app/ui/panels/panel.hpp"
#include "app/ui/panels/patch_lessons.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/view/patch_study.hpp"

namespace loftsman {

/// How one point of a patch is evaluated, in the panel and in the view.
class StudyPanel : public Panel {
public:
    StudyPanel(Session& session, Sight& sight, PanelLayout& layout, const Figures& figures)
        : session_(session), sight_(sight), layout_(layout), figures_(figures) {}

    void draw() override;

private:
    void drawControls();
    void drawLesson(Lesson& lesson);
    void drawInfluence(Lesson& lesson);

    Session& session_;
    Sight& sight_;
    PanelLayout& layout_;
    const Figures& figures_;
};

void StudyPanel::drawControls() {
    StudyPoint& point = sight_.studied;
    const auto last = static_cast<int>(session_.editor.model().size()) - 1;
    if (session_.probe && (point.follows || ImGui::IsMouseClicked(0))) {
        point.patch = session_.probe->patch;
        point.uv = session_.probe->uv;
        point.follows = point.follows && !ImGui::IsMouseClicked(0);
    }
    int patch = std::min(static_cast<int>(point.patch), last);
    bool typed = slider("Patch", patch, 0, last, "%d");
    point.patch = static_cast<PatchId>(patch);
    row("u, v");
    const float width = (ImGui::GetContentRegionAvail().x - ImGui::GetStyle().ItemSpacing.x) / 2;
    for (int axis = 0; axis < 2; ++axis) {
        if (axis > 0)
            ImGui::SameLine();
        ImGui::SetNextItemWidth(width);
        typed = dragNumber(axis == 0 ? "u" : "v", point.uv[axis], 0.004, "%.3f") || typed;
        tooltip("Drag, or double-click to type.");
    }
    point.uv = glm::clamp(point.uv, 0.0, 1.0);
    point.follows = point.follows && !typed;
    ImGui::Checkbox("Follow the cursor", &point.follows);
    tooltip("A click on the surface holds the point there.");
    ImGui::SameLine();
    if (ImGui::Button("Frame it")) {
        const Patch net = session_.editor.model().patch(point.patch);
        session_.toFrame.assign(net.begin(), net.end());
    }
    ImGui::Separator();
    for (std::size_t k = 0; k < topicNames.words.size(); ++k) {
        if (k % 2 == 1)
            ImGui::SameLine();
        if (toggleButton(titled(topicNames.words[k]).c_str(), layout_.topic == static_cast<Topic>(k),
                         em(7.5F)))
            layout_.topic = static_cast<Topic>(k);
    }
}

void StudyPanel::drawInfluence(Lesson& lesson) {
    StudyPoint& point = sight_.studied;
    const Editor& editor = session_.editor;
    const PatchWeights weights = patchWeights(point.uv);
    ImGui::BeginGroup();
    heading("Choose a control point");
    for (unsigned cell = 0; cell < 16; ++cell) {
        const unsigned slot = 4 * (3 - cell / 4) + cell % 4;
        if (cell % 4 > 0)
            ImGui::SameLine();
        if (toggleButton(fmt::format("P{}{}", slot % 4, slot / 4).c_str(), slot == point.slot, em(3.4F)))
            point.slot = slot;
    }
    ImGui::EndGroup();
    const PointId chosen = editor.model().faces[point.patch].points[point.slot];
    lesson.influence = usesOfPoint(editor.model(), editor.topology(), chosen);
    lesson.shading = Shading::Studio;
    lesson.drawing.dot(editor.model().points[chosen], colours::selected, 11);
    lesson.labels.emplace_back(editor.model().points[chosen],
                               fmt::format("P{}{}", point.slot % 4, point.slot / 4));
    ImGui::SameLine(0, em(2));
    ImGui::BeginGroup();
    ImGui::Spacing();
    text(fmt::format("B{}(u) · B{}(v) = {:.4f}", point.slot % 4, point.slot / 4, weights.point[point.slot]));
    note(fmt::format("Moving this control point by 1 moves the point of the surface by that much. The "
                     "colours show the same weight all over {}.",
                     lesson.influence.size() == 1
                         ? "the patch"
                         : fmt::format("the {} patches that share it", lesson.influence.size())));
    ImGui::EndGroup();
}

void StudyPanel::drawLesson(Lesson& lesson) {
    StudyPoint& point = sight_.studied;
    const Patch patch = session_.editor.model().patch(point.patch);
    if (layout_.topic != Topic::DeCasteljau)
        drawNetAndPoint(lesson, patch, point.uv);
    switch (layout_.topic) {
    case Topic::Weights: drawWeights(lesson, patch, point.uv); break;
    case Topic::Influence: drawInfluence(lesson); break;
    case Topic::Matrix: drawPatchMatrices(patch, point.uv, point.axis); break;
    case Topic::DeCasteljau: drawDeCasteljau(lesson, patch, point.uv, point.step); break;
    case Topic::Code: drawBasisCode(); break;
    case Topic::Triangles:
        lesson.trianglesOf = point.patch;
        lesson.shading = Shading::Wire;
        ImGui::BeginChild("levels", {em(21), 0});
        drawDetailControls(session_, figures_, true);
        ImGui::EndChild();
        for (std::size_t k = 0; k < figures_.studied.size(); ++k) {
            ImGui::SameLine(0, em(1.5F));
            drawParameterSquare(k == 0 ? "CPU" : "GPU, captured", figures_.studied[k], point.uv);
        }
    }
}

void StudyPanel::draw() {
    if (session_.editor.model().faces.empty()) {
        note("There is no patch to study yet.");
        return;
    }
    ImGui::BeginChild("controls", {em(15.5F), 0});
    drawControls();
    ImGui::EndChild();
    ImGui::SameLine(0, em(1.2F));
    ImGui::BeginChild("lesson", {0, 0}, false, ImGuiWindowFlags_HorizontalScrollbar);
    drawLesson(sight_.lesson.emplace());
    ImGui::EndChild();
}

template std::unique_ptr<Panel> make<Panel, StudyPanel>(Session&, Sight&, PanelLayout&, const Figures&);

} // namespace loftsman
