#pragma once

#include "app/ui/tools/pointer.hpp"

struct ImDrawList;

namespace loftsman {

/// The handles for moving, turning and scaling the selection, drawn over everything.
class Gizmo {
public:
    static constexpr int nothing = -1;

    Gizmo(const Projection& projection, const Vec3& centre, GizmoMode mode, double pixels);

    /// Nothing if nothing is selected, or it is behind the eye.
    static std::optional<Gizmo> ofSelection(const Session& session, const Sight& sight,
                                            const ToolSettings& tools, const Pointer& pointer);

    /// 0 to 2 are the axes, 3 to 5 the planes at right angles to them, 6 the centre, and 7 the normal of a
    /// true face.
    [[nodiscard]] int handleAt(const Pointer& pointer) const;
    [[nodiscard]] DragLine drag(Session& session, const Sight& sight, const ToolSettings& tools,
                                const Pointer& pointer, int handle) const;
    void draw(ImDrawList& list, Vec2 corner, int lit) const;

    /// The ends of an arrow, in the viewport.
    [[nodiscard]] Vec2 root(int axis) const { return outline(axis).front(); }
    [[nodiscard]] Vec2 tip(int axis) const { return outline(axis).back(); }

private:
    /// Empty for a handle that is seen edge on, or that the mode does not have.
    [[nodiscard]] std::vector<Vec2> outline(int handle) const;

    Projection view_;
    Vec3 centre_;
    GizmoMode mode_;
    double pixels_;
    std::optional<Ray> normal_;
};

} // namespace loftsman
