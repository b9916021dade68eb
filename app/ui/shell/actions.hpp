#pragma once

#include "app/ui/shell/files.hpp"
#include "app/ui/shell/workspace.hpp"
#include "app/ui/tools/tool.hpp"

namespace loftsman {

/// Something the user can do. The menus, the shortcuts, the tool bar, the palette and F1 all read this one
/// list.
struct Action {
    std::string menu; ///< "File", or "View/Shading" for a submenu
    std::string label;
    std::function<void()> run;
    KeyPress shortcut{};
    std::function<bool()> checked{};
    std::string help{};
    bool separated = false;     ///< a line comes before it
    const char* icon = nullptr; ///< if it is in the tool bar
    const char* group = "";
    std::function<std::string()> hindrance{};
    /// Its submenu among those of the right button: "" for the menu itself; nothing if it is not there.
    std::optional<std::string> context{};
    bool idle = false; ///< it is in that menu while nothing is selected, and only then

    /// Why it cannot apply now; empty if it can.
    [[nodiscard]] std::string whyNot() const { return hindrance ? hindrance() : ""; }

    [[nodiscard]] std::string shortcutText() const;
};

std::vector<Action> makeActions(Workspace& workspace, const ToolBox& toolBox, Files& files,
                                std::function<void()> quit);

/// Those for the right button, with their `menu` set for it. A submenu is left out if nothing in it applies.
std::vector<Action> contextActions(const std::vector<Action>& actions, bool idle);

} // namespace loftsman
