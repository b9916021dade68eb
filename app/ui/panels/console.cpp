#include "app/ui/panels/panel.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/file/source.hpp"
#include "core/script/given.hpp"
#include "core/script/usage.hpp"

#include <imgui_stdlib.h>

namespace loftsman {
namespace {

std::string completed(const Session& session, const std::string& line) {
    const std::vector<std::string> found = completionsOf(session.editor.document(), line);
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
    const Declaration* form = line.find(' ') != std::string::npos ? formOfLine(line) : nullptr;
    const bool undecided =
        std::ranges::count(line, ' ') == 1 &&
        std::ranges::any_of(declarations(), [&](const Declaration& each) {
            return form != nullptr && each.name() == form->name() && !each.keyword().empty();
        });
    if (form != nullptr && !undecided)
        return fmt::format("{} {}", form->name(), usageOf(*form));
    std::string words;
    for (const std::string& each :
         line.empty() ? std::vector<std::string>() : completionsOf(session.editor.document(), line))
        words += each + "   ";
    return line.empty() ? "Tab completes, Up and Down recall, 'help' lists the commands." : words;
}

/// The lines of a command with their prompts, or the first and the last of a great many.
std::string withPrompts(std::string_view lines) {
    constexpr std::size_t mostLines = 12;
    constexpr std::size_t mostLetters = 600;
    const auto count = static_cast<std::size_t>(std::ranges::count(lines, '\n')) + 1;
    std::string shown;
    for (std::size_t k = 0; !lines.empty(); ++k) {
        const std::string_view line = takeLine(lines);
        if (k + 1 < mostLines || k + 1 == count)
            shown +=
                fmt::format("> {}{}\n", line.substr(0, mostLetters), line.size() > mostLetters ? "…" : "");
        else if (k + 1 == mostLines)
            shown += fmt::format("… and {} more; Copy as a script, in the Edit menu, has them all\n",
                                 count - mostLines);
    }
    return shown;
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
    if (const Declaration* form = formOfLine(line); form == nullptr || !form->has(Declaration::NewDocument)) {
        session_.run(line);
        return;
    }
    // These replace the document, so they ask first, and the window forgets the old file.
    session_.guard([this, line] {
        session_.startJob("Opening", [this, line](Stage stage) -> Job::Finish {
            const auto editor = std::make_shared<Editor>();
            editor->version = newestVersion;
            return [this, editor, line, reply = execute(*editor, line, stage)] {
                session_.replace(std::move(*editor), {}, "Untitled", line);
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
        ImGui::TextWrapped(
            "%s", (message.kind == Message::Command ? withPrompts(message.text) : message.text).c_str());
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
