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

    /// Of an arrow, in space.
    [[nodiscard]] Vec3 tip(const Handle& handle, const Pointer& pointer) const;

private:
    void drag(const Pointer& pointer);

    Session& session_;
    const Sight& sight_;
    std::optional<Handle> lit_; ///< as it was when the drag began
    SideId hovered_ = none;
    std::optional<double> slack_; ///< during a drag, the value less the mouse's way along the arrow
};

} // namespace loftsman
