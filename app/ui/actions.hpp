#pragma once

#include "app/ui/files.hpp"
#include "app/ui/window.hpp"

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
    bool separated = false; ///< a line comes before it

    [[nodiscard]] std::string shortcutText() const;
};

std::vector<Action> makeActions(Workspace& workspace, Files& files, std::function<void()> quit);

} // namespace loftsman
