#pragma once

#include "app/ui/tools/grip_tool.hpp"
#include "app/ui/tools/tool.hpp"
#include "app/ui/viewport/clip_handle.hpp"
#include "app/ui/viewport/panes.hpp"
#include "app/ui/viewport/scene_view.hpp"

namespace loftsman {

/// The view of the model: it moves the camera, and hands the mouse to the current tool.
class Viewport {
public:
    Viewport(Session& session, Sight& sight, ToolSettings& tools, PanelLayout& layout, Figures& figures,
             const ToolBox& toolBox)
        : session_(session), sight_(sight), tools_(tools), layout_(layout), figures_(figures),
          toolBox_(toolBox), scene_(session, sight, layout, figures), grip_(session, sight),
          clip_(session, sight) {}

    /// Fills the room that is left in the current ImGui window. With `blocked`, it only shows.
    void draw(bool blocked);
    /// Returns whether the key was for the tool.
    bool takeKey(const KeyPress& press);
    bool takeText(const std::string& text) {
        return !dragging() && !session_.previewing() && tool().takeText(text);
    }

    [[nodiscard]] bool dragging() const { return drag_ != nullptr || tool().stroking() || clip_.dragging(); }
    [[nodiscard]] std::string hint() const;
    /// Of the active view, in the window.
    [[nodiscard]] Vec2 corner() const { return corner_; }
    [[nodiscard]] const Pointer& pointer() const { return pointer_; }
    [[nodiscard]] const GripTool& grip() const { return grip_; }
    [[nodiscard]] const ClipHandle& clip() const { return clip_; }

private:
    [[nodiscard]] Tool& tool() const { return *toolBox_.current().tool; }
    void navigate();
    /// The right button, clicked without a drag, selects what is under it and asks for the menu.
    void watchRightButton();
    void probe();
    void offerYUp(const Canvas& canvas);
    void useTool();
    [[nodiscard]] Drawing handles() const;

    Session& session_;
    Sight& sight_;
    ToolSettings& tools_;
    PanelLayout& layout_;
    const Figures& figures_;
    const ToolBox& toolBox_;
    SceneView scene_;
    GripTool grip_;
    ClipHandle clip_;
    std::optional<Selection> rightClicked_; ///< until the mouse moves with the button down
    std::uint64_t dimensioned_ = 0;         ///< the revision that the marks are of
    double columnStart_ = 0;                ///< of the picture that the mouse works in
    Panes panes_;
    Pointer pointer_;
    DragLine drag_;
    Vec2 pressedAt_{0};
    Vec2 draggedTo_{0};
    Vec2 corner_{0};
    bool navigating_ = false;
};

} // namespace loftsman
