#pragma once

#include "app/ui/tools/grip_tool.hpp"
#include "app/ui/tools/tool.hpp"
#include "app/ui/viewport/panes.hpp"
#include "app/ui/viewport/scene_view.hpp"

namespace loftsman {

/// The view of the model: it moves the camera, and hands the mouse to the current tool.
class Viewport {
public:
    Viewport(Session& session, Sight& sight, ToolSettings& tools, const PanelLayout& layout, Figures& figures,
             const ToolBox& toolBox)
        : session_(session), sight_(sight), tools_(tools), layout_(layout), figures_(figures),
          toolBox_(toolBox), scene_(session, sight, layout, figures), grip_(session, sight) {}

    /// Fills the room that is left in the current ImGui window. With `blocked`, it only shows.
    void draw(bool blocked);
    /// Returns whether the key was for the tool.
    bool takeKey(const KeyPress& press);
    bool takeText(const std::string& text) {
        return !dragging() && !session_.previewing() && tool().takeText(text);
    }

    [[nodiscard]] bool dragging() const { return drag_ != nullptr || tool().stroking(); }
    [[nodiscard]] std::string hint() const;
    /// Of the active view, in the window.
    [[nodiscard]] Vec2 corner() const { return corner_; }
    [[nodiscard]] const Pointer& pointer() const { return pointer_; }
    [[nodiscard]] const GripTool& grip() const { return grip_; }

private:
    [[nodiscard]] Tool& tool() const { return *toolBox_.current().tool; }
    void navigate();
    void useTool();
    [[nodiscard]] Drawing handles() const;

    Session& session_;
    Sight& sight_;
    ToolSettings& tools_;
    const PanelLayout& layout_;
    const Figures& figures_;
    const ToolBox& toolBox_;
    SceneView scene_;
    GripTool grip_;
    Panes panes_;
    Pointer pointer_;
    DragLine drag_;
    Vec2 pressedAt_{0};
    Vec2 draggedTo_{0};
    Vec2 corner_{0};
    bool navigating_ = false;
};

} // namespace loftsman
