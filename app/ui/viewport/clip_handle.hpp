#pragma once

#include "app/ui/tools/pointer.hpp"
#include "app/ui/viewport/overlays.hpp"

namespace loftsman {

/// The frame of the clipping plane, and the arrow by which it is dragged.
class ClipHandle {
public:
    ClipHandle(Session& session, const Sight& sight) : session_(session), sight_(sight) {}

    /// Returns whether it has the mouse.
    bool update(const Pointer& pointer);
    void drawOverlay(const Canvas& canvas);
    [[nodiscard]] bool dragging() const { return slack_.has_value(); }

    /// The foot and the tip of the arrow, in space.
    [[nodiscard]] std::array<Vec3, 2> arrow() const;

private:
    [[nodiscard]] bool shows() const;
    [[nodiscard]] std::array<Vec3, 4> corners() const;

    Session& session_;
    const Sight& sight_;
    bool lit_ = false;
    Vec3 rail_{0};                ///< during a drag, the point at level 0 of the line that the arrow is on
    std::optional<double> slack_; ///< and the level less the mouse's way along that
};

} // namespace loftsman
