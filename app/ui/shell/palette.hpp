#pragma once

#include "app/ui/shell/actions.hpp"
#include "app/ui/shell/window.hpp"

namespace loftsman {

/// Finds an action or a command by typing.
class Palette {
public:
    /// Returns the start of a command line to put in the console, if the user chose a command that takes
    /// arguments.
    std::optional<std::string> draw(const std::vector<Action>& actions, PanelLayout& layout,
                                    const Input& input);

private:
    std::string query_;
    std::size_t chosen_ = 0;
};

/// The list of mouse gestures and shortcuts.
void drawShortcuts(const std::vector<Action>& actions, PanelLayout& layout);

} // namespace loftsman
