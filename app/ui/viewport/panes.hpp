#pragma once

#include "app/ui/viewport/overlays.hpp"

namespace loftsman {

/// One view, or four: perspective, top, front and side. The document's camera is that of the active one.
class Panes {
public:
    /// Follows the layout, and makes the pane at that place of the window active, if there is one.
    void arrange(Camera& camera, const Canvas& whole, bool four, std::optional<Vec2> cursor);
    void frame(Camera& camera, std::span<const Vec3> points, double aspect);

    [[nodiscard]] std::size_t count() const { return four_ ? 4 : 1; }
    [[nodiscard]] std::size_t active() const { return active_; }
    /// Whether the active one keeps its direction.
    [[nodiscard]] bool isFixed() const { return active_ > 0; }
    [[nodiscard]] const Camera& cameraOf(std::size_t pane, const Camera& own) const {
        return pane == active_ ? own : cameras_[pane];
    }
    [[nodiscard]] Canvas canvasOf(std::size_t pane, const Canvas& whole) const;
    void drawTitle(std::size_t pane, const Canvas& canvas) const;

private:
    std::array<Camera, 4> cameras_;
    std::size_t active_ = 0;
    bool four_ = false;
};

} // namespace loftsman
