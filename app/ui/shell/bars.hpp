#pragma once

#include "app/ui/shell/actions.hpp"

namespace loftsman {

void drawMenuBar(const std::vector<Action>& actions, Files& files);
void drawToolBar(const std::vector<Action>& actions, Session& session, ToolSettings& tools,
                 const Figures& figures);
void drawStatusBar(const Session& session, const Figures& figures, const std::string& hint,
                   double frameMilliseconds);

} // namespace loftsman
