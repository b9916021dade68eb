#pragma once

#include "app/ui/state/figures.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/state/tool_settings.hpp"

namespace loftsman {

/// All the state of the window. Only the shell sees it whole: a panel or a tool is handed the parts it needs.
struct Workspace {
    Session session;
    Sight sight;
    ToolSettings tools;
    PanelLayout layout;
    Figures figures;
};

} // namespace loftsman
