#include "app/ui/shell/bars.hpp"

#include "app/ui/widgets/icons.hpp"
#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"

namespace loftsman {
namespace {

void drawRecent(Files& files) {
    if (!ImGui::BeginMenu("Open recent", !files.recent().empty()))
        return;
    for (const std::filesystem::path& path : std::vector(files.recent())) {
        if (ImGui::MenuItem(asUtf8(path.string()).c_str()))
            files.guard([&files, path] { files.load(path); });
    }
    ImGui::EndMenu();
}

/// Draws actions whose menus all start with the same `depth` characters.
void drawItems(std::span<const Action> actions, std::size_t depth, Files& files) {
    while (!actions.empty()) {
        const Action& first = actions.front();
        std::size_t count = 1;
        // A line before the first item of a submenu goes before the submenu itself.
        if (first.separated && depth == std::min(first.menu.find('/'), first.menu.size()) + 1)
            ImGui::Separator();
        if (first.menu.size() <= depth) {
            const std::string why = first.whyNot();
            if (ImGui::MenuItem(first.label.c_str(), first.shortcutText().c_str(),
                                first.checked && first.checked(), why.empty()))
                first.run();
            tooltip(why);
            if (first.shortcut == KeyPress{GLFW_KEY_O, GLFW_MOD_CONTROL})
                drawRecent(files);
        } else {
            const std::string menu = first.menu.substr(0, first.menu.find('/', depth));
            while (count < actions.size() && actions[count].menu.starts_with(menu))
                ++count;
            if (ImGui::BeginMenu(menu.substr(depth).c_str())) {
                drawItems(actions.first(count), menu.size() + 1, files);
                ImGui::EndMenu();
            }
        }
        actions = actions.subspan(count);
    }
}

} // namespace

void drawMenuBar(const std::vector<Action>& actions, Files& files) {
    if (!ImGui::BeginMenuBar())
        return;
    drawItems(actions, 0, files);
    ImGui::EndMenuBar();
}

void drawContextMenu(const std::vector<Action>& actions, Files& files, const Session& session,
                     PanelLayout& layout) {
    if (std::exchange(layout.contextMenu, false))
        ImGui::OpenPopup("context");
    if (!ImGui::BeginPopup("context"))
        return;
    ImGui::TextDisabled("%s", session.editor.selection.empty() ? "Nothing is selected" : "The selection");
    ImGui::Separator();
    drawItems(contextActions(actions, session.editor.selection.empty()), 0, files);
    ImGui::EndPopup();
}

void drawToolBar(const std::vector<Action>& actions, Session& session, const Figures& figures) {
    const auto button = [&](std::string_view label, const char* shown = nullptr) {
        const Action& action = *std::find_if(actions.begin(), actions.end(),
                                             [&](const Action& each) { return each.label == label; });
        if (toggleButton(shown != nullptr ? shown : action.label.c_str(), action.checked && action.checked()))
            action.run();
        const std::string key = action.shortcutText();
        tooltip((action.help.empty() ? action.label : action.help) + (key.empty() ? "" : " (" + key + ")"));
        ImGui::SameLine(0, em(0.15F));
    };
    const auto group = [](const char* label) {
        ImGui::SameLine(0, em(1));
        ImGui::TextDisabled("%s", label);
        ImGui::SameLine();
    };
    std::string_view last;
    for (const Action& action : actions) {
        if (action.icon == nullptr)
            continue;
        if (last.empty()) {
            ImGui::AlignTextToFramePadding();
            ImGui::TextDisabled("%s", action.group);
            ImGui::SameLine();
        } else if (last != action.group) {
            group(action.group);
        }
        last = action.group;
        if (iconButton(action.label.c_str(), action.icon, action.checked()))
            action.run();
        const std::string key = action.shortcutText();
        tooltip(action.label + (key.empty() ? "" : " (" + key + ")") + "\n" + action.help);
        ImGui::SameLine(0, em(0.15F));
    }
    ImGui::NewLine();
    ImGui::AlignTextToFramePadding();
    ImGui::TextDisabled("Select");
    ImGui::SameLine();
    for (const char* mode : pickModeNames.words)
        button(fmt::format("Select {}", mode), titled(mode).c_str());
    EditSettings settings = session.editor.document().settings;
    group("Keep");
    ImGui::SetNextItemWidth(em(4.8F));
    if (combo(nullptr, settings.keep, keepNames))
        session.run(std::string("keep ") + keepNames[settings.keep]);
    tooltip("What smooth seams keep while you edit.");
    group("Symmetry");
    ImGui::SetNextItemWidth(em(4));
    if (combo(nullptr, settings.symmetry, symmetryNames))
        session.run(std::string("symmetry ") + symmetryNames[settings.symmetry]);
    group("Show");
    ImGui::SetNextItemWidth(em(10.5F));
    combo(nullptr, session.editor.display().shading, shadingNames);
    ImGui::SameLine();
    button("Control net", "Net");
    button("Seam colours", "Seams");
    ImGui::SameLine(0, em(1));
    ImGui::BeginDisabled(!figures.driver.tessellation);
    button("CPU");
    button("GPU");
    button("Compare CPU and GPU", "Compare");
    ImGui::EndDisabled();
    ImGui::NewLine();
}

void drawStatusBar(const Session& session, const Figures& figures, const std::string& hint,
                   double frameMilliseconds) {
    const RenderStats& stats = figures.stats[static_cast<std::size_t>(figures.drawnBy)];
    const std::string counts =
        fmt::format("{} patches    {} triangles on the {}    {:.1f} ms a frame",
                    withCommas(session.editor.model().size()), withCommas(stats.triangles),
                    titled(backendNames[stats.backend]), frameMilliseconds);
    const float room = ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(counts.c_str()).x - em(1);
    const std::optional<Message>& status = session.status;
    const bool noted = status && status->kind == Message::Note;
    const ImVec2 start = ImGui::GetCursorScreenPos();
    ImGui::PushClipRect(start, {start.x + std::max(room, 0.0F), start.y + em(2)}, true);
    if (noted)
        text(status->text.substr(0, status->text.find('\n')));
    else
        ImGui::TextDisabled("%s", hint.c_str());
    ImGui::PopClipRect();
    ImGui::SameLine(std::max(room + em(1), 1.0F));
    ImGui::TextDisabled("%s", counts.c_str());
}

} // namespace loftsman
