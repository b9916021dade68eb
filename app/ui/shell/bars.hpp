#pragma once

#include "app/ui/shell/actions.hpp"

namespace loftsman {

void drawMenuBar(const std::vector<Action>& actions, Files& files);
/// What applies to the selection, where the layout asks for it.
void drawContextMenu(const std::vector<Action>& actions, Files& files, const Session& session,
                     PanelLayout& layout);
void drawToolBar(const std::vector<Action>& actions, Session& session, const Figures& figures);
void drawStatusBar(const Session& session, const Figures& figures, const std::string& hint,
                   double frameMilliseconds);

} // namespace loftsman
