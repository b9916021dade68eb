#include "app/ui/shell/palette.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/script/usage.hpp"

#include <imgui_stdlib.h>

namespace loftsman {
namespace {

struct Found {
    std::string label;
    std::string aside;
    const Action* action;
    const Declaration* command;
};

std::vector<Found> search(const std::vector<Action>& actions, const std::string& query) {
    const std::string wanted = lowercase(trimmed(query));
    const auto matches = [&](const std::string& text) {
        for (std::string_view rest = wanted; !rest.empty();
             rest = trimmed(rest.substr(std::min(rest.find(' '), rest.size())))) {
            if (lowercase(text).find(rest.substr(0, rest.find(' '))) == std::string::npos)
                return false;
        }
        return true;
    };
    std::vector<Found> found;
    for (const Action& action : actions) {
        if (matches(action.menu + " " + action.label))
            found.push_back({action.menu.substr(action.menu.find('/') + 1) + ": " + action.label,
                             action.shortcutText(), &action, nullptr});
    }
    std::stable_partition(found.begin(), found.end(), [&](const Found& each) {
        return lowercase(each.action->label).starts_with(wanted);
    });
    for (const Declaration* form : listedForms()) {
        if (matches(fmt::format("{} {}", form->words, form->help)))
            found.push_back({fmt::format("Command: {}", form->words), "console", nullptr, form});
    }
    return found;
}

} // namespace

std::optional<std::string> Palette::draw(const std::vector<Action>& actions, PanelLayout& layout,
                                         const Input& input) {
    if (std::exchange(layout.palette, false)) {
        ImGui::OpenPopup("palette");
        query_.clear();
        chosen_ = 0;
    }
    if (!ImGui::IsPopupOpen("palette"))
        return std::nullopt;
    ImGui::SetNextWindowPos({ImGui::GetIO().DisplaySize.x / 2, em(5)}, ImGuiCond_Always, {0.5F, 0});
    ImGui::SetNextWindowSize({em(30), 0});
    if (!ImGui::BeginPopup("palette"))
        return std::nullopt;
    if (!ImGui::IsAnyItemActive() && !ImGui::IsMouseDown(0))
        ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (ImGui::InputTextWithHint("##query", "Type to find an action or a command", &query_))
        chosen_ = 0;
    std::vector<Found> found = search(actions, query_);
    found.resize(std::min<std::size_t>(found.size(), 14));
    bool take = false;

    for (const KeyPress& press : input.keys) {
        if (press.key == GLFW_KEY_DOWN && chosen_ + 1 < found.size())
            ++chosen_;
        if (press.key == GLFW_KEY_UP && chosen_ > 0)
            --chosen_;
        take = take || (press.key == GLFW_KEY_ENTER && !found.empty());
    }
    for (std::size_t k = 0; k < found.size(); ++k) {
        const std::string why = found[k].action != nullptr ? found[k].action->whyNot() : "";
        ImGui::BeginDisabled(!why.empty());
        if (ImGui::Selectable(found[k].label.c_str(), k == chosen_)) {
            chosen_ = k;
            take = true;
        }
        ImGui::EndDisabled();
        tooltip(why);
        ImGui::SameLine(em(29) - ImGui::CalcTextSize(found[k].aside.c_str()).x);
        ImGui::TextDisabled("%s", found[k].aside.c_str());
    }
    if (found.empty())
        note("Nothing matches.");
    if (take)
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    if (!take)
        return std::nullopt;
    const Found& choice = found[std::min(chosen_, found.size() - 1)];
    if (choice.command != nullptr)
        return std::string(choice.command->words) + " ";
    choice.action->run();
    return std::nullopt;
}

void drawShortcuts(const std::vector<Action>& actions, PanelLayout& layout) {
    constexpr const char* title = "Mouse and keys";
    if (std::exchange(layout.shortcuts, false))
        ImGui::OpenPopup(title);
    if (!ImGui::IsPopupOpen(title))
        return;
    std::vector<std::array<std::string, 2>> rows{{"Left click", "Select"},
                                                 {"Shift+click", "Add or take away"},
                                                 {"Left drag", "Move, or select a box"},
                                                 {"Right click", "Menu"},
                                                 {"Right drag", "Orbit"},
                                                 {"Middle drag", "Orbit"},
                                                 {"Alt+left drag", "Orbit"},
                                                 {"Shift+orbit", "Pan"},
                                                 {"Wheel", "Zoom to the cursor"},
                                                 {"Esc", "Cancel"},
                                                 {"Digits", "A size or x,y while drawing"},
                                                 {"Enter", "Take it; finish a curve"},
                                                 {"Backspace", "Take back its last point"},
                                                 {"Ctrl+brush", "Deflate"},
                                                 {"[ and ]", "Size of the brush"}};
    for (const Action& action : actions) {
        if (action.shortcut.key != 0)
            rows.push_back({action.shortcutText(), action.label});
    }
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
    bool open = true;
    if (!ImGui::BeginPopupModal(title, &open, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove))
        return;
    const std::size_t height = (rows.size() + 2) / 3;
    if (ImGui::BeginTable("keys", 6, ImGuiTableFlags_SizingFixedFit)) {
        for (std::size_t cell = 0; cell < 3 * height; ++cell) {
            const std::size_t k = cell % 3 * height + cell / 3;
            ImGui::TableNextColumn();
            if (k < rows.size())
                ImGui::TextDisabled("%s", rows[k][0].c_str());
            ImGui::TableNextColumn();
            if (k < rows.size())
                text(rows[k][1] + "      ");
        }
        ImGui::EndTable();
    }
    ImGui::EndPopup();
}

} // namespace loftsman
