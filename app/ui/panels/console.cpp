#include "app/ui/panels/panel.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"

#include <imgui_stdlib.h>

namespace loftsman {
namespace {

/// What the last word of the line could be: a command, or else a keyword of that command or the name of a
/// curve.
std::vector<std::string> completions(const Session& session, const std::string& line) {
    const std::string word = line.substr(line.rfind(' ') + 1);
    std::vector<std::string> found;
    for (const Command& command : commands()) {
        if (word == line)
            found.emplace_back(command.name);
        if (!line.starts_with(std::string(command.name) + " "))
            continue;
        for (std::string_view rest = command.usage; !rest.empty();) {
            const std::string_view each = rest.substr(0, rest.find_first_of(" |[],"));
            if (!each.empty() && lowercase(each) == each)
                found.emplace_back(each);
            if (each == "KIND")
                found.insert(found.end(), curveKindNames.words.begin(), curveKindNames.words.end());
            rest.remove_prefix(std::min(each.size() + 1, rest.size()));
        }
        for (const Curve& curve : session.editor.document().curves)
            found.push_back(asWord(curve.name));
    }
    std::erase_if(found, [&](const std::string& each) { return !each.starts_with(word); });
    return found;
}

std::string completed(const Session& session, const std::string& line) {
    const std::vector<std::string> found = completions(session, line);
    if (found.empty())
        return line;
    std::string common = found[0];
    for (const std::string& each : found)
        common.erase(std::mismatch(common.begin(), common.end(), each.begin(), each.end()).first,
                     common.end());
    const bool unique =
        std::all_of(found.begin(), found.end(), [&](const std::string& each) { return each == common; });
    return line.substr(0, line.rfind(' ') + 1) + common + (unique ? " " : "");
}

std::string guidance(const Session& session, const std::string& line) {
    for (const Command& command : commands()) {
        if (line.starts_with(std::string(command.name) + " "))
            return fmt::format("{} {}", command.name, command.usage);
    }
    std::string words;
    for (const std::string& each : line.empty() ? std::vector<std::string>() : completions(session, line))
        words += each + "   ";
    return line.empty() ? "Tab completes, Up and Down recall, 'help' lists the commands." : words;
}

} // namespace

class Console : public Panel {
public:
    Console(Session& session, PanelLayout& layout) : session_(session), layout_(layout) {}

    void draw() override;

private:
    void submit();

    Session& session_;
    PanelLayout& layout_;
    std::string line_;
    std::vector<std::string> past_;
    std::size_t recalled_ = 0;
    bool placeCursor_ = false;
};

void Console::submit() {
    const std::string line(trimmed(std::exchange(line_, {})));
    if (line.empty())
        return;
    if (past_.empty() || past_.back() != line)
        past_.push_back(line);
    recalled_ = past_.size();
    const std::string name = line.substr(0, line.find_first_of(" \t#"));
    if (name != "new" && name != "open") {
        session_.run(line);
        return;
    }
    // These replace the document, so they ask first, and the window forgets the old file.
    session_.guard([this, line] {
        session_.say(Message::Command, line);
        session_.startJob("Opening", [this, line](Stage stage) -> Job::Finish {
            const auto editor = std::make_shared<Editor>();
            return [this, editor, reply = execute(*editor, line, stage)] {
                session_.replace(std::move(*editor), {}, "Untitled");
                session_.say(reply);
            };
        });
    });
}

void Console::draw() {
    line_ = std::exchange(layout_.consoleLine, std::nullopt).value_or(line_);
    ImGui::BeginChild("log",
                      {0, -ImGui::GetFrameHeightWithSpacing() - ImGui::GetTextLineHeightWithSpacing()});
    for (const Message& message : session_.log) {
        const std::array colours{ImGui::GetStyleColorVec4(ImGuiCol_TextDisabled),
                                 ImGui::GetStyleColorVec4(ImGuiCol_Text), theme::warning, theme::error};
        ImGui::PushStyleColor(ImGuiCol_Text, colours[message.kind]);
        ImGui::TextWrapped("%s%s", message.kind == Message::Command ? "> " : "", message.text.c_str());
        ImGui::PopStyleColor();
    }
    if (ImGui::GetScrollY() >= ImGui::GetScrollMaxY() || ImGui::IsWindowAppearing())
        ImGui::SetScrollHereY(1);
    ImGui::EndChild();

    const std::function<void(ImGuiInputTextCallbackData&)> onKey = [&](ImGuiInputTextCallbackData& data) {
        std::string next = completed(session_, data.Buf);
        if (data.EventFlag == ImGuiInputTextFlags_CallbackHistory) {
            recalled_ = data.EventKey == ImGuiKey_UpArrow ? std::max<std::size_t>(recalled_, 1) - 1
                                                          : std::min(recalled_ + 1, past_.size());
            next = recalled_ < past_.size() ? past_[recalled_] : "";
        } else if (data.EventFlag == ImGuiInputTextFlags_CallbackAlways) {
            // Taking the focus selects everything, and the next key would wipe a line that was filled in.
            if (std::exchange(placeCursor_, false))
                data.CursorPos = data.SelectionStart = data.SelectionEnd = data.BufTextLen;
            return;
        }
        data.DeleteChars(0, data.BufTextLen);
        data.InsertChars(0, next.c_str());
    };
    const auto callback = [](ImGuiInputTextCallbackData* data) {
        (*static_cast<decltype(onKey)*>(data->UserData))(*data);
        return 0;
    };
    if (layout_.focusConsole && !layout_.dialog) {
        // From Dear ImGui 1.89 on, a field takes the keyboard only in a window that has it.
        ImGui::SetWindowFocus();
        ImGui::SetKeyboardFocusHere();
        placeCursor_ = true;
    }
    ImGui::SetNextItemWidth(-FLT_MIN);
    const ImGuiInputTextFlags flags =
        ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_CallbackCompletion |
        ImGuiInputTextFlags_CallbackHistory | ImGuiInputTextFlags_CallbackAlways;
    const bool entered = ImGui::InputTextWithHint("##line", "Type a command", &line_, flags, callback,
                                                  const_cast<void*>(static_cast<const void*>(&onKey)));
    if (ImGui::IsItemActive())
        layout_.focusConsole = false;
    if (entered) {
        submit();
        layout_.focusConsole = true;
    }
    ImGui::TextDisabled("%s", guidance(session_, line_).c_str());
}

template std::unique_ptr<Panel> make<Panel, Console>(Session&, PanelLayout&);

} // namespace loftsman
