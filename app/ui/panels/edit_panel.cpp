#include "app/ui/panels/fit_form.hpp"
#include "app/ui/panels/panel.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/tools/tool.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/facts.hpp"
#include "core/commands/face_commands.hpp"
#include "core/commands/offset_commands.hpp"
#include "core/script/expression.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/orientation.hpp"

namespace loftsman {
namespace {

/// These three rows are there whatever is selected.
void drawLooks(Session& session, double size) {
    const Editor& editor = session.editor;
    const Selection& selection = editor.selection;
    Face look = selection.patches.empty() ? Face() : editor.model().faces[selection.patches[0]];
    std::string name(selection.patches.empty() ? "" : editor.model().nameOf(selection.patches[0]));
    if (selection.patches.empty() && !selection.meshes.empty()) {
        name = editor.document().meshes[selection.meshes[0]].name;
        look.colour = editor.document().meshes[selection.meshes[0]].colour;
    }
    const bool named = !selection.patches.empty() || !selection.meshes.empty();
    const char* why = named ? "" : "Select faces, parts or a mesh first.";
    ImGui::BeginDisabled(!named);
    if (textField("Name", name, "unnamed"))
        session.run("rename " + asWord(name));
    tooltip(why);
    row("Paint");
    if (std::uint32_t shown = look.colour == none ? 0xBAC4D0 : look.colour; colourField("colour", shown))
        session.adjust([&] { return fmt::format("colour {:06x}", shown); });
    ImGui::EndDisabled();
    tooltip(why);
    ImGui::SameLine();
    ImGui::BeginDisabled(look.colour == none);
    if (ImGui::Button("Clear"))
        session.run("colour none");
    ImGui::EndDisabled();
    tooltip(look.colour == none ? "It has no colour of its own." : "Takes its colour away.");
    ImGui::SameLine();
    ImGui::SetNextItemWidth(-FLT_MIN);
    ImGui::BeginDisabled(selection.patches.empty());
    if (combo(nullptr, look.material, materialNames))
        session.run(fmt::format("material {}", materialNames[look.material]));
    ImGui::EndDisabled();
    tooltip(selection.patches.empty() ? "Select faces or parts first."
                                      : "The material, which the photo shading shows.");
    ImGui::BeginDisabled(selection.empty());
    drawPosition(session, size);
    ImGui::EndDisabled();
}

/// Of the selected cylinder, which is offset to whatever is typed.
void drawDiameter(Session& session, const std::string& measured) {
    std::string typed = measured.substr(0, measured.find(' '));
    const bool entered = textField("Diameter", typed, "");
    tooltip(session.inUnits("In units. Type another, and press Enter."));
    if (!entered)
        return;
    session.attempt([&] {
        const Editor& editor = session.editor;
        const FaceFacts facts = factsOfFace(editor.model(), editor.topology(), editor.selection.patches);
        const bool hole =
            facts.hollow != orient(editor.model(), editor.topology()).flip[editor.selection.patches[0]];
        const double wider = evaluate(typed, editor.document().values) / 2 - facts.surface->radius;
        if (std::abs(wider) > 1e-6 * facts.surface->radius)
            session.run(fmt::format("offset-face {:.12g}", hole ? -wider : wider));
    });
}

void drawSelection(Session& session, double size, const std::vector<Measurement>& facts) {
    const Editor& editor = session.editor;
    const Selection& selection = editor.selection;
    std::string summary;
    const auto mention = [&](std::size_t count, const char* one, const char* many) {
        if (count > 0)
            summary += (summary.empty() ? "" : ", ") + counted(count, one, many);
    };
    mention(selection.points.size() + selection.handles.size(), "point", "points");
    mention(selection.sides.size(), "edge", "edges");
    mention(selection.patches.size(), "patch", "patches");
    mention(selection.curves.size(), "curve", "curves");
    mention(selection.meshes.size(), "mesh", "meshes");
    heading(
        ("Selection: " + (summary.empty() ? "nothing" : (facts.empty() ? summary : facts[0].name))).c_str());
    drawLooks(session, size);
    fixedLines("facts", 6.5F, [&] {
        if (selection.empty())
            note("Click a face or a control point, or drag a box.");
        for (Measurement each : std::span(facts).subspan(facts.empty() ? 0 : 1)) {
            each.name[0] = static_cast<char>(each.name[0] - 'a' + 'A');
            if (each.name == "Diameter" && facts[0].name.starts_with("cylinder") &&
                hasTrueFacesSelected(editor))
                drawDiameter(session, each.value);
            else
                fact(each.name.c_str(), session.inUnits(each.value));
        }
    });
}

void drawProbe(const Session& session) {
    heading("Under the cursor");
    if (!session.probe) {
        note("Point at the surface to measure it.");
        return;
    }
    const SurfaceHit& hit = *session.probe;
    const auto [point, n, bend] = truePointAt(session.editor.model(), hit.patch, hit.uv);
    fact("Patch", fmt::format("{} at u {:.3f}, v {:.3f}", hit.patch, hit.uv.x, hit.uv.y));
    fact("Position", session.inUnits(fmt::format("{:.4g}, {:.4g}, {:.4g} units", point.x, point.y, point.z)));
    fact("Normal", fmt::format("{:.3f}, {:.3f}, {:.3f}", n.x, n.y, n.z));
    // Adding zero turns −0 into 0.
    fact("Gaussian", session.inUnits(fmt::format("{:.4g} /unit²", bend.gaussian + 0.0)));
    fact("Mean", session.inUnits(fmt::format("{:.4g} /unit", bend.mean + 0.0)));
    fact("Principal",
         session.inUnits(fmt::format("{:.4g}, {:.4g} /unit", bend.largest + 0.0, bend.smallest + 0.0)));
}

} // namespace

void drawPosition(Session& session, double size) {
    const auto centre = [&] {
        return session.selectionBox().empty() ? Vec3(0) : session.selectionBox().centre();
    };
    Vec3 wanted = glm::mix(centre(), Vec3(0),
                           glm::lessThan(glm::abs(centre()), Vec3(session.selectionBox().roundingError())));
    if (dragVector("Position", wanted, size / 800))
        session.adjust([&] { return "move " + asWords(wanted - centre()); });
    tooltip(session.inUnits("X, Y and Z in units. Drag, or double-click to type."));
}

/// What the selection is, measured again only when it or the model has changed.
class SelectionFacts {
public:
    const std::vector<Measurement>& of(const Editor& editor) {
        // Measuring more would hold up the window. `measure` does it in any case.
        constexpr std::size_t mostPatches = 5000;
        const bool few = editor.selection.patches.size() + editor.selection.sides.size() <= mostPatches &&
                         editor.model().size() <= 20 * mostPatches;
        if (selection_ != editor.selection || (revision_ != editor.revision() && !editor.inGesture())) {
            selection_ = editor.selection;
            revision_ = editor.revision();
            found_ = few && selection_.points.empty() && selection_.handles.empty()
                         ? measureSelection(editor)
                         : std::vector<Measurement>();
        }
        return found_;
    }

private:
    Selection selection_;
    std::uint64_t revision_ = 0;
    std::vector<Measurement> found_;
};

class EditPanel : public Panel {
public:
    EditPanel(Session& session, Sight& sight, PanelLayout& layout, ToolBox& toolBox)
        : session_(session), sight_(sight), layout_(layout), toolBox_(toolBox) {}

    void draw() override;

private:
    void drawGrid();
    void drawTransform();

    Session& session_;
    Sight& sight_;
    PanelLayout& layout_;
    ToolBox& toolBox_;
    SelectionFacts facts_;
    FitForm fit_;
    int gridAxis_ = 2;
    std::array<std::string, 3> offset_{"0", "0", "0"};
    std::array<std::string, 3> factors_{"1", "1", "1"};
    int turnAxis_ = 2;
    std::string degrees_ = "15";
    double splitAt_ = 0.5;
};

void EditPanel::drawGrid() {
    if (!foldingHeader("The 4×4 control points", layout_.netNumbers))
        return;
    const PatchId id = session_.focus;
    const Editor& editor = session_.editor;
    if (id == none) {
        note("Click a patch first.");
        return;
    }
    segments(fmt::format("Patch {}", id).c_str(), gridAxis_, axisNames);
    const float width = (ImGui::GetContentRegionAvail().x - 3 * ImGui::GetStyle().ItemSpacing.x) / 4;
    for (unsigned cell = 0; cell < 16; ++cell) {
        // v runs upwards, as on a graph.
        const unsigned slot = 4 * (3 - cell / 4) + cell % 4;
        const PointId point = editor.model().faces[id].points[slot];
        const bool selected = containsSorted(editor.selection.points, point);
        double value = editor.model().points[point][gridAxis_];
        if (cell % 4 > 0)
            ImGui::SameLine();
        ImGui::SetNextItemWidth(width);
        ImGui::PushStyleColor(ImGuiCol_FrameBg, selected ? ImVec4(0.5F, 0.32F, 0.1F, 1)
                                                         : ImGui::GetStyleColorVec4(ImGuiCol_FrameBg));
        const bool changed =
            dragNumber(std::to_string(slot).c_str(), value, editor.bounds().diagonal() / 800, "%.5g");
        ImGui::PopStyleColor();
        tooltip(session_.inUnits(
            fmt::format("Point ({}, {}), in units. Drag, or double-click to type.", slot % 4, slot / 4)));
        if (ImGui::IsItemActivated())
            session_.select({.points = {point}});
        if (!changed)
            continue;
        session_.adjust([&] {
            Vec3 offset(0);
            offset[gridAxis_] = value - editor.model().points[point][gridAxis_];
            return "move " + asWords(offset);
        });
    }
    if (ImGui::Button("Study this patch")) {
        sight_.studied.patch = id;
        sight_.studied.follows = false;
        layout_.showBottom("Study");
    }
    row("Split at");
    ImGui::SetNextItemWidth(em(4));
    dragNumber("split", splitAt_, 0.003, "%.3f");
    for (const char* axis : {"u", "v"}) {
        ImGui::SameLine();
        if (ImGui::Button(fmt::format("in {}", axis).c_str(), {em(3.5F), 0}))
            session_.run(fmt::format("split {} {} {}", id, axis, splitAt_));
    }
}

void EditPanel::drawTransform() {
    if (!ImGui::CollapsingHeader("Transform by typed values"))
        return;
    const auto apply = [&](const char* label, const std::string& line) {
        row("");
        const bool idle = session_.editor.selection.empty();
        ImGui::BeginDisabled(idle);
        if (ImGui::Button(label, {-FLT_MIN, 0}))
            session_.run(line);
        ImGui::EndDisabled();
        tooltip(idle ? "Select something first." : "");
    };
    row(session_.inUnits("Offset, units").c_str());
    dragExpressions("offset", offset_, 0.01);
    apply("Move", fmt::format("move {} {} {}", offset_[0], offset_[1], offset_[2]));
    segments("Axis", turnAxis_, axisNames);
    row("Angle");
    dragExpression("angle", degrees_, 0.5, "%.4g°");
    apply("Rotate", fmt::format("rotate {} {}", axisNames[turnAxis_], degrees_));
    row("Factors");
    dragExpressions("factors", factors_, 0.01);
    apply("Scale", fmt::format("scale {} {} {}", factors_[0], factors_[1], factors_[2]));
}

void EditPanel::draw() {
    const double size = session_.editor.bounds().diagonal() > 0 ? session_.editor.bounds().diagonal() : 1;
    const bool selecting = toolBox_.current().name == selectTool;
    if (selecting) {
        drawSelection(session_, size, facts_.of(session_.editor));
        fit_.draw(session_);
    }
    heading(std::string(toolBox_.current().name).c_str());
    toolBox_.current().tool->drawOptions(size);
    if (selecting) {
        drawTransform();
        drawGrid();
    }
    drawProbe(session_);
}

template std::unique_ptr<Panel> make<Panel, EditPanel>(Session&, Sight&, PanelLayout&, ToolBox&);

} // namespace loftsman
