#pragma once

#include "app/ui/widgets/widgets.hpp"

#include <optional>

/// A handle in the view, and the field beside it. Places are in the window.
namespace loftsman {

void drawHandleArrow(ImDrawList& list, Vec2 foot, Vec2 tip, bool lit);

/// Beyond the tip, within the current window. It gives the expression that has just been typed in it.
std::optional<std::string> handleField(const std::string& id, Vec2 foot, Vec2 tip, double value,
                                       const std::string& unit);

/// A small window over the view, with its point `anchor`, from (0, 0) to (1, 1), at a place.
void floating(const std::string& id, Vec2 place, Vec2 anchor, const std::function<void()>& body);

} // namespace loftsman
