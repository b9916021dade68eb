#include "app/ui/panels/panel.hpp"
#include "app/ui/panels/part_tree.hpp"
#include "app/ui/panels/recipe_tree.hpp"
#include "app/ui/panels/value_list.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/surface/faces.hpp"

#include <imgui_stdlib.h>

namespace loftsman {
namespace {

std::string sizeOf(const Editor& editor, std::span<const PatchId> patches) {
    if (!sharesFace(editor.model(), patches.front(), patches.front()) || patches.size() > 20'000)
        return withCommas(patches.size()) + (patches.size() == 1 ? " patch" : " patches");
    const std::size_t faces = facesAmong(editor.model(), editor.topology(), patches).size();
    return withCommas(faces) + (faces == 1 ? " face" : " faces");
}

/// A name that is too long for its line goes on below.
struct OutlineEntry {
    std::string name;
    std::string aside; ///< where there is no room for it, it is the tooltip
    bool shown = true;
    bool selected = false;
    std::uint32_t colour = none;
    std::function<Selection()> items;
};

float indentOf(int depth) {
    return em(0.6F) * static_cast<float>(std::min(depth, 6));
}

/// `room` is the width of the whole line.
float wrapWidthIn(float room) {
    return std::max(em(3), room - em(2.4F));
}

} // namespace

class Outliner : public Panel {
public:
    Outliner(Session& session, const Sight& sight, PanelLayout& layout)
        : session_(session), sight_(sight), layout_(layout), values_(session), tree_(session) {}

    void draw() override;

private:
    /// With a box for whether the thing shows. Returns whether the arrow that `open` asks for was clicked.
    bool drawEntry(const OutlineEntry& entry, std::optional<bool> open = std::nullopt);
    void drawPart(const PartTree::Row& row, const std::vector<PatchId>& ghosts);
    void drawParts();
    void drawDimensions();
    [[nodiscard]] bool isSought(const std::string& name) const {
        return lowercase(name).find(lowercase(trimmed(layout_.search))) != std::string::npos;
    }

    Session& session_;
    const Sight& sight_;
    PanelLayout& layout_;
    ValueList values_;
    RecipeTree tree_;
    PartTree parts_;
    std::vector<float> tops_; ///< of the rows of parts, and the bottom of the last
    float width_ = 0;         ///< for which they were laid out
};

bool Outliner::drawEntry(const OutlineEntry& entry, std::optional<bool> open) {
    const float wrap = wrapWidthIn(ImGui::GetContentRegionAvail().x);
    bool shown = entry.shown;
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, 0});
    if (ImGui::Checkbox("##shown", &shown) && !session_.previewing()) {
        session_.select(entry.items());
        session_.run(shown ? "show --selected" : "hide");
    }
    tooltip("Show or hide");
    ImGui::SameLine();
    const bool folded = open && ImGui::ArrowButton("fold", *open ? ImGuiDir_Down : ImGuiDir_Right);
    ImGui::PopStyleVar();
    if (open)
        ImGui::SameLine(0, 0);
    if (entry.colour != none) {
        ImGui::ColorButton("##colour",
                           ImColor(static_cast<int>(entry.colour >> 16U),
                                   static_cast<int>(entry.colour >> 8U & 255U),
                                   static_cast<int>(entry.colour & 255U)),
                           ImGuiColorEditFlags_NoTooltip | ImGuiColorEditFlags_NoDragDrop, {em(0.6F), em(1)});
        ImGui::SameLine();
    }
    const ImVec2 start = ImGui::GetCursorScreenPos();
    const ImVec2 extent = ImGui::CalcTextSize(entry.name.c_str(), nullptr, false, wrap);
    const float room = ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(entry.aside.c_str()).x;
    if (ImGui::Selectable("##entry", entry.selected, ImGuiSelectableFlags_AllowDoubleClick, {0, extent.y})) {
        session_.select(entry.items(), ImGui::GetIO().KeyShift || ImGui::GetIO().KeyCtrl);
        if (ImGui::IsMouseDoubleClicked(0))
            session_.frame();
        if (session_.activeCurve() != nullptr && layout_.side == "Edit")
            layout_.raiseSide = "Curve";
    }
    if (ImGui::IsItemHovered() && ImGui::IsMouseReleased(1) && !session_.previewing()) {
        if (!entry.selected)
            session_.select(entry.items());
        layout_.contextMenu = true;
    }
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddText(nullptr, 0, start, ImGui::GetColorU32(shown ? ImGuiCol_Text : ImGuiCol_TextDisabled),
                 entry.name.c_str(), nullptr, wrap);
    if (extent.x + em(0.3F) <= room)
        list.AddText({start.x + room, start.y}, ImGui::GetColorU32(ImGuiCol_TextDisabled),
                     entry.aside.c_str());
    else
        tooltip(entry.aside);
    return folded;
}

void Outliner::drawPart(const PartTree::Row& row, const std::vector<PatchId>& ghosts) {
    const Editor& editor = session_.editor;
    const std::vector<std::uint32_t> parts = parts_.partsOf(row);
    OutlineEntry entry{row.name, counted(parts.size(), "part"), false, true};
    for (const std::uint32_t part : parts) {
        const std::span<const PatchId> patches = editor.topology().patchesOf(part);
        entry.shown = entry.shown || std::ranges::any_of(patches, [&](PatchId id) {
                          return !editor.model().faces[id].hidden;
                      });
        entry.selected = entry.selected && containsSorted(editor.selection.patches, patches.front()) &&
                         containsSorted(editor.selection.patches, patches.back());
    }
    if (row.part != none) {
        const std::span<const PatchId> patches = editor.topology().patchesOf(row.part);
        entry.aside = containsSorted(ghosts, patches.front()) ? "source" : sizeOf(editor, patches);
        entry.colour = editor.model().faces[patches.front()].colour;
    }
    entry.items = [&] {
        std::vector<PatchId> patches;
        for (const std::uint32_t part : parts)
            std::ranges::copy(editor.topology().patchesOf(part), std::back_inserter(patches));
        return Selection{.patches = sortedUnique(std::move(patches))};
    };
    if (drawEntry(entry, row.part == none ? std::optional(row.open) : std::nullopt))
        parts_.fold(row);
}

// Only the rows that can be seen, which differ in height.
void Outliner::drawParts() {
    const Editor& editor = session_.editor;
    const float width = ImGui::GetContentRegionAvail().x;
    const float gap = ImGui::GetStyle().ItemSpacing.y;
    if (const bool changed = parts_.follow(editor, layout_.search);
        std::exchange(width_, width) != width || changed) {
        tops_ = {0};
        for (const PartTree::Row& row : parts_.rows())
            tops_.push_back(tops_.back() + gap +
                            ImGui::CalcTextSize(row.name.c_str(), nullptr, false,
                                                wrapWidthIn(width - indentOf(row.depth)))
                                .y);
    }
    if (parts_.rows().empty()) {
        note(editor.model().faces.empty() ? "None yet." : "None has that name.");
        return;
    }
    const std::vector<PatchId> ghosts = ghostsOf(editor.document(), editor.topology());
    const ImVec2 start = ImGui::GetCursorPos();
    const float top = ImGui::GetScrollY() - start.y;
    const std::uint64_t revision = editor.revision();
    for (auto k = static_cast<std::size_t>(std::ranges::upper_bound(tops_.begin() + 1, tops_.end(), top) -
                                           tops_.begin() - 1);
         k + 1 < tops_.size() && tops_[k] < top + ImGui::GetWindowHeight() && editor.revision() == revision;
         ++k) {
        ImGui::SetCursorPos({start.x + indentOf(parts_.rows()[k].depth), start.y + tops_[k]});
        ImGui::PushID(static_cast<int>(k));
        drawPart(parts_.rows()[k], ghosts);
        ImGui::PopID();
    }
    ImGui::SetCursorPos(start);
    ImGui::Dummy({0, tops_.back() - gap});
}

void Outliner::drawDimensions() {
    if (!sight_.dimensions.empty())
        heading("Dimensions");
    ImGui::PushID("dimensions");
    clippedRows(sight_.dimensions.size(), [&](std::size_t k) {
        if (ImGui::SmallButton("×"))
            session_.run(fmt::format("dimension remove {}", k));
        tooltip("Take it away");
        ImGui::SameLine();
        text(sight_.dimensions[k].text.empty() ? "Loose" : sight_.dimensions[k].text);
    });
    ImGui::PopID();
}

void Outliner::draw() {
    const Editor& editor = session_.editor;
    heading("Parts", [&] {
        ImGui::SetNextItemWidth(-FLT_MIN);
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.4F), 0});
        ImGui::InputTextWithHint("##search", "Search", &layout_.search);
        ImGui::PopStyleVar();
    });
    drawParts();
    if (!editor.document().meshes.empty())
        heading("Meshes");
    for (std::uint32_t k = 0; k < editor.document().meshes.size(); ++k) {
        const ReferenceMesh& mesh = editor.document().meshes[k];
        ImGui::PushID(-1 - static_cast<int>(k));
        if (isSought(mesh.name))
            drawEntry({mesh.name, withCommas(mesh.triangles->mesh.triangles.size()) + " triangles",
                       !mesh.hidden, containsSorted(editor.selection.meshes, k), mesh.colour,
                       [k] { return Selection{.meshes = {k}}; }});
        ImGui::PopID();
    }
    heading("Curves");
    if (editor.document().curves.empty())
        note("None yet.");
    ImGui::PushID("curves");
    for (std::uint32_t k = 0; k < editor.document().curves.size(); ++k) {
        const Curve& curve = editor.document().curves[k];
        ImGui::PushID(static_cast<int>(k));
        if (isSought(curve.name))
            drawEntry({curve.name, fmt::format("{} points", curve.points.size()), !curve.hidden,
                       std::ranges::count(editor.selection.curves, k) > 0, none,
                       [k] { return Selection{.curves = {k}}; }});
        ImGui::PopID();
    }
    ImGui::PopID();
    drawDimensions();
    tree_.drawDimensions();
    tree_.draw();
    values_.draw();
    tree_.leaveRoom();
}

template std::unique_ptr<Panel> make<Panel, Outliner>(Session&, const Sight&, PanelLayout&);

} // namespace loftsman
