#include "app/ui/panels/panel.hpp"
#include "app/ui/panels/recipe_tree.hpp"
#include "app/ui/panels/value_list.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/sorted.hpp"
#include "core/document/recipes.hpp"
#include "core/surface/faces.hpp"

namespace loftsman {
namespace {

std::string sizeOf(const Editor& editor, std::span<const PatchId> patches) {
    if (!sharesFace(editor.model(), patches.front(), patches.front()) || patches.size() > 20'000)
        return withCommas(patches.size()) + (patches.size() == 1 ? " patch" : " patches");
    const std::size_t faces = facesAmong(editor.model(), editor.topology(), patches).size();
    return withCommas(faces) + (faces == 1 ? " face" : " faces");
}

/// One line, with a box for whether the thing shows.
void drawEntry(Session& session, PanelLayout& layout, const std::string& name, const std::string& aside,
               bool shown, bool selected, const std::function<Selection()>& items,
               std::uint32_t colour = none) {
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, 0});
    if (ImGui::Checkbox("##shown", &shown) && !session.previewing()) {
        session.select(items());
        session.run(shown ? "show --selected" : "hide");
    }
    ImGui::PopStyleVar();
    tooltip("Show or hide");
    ImGui::SameLine();
    if (colour != none) {
        ImGui::ColorButton("##colour",
                           ImColor(static_cast<int>(colour >> 16U), static_cast<int>(colour >> 8U & 255U),
                                   static_cast<int>(colour & 255U)),
                           ImGuiColorEditFlags_NoTooltip | ImGuiColorEditFlags_NoDragDrop, {em(0.6F), em(1)});
        ImGui::SameLine();
    }
    const ImVec2 start = ImGui::GetCursorScreenPos();
    const float room = ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(aside.c_str()).x;
    if (ImGui::Selectable("##entry", selected, ImGuiSelectableFlags_AllowDoubleClick)) {
        session.select(items(), ImGui::GetIO().KeyShift || ImGui::GetIO().KeyCtrl);
        if (ImGui::IsMouseDoubleClicked(0))
            session.frame();
        if (session.activeCurve() != nullptr && layout.side == "Edit")
            layout.raiseSide = "Curve";
    }
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const ImVec4 clip(start.x, start.y, start.x + room - em(0.3F), start.y + em(1.2F));
    list.AddText(nullptr, 0, start, ImGui::GetColorU32(shown ? ImGuiCol_Text : ImGuiCol_TextDisabled),
                 name.c_str(), nullptr, 0, &clip);
    list.AddText({start.x + room, start.y}, ImGui::GetColorU32(ImGuiCol_TextDisabled), aside.c_str());
}

} // namespace

class Outliner : public Panel {
public:
    Outliner(Session& session, PanelLayout& layout)
        : session_(session), layout_(layout), values_(session), tree_(session) {}

    void draw() override;

private:
    Session& session_;
    PanelLayout& layout_;
    ValueList values_;
    RecipeTree tree_;
};

void Outliner::draw() {
    const Editor& editor = session_.editor;
    const std::vector<PatchId> ghosts = ghostsOf(editor.document(), editor.topology());
    heading("Parts");
    if (editor.model().faces.empty())
        note("None yet.");
    clippedRows(editor.topology().partCount(), [&](std::size_t part) {
        const std::span<const PatchId> patches = editor.topology().patchesOf(part);
        const bool shown = std::any_of(patches.begin(), patches.end(),
                                       [&](PatchId id) { return !editor.model().faces[id].hidden; });
        const bool selected = containsSorted(editor.selection.patches, patches.front()) &&
                              containsSorted(editor.selection.patches, patches.back());
        drawEntry(
            session_, layout_, partName(editor.model(), editor.topology(), part),
            containsSorted(ghosts, patches.front()) ? "source" : sizeOf(editor, patches), shown, selected,
            [&] {
                const std::span<const PatchId> now = editor.topology().patchesOf(part);
                return Selection{.patches = {now.begin(), now.end()}};
            },
            editor.model().faces[patches.front()].colour);
    });
    if (!editor.document().meshes.empty())
        heading("Meshes");
    ImGui::PushID("meshes");
    clippedRows(editor.document().meshes.size(), [&](std::size_t index) {
        const ReferenceMesh mesh = editor.document().meshes[index];
        const auto number = static_cast<std::uint32_t>(index);
        drawEntry(
            session_, layout_, mesh.name, withCommas(mesh.triangles->mesh.triangles.size()) + " triangles",
            !mesh.hidden, containsSorted(editor.selection.meshes, number),
            [&] { return Selection{.meshes = {number}}; }, mesh.colour);
    });
    ImGui::PopID();
    heading("Curves");
    if (editor.document().curves.empty())
        note("None yet.");
    ImGui::PushID("curves");
    clippedRows(editor.document().curves.size(), [&](std::size_t index) {
        const Curve curve = editor.document().curves[index];
        const std::vector<std::uint32_t>& selected = editor.selection.curves;
        drawEntry(session_, layout_, curve.name, fmt::format("{} points", curve.points.size()), !curve.hidden,
                  std::count(selected.begin(), selected.end(), index) > 0,
                  [&] { return Selection{.curves = {static_cast<std::uint32_t>(index)}}; });
    });
    ImGui::PopID();
    tree_.drawDimensions();
    tree_.draw();
    values_.draw();
}

template std::unique_ptr<Panel> make<Panel, Outliner>(Session&, PanelLayout&);

} // namespace loftsman
