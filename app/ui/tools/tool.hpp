#pragma once

#include "app/ui/tools/pointer.hpp"
#include "app/ui/widgets/key_press.hpp"
#include "app/ui/widgets/widgets.hpp"

namespace loftsman {

/// What the left button does in the viewport. Each is a class in a file of its own, listed in
/// app/ui/shell/contents.cpp.
class Tool {
public:
    virtual ~Tool() = default;

    /// Returns the drag that a press starts, if it starts one.
    virtual DragLine update(const Pointer& pointer) = 0;
    /// Returns whether the key was for the tool.
    virtual bool takeKey(const KeyPress& /*press*/) { return false; }
    /// Likewise for the characters that keys spell, which are offered first.
    virtual bool takeText(const std::string& /*text*/) { return false; }
    /// Gives up what is half done.
    virtual void cancel() {}
    /// Called in place of update() while the view moves or a dialog is open: what was under the cursor may
    /// go.
    virtual void rest() { cancel(); }

    /// Whether the button is down in a gesture that the tool runs itself.
    [[nodiscard]] virtual bool stroking() const { return false; }
    /// Whether Esc has something to give up before it leaves the tool.
    [[nodiscard]] virtual bool started() const { return false; }
    [[nodiscard]] virtual std::vector<PatchId> hovered() const { return {}; }
    /// What a click would select.
    [[nodiscard]] virtual Selection underCursor() const { return {}; }
    /// The points of what is half drawn.
    [[nodiscard]] virtual std::vector<Vec3> unfinished() const { return {}; }
    [[nodiscard]] virtual std::string hint() const = 0;

    /// In space; over the picture; and in the Edit panel, for a document of that size.
    virtual void draw(Drawing& drawing) const = 0;
    virtual void drawOverlay(const Pointer& /*pointer*/, ImDrawList& /*list*/, Vec2 /*corner*/) const {}
    virtual void drawOptions(double size) = 0;
};

struct ToolEntry {
    std::string_view name;
    KeyPress shortcut;
    const char* help;
    std::shared_ptr<Tool> tool;
    const char* group; ///< in the tool bar
    const char* icon;  ///< as iconButton() takes it
};

/// Every tool, of which the settings name one.
struct ToolBox {
    const ToolSettings& settings;
    std::vector<ToolEntry> entries;

    [[nodiscard]] const ToolEntry& current() const {
        const auto found = std::find_if(entries.begin(), entries.end(),
                                        [&](const ToolEntry& each) { return each.name == settings.tool; });
        return found == entries.end() ? entries.front() : *found;
    }
};

/// The row of the Edit panel that several tools share.
inline void drawSnapping(const Session& session, ToolSettings& tools) {
    row("Snap to");
    ImGui::Checkbox("Grid", &tools.snapToGrid);
    tooltip(session.inUnits(fmt::format("In steps of {:g} units at this zoom; turns go by 5°.",
                                        gridStep(session.editor.document().camera))));
    ImGui::SameLine();
    ImGui::Checkbox("Points", &tools.snapToPoints);
}

} // namespace loftsman
