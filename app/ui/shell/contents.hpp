#pragma once

#include "app/ui/panels/panel.hpp"
#include "app/ui/shell/workspace.hpp"
#include "app/ui/tools/tool.hpp"

namespace loftsman {

enum class Place : std::uint8_t { Left, Inspector, Bottom };

struct PanelEntry {
    const char* title;
    Place place;
    std::shared_ptr<Panel> panel;
};

/// In the order in which the window shows them.
ToolBox makeTools(Workspace& workspace);
std::vector<PanelEntry> makePanels(Workspace& workspace, ToolBox& toolBox);

} // namespace loftsman
