#include "app/ui/panels/panel.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"

namespace loftsman {

class HistoryPanel : public Panel {
public:
    explicit HistoryPanel(Session& session) : session_(session) {}

    void draw() override;

private:
    Session& session_;
};

void HistoryPanel::draw() {
    const Editor& editor = session_.editor;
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
        if (!session_.run(editor.done() > *wanted ? "undo" : "redo"))
            break;
    }
}

template std::unique_ptr<Panel> make<Panel, HistoryPanel>(Session&);

} // namespace loftsman
