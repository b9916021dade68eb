#pragma once

#include "app/ui/gizmo.hpp"

namespace loftsman {

/// Selecting by click and by box, and dragging what is selected.
class SelectTool {
public:
    /// Returns the drag that a press starts, if it starts one.
    DragLine update(Workspace& workspace, const Pointer& pointer);
    void cancel() { boxStart_.reset(); }

    void draw(const Workspace& workspace, Drawing& drawing) const;
    void drawOverlay(const Workspace& workspace, const Pointer& pointer, ImDrawList& list, Vec2 corner) const;

    [[nodiscard]] const Selection& hovered() const { return hover_.what; }
    [[nodiscard]] static std::optional<Gizmo> gizmo(const Workspace& workspace, const Pointer& pointer);

private:
    struct Hover {
        Selection what;
        PatchId patch = none;
        std::optional<Vec3> grip; ///< set for what can be dragged at once
        PointId point = none;
    };

    static Hover find(const Workspace& workspace, const Pointer& pointer);
    static bool findOnCurves(const Workspace& workspace, const Pointer& pointer, Hover& hover);

    Hover hover_;
    int handle_ = Gizmo::nothing;
    std::optional<Vec2> boxStart_;
};

} // namespace loftsman
