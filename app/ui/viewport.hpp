#pragma once

#include "app/ui/draw_tool.hpp"
#include "app/ui/scene_view.hpp"
#include "app/ui/sculpt_tool.hpp"
#include "app/ui/select_tool.hpp"
#include "app/ui/window.hpp"

namespace loftsman {

/// The view of the model: it moves the camera, and hands the mouse to the current tool.
class Viewport {
public:
    explicit Viewport(const Driver& driver) : scene_(driver) {}

    /// Fills the room that is left in the current ImGui window. With `blocked`, it only shows.
    void draw(Workspace& workspace, bool blocked);
    /// Returns whether the key was for the tool.
    bool takeKey(Workspace& workspace, const KeyPress& press);

    [[nodiscard]] bool dragging() const { return drag_ != nullptr || sculpt_.stroking(); }
    [[nodiscard]] std::string hint(const Workspace& workspace) const;
    /// In the window.
    [[nodiscard]] Vec2 corner() const { return corner_; }
    [[nodiscard]] const Pointer& pointer() const { return pointer_; }

private:
    void navigate(Workspace& workspace);
    void useTool(Workspace& workspace);
    [[nodiscard]] Drawing handles(const Workspace& workspace) const;

    SceneView scene_;
    SelectTool select_;
    SculptTool sculpt_;
    DrawTool drawTool_;
    Pointer pointer_;
    DragLine drag_;
    Vec2 pressedAt_{0};
    Vec2 draggedTo_{0};
    Vec2 corner_{0};
    bool navigating_ = false;
    bool inert_ = true; ///< the tools are not in use, so what they last found may be stale
};

} // namespace loftsman
