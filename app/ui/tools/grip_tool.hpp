#pragma once

#include "app/ui/tools/pointer.hpp"

struct ImDrawList;

namespace loftsman {

/// What the left button does while a command is previewed: it drags the session's grip, and picks edges.
class GripTool {
public:
    GripTool(Session& session, const Sight& sight) : session_(session), sight_(sight) {}

    void update(const Pointer& pointer);
    void draw(Drawing& drawing) const;
    void drawOverlay(const Pointer& pointer, ImDrawList& list, Vec2 corner) const;
    [[nodiscard]] std::string hint() const;

    /// Of the arrow, in space.
    [[nodiscard]] Vec3 tip(const Pointer& pointer) const;

private:
    Session& session_;
    const Sight& sight_;
    bool lit_ = false;
    SideId hovered_ = none;
    std::optional<double> slack_; ///< during a drag, the size less the mouse's way along the arrow
};

} // namespace loftsman
