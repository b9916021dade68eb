#include "app/ui/panels.hpp"
#include "app/ui/widgets.hpp"

namespace loftsman {

void drawHistory(Workspace& workspace) {
    const Editor& editor = workspace.editor;
    std::optional<std::size_t> wanted;
    ImGui::BeginChild("steps");
    clippedRows(editor.history().size() + 1, [&](std::size_t k) {
        ImGui::PushStyleColor(ImGuiCol_Text, ImGui::GetStyleColorVec4(
                                                 k <= editor.done() ? ImGuiCol_Text : ImGuiCol_TextDisabled));
        if (ImGui::Selectable(k == 0
                                  ? "As opened"
                                  : fmt::format("{}. {}", k, titled(editor.history()[k - 1].label)).c_str(),
                              k == editor.done()))
            wanted = k;
        ImGui::PopStyleColor();
    });
    ImGui::EndChild();
    while (wanted && editor.done() != *wanted) {
        if (!workspace.run(editor.done() > *wanted ? "undo" : "redo"))
            break;
    }
}

} // namespace loftsman
