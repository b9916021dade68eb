#pragma once

#include "app/ui/actions.hpp"

namespace loftsman {

void drawMenuBar(const std::vector<Action>& actions, Files& files);
void drawToolBar(const std::vector<Action>& actions, Workspace& workspace);
void drawStatusBar(const Workspace& workspace, const std::string& hint, double frameMilliseconds);

} // namespace loftsman
