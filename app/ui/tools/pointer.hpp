#pragma once

#include "app/ui/state/session.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/state/tool_settings.hpp"

namespace loftsman {

/// The mouse as the tools see it, in the viewport's own coordinates.
struct Pointer {
    Vec2 at{0};
    bool inside = false;
    bool pressed = false; ///< the left button, in this frame
    bool held = false;

    bool shift = false;
    bool ctrl = false;
    double reach = 8; ///< how near to something counts as on it
};

/// The command that a drag comes to with the mouse at a place.
using DragLine = std::function<std::string(Vec2)>;

/// Where the ray through a pixel meets a plane; nothing if it runs along or away from it.
std::optional<Vec3> onPlane(const Projection& projection, Vec2 pixel, const Vec3& point, const Vec3& normal);
/// How far along a unit direction from a point the ray through a pixel comes nearest.
double alongLine(const Projection& projection, Vec2 pixel, const Vec3& point, const Vec3& direction);

/// The step that snapping to the grid takes.
double gridStep(const Camera& camera);
/// The nearest control point or point of a curve under the pixel that is not being moved.
std::optional<Vec3> pointUnder(const Session& session, const Sight& sight, Vec2 pixel, double reach);

/// A drag that moves the selection, whose handle is at `anchor`, within the directions that `constrain`
/// leaves.
DragLine moveDrag(Session& session, const Sight& sight, const ToolSettings& tools, const Pointer& pointer,
                  const Vec3& anchor, std::function<Vec3(Vec2)> offsetAt,
                  std::function<Vec3(Vec3)> constrain);
/// One that follows the tool settings: in the view plane, along the normal or along the control polygon.
DragLine freeDrag(Session& session, const Sight& sight, const ToolSettings& tools, const Pointer& pointer,
                  const Vec3& anchor, PointId point);

/// A drag of a point of the surface, along a unit direction or, if that is zero, in the view plane. Its
/// command is `start` and then the offset.
DragLine surfaceDrag(const Projection& view, const Pointer& pointer, const Vec3& point, const Vec3& along,
                     const std::string& start);

} // namespace loftsman
