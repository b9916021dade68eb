#pragma once

#include "core/base/names.hpp"
#include "core/build/outline.hpp"
#include "core/solve/brush.hpp"

namespace loftsman {

/// The tool that the others return to, and the one that the Curve panel offers.
inline constexpr std::string_view selectTool = "Select and transform";
inline constexpr std::string_view curveTool = "Draw curve";
inline constexpr std::string_view planeTool = "Drawing plane";

enum class PickMode : std::uint8_t { Points, Rows, Edges, Patches, Parts };
inline constexpr Names<PickMode, 5> pickModeNames{"selection", {"points", "rows", "edges", "faces", "parts"}};
enum class GizmoMode : std::uint8_t { Move, Rotate, Scale };
enum class DragMode : std::uint8_t { ViewPlane, Normal, Polygon };
inline constexpr Names<DragMode, 3> dragModeNames{
    "drag", {"in-the-view-plane", "along-the-normal", "along-the-polygon"}};
enum class DrawPlane : std::uint8_t { Facing, Yz, Xz, Xy, Space, Picked };
inline constexpr Names<DrawPlane, 6> drawPlaneNames{
    "plane",
    {"the-plane-most-in-view", "YZ plane", "XZ plane", "XY plane", "surface-or-view-plane", "a-picked-face"}};

struct ToolSettings {
    std::string_view tool = selectTool; ///< its name in app/ui/shell/contents.cpp
    PickMode pick = PickMode::Points;
    GizmoMode gizmo = GizmoMode::Move;
    DragMode drag = DragMode::ViewPlane;
    bool snapToGrid = false;
    bool snapToPoints = false;
    Brush brush = Brush::Grab;
    double brushShare = 0.15; ///< its radius, as a share of the model's diagonal
    double brushStrength = 0.5;
    double pullShare = 0; ///< the radius of a pull, likewise; 0 to leave it to the command
    CurveKind curveKind = CurveKind::CatmullRom;
    DrawPlane plane = DrawPlane::Facing;
    Plane picked;
    std::string_view afterPicking = selectTool;
    /// While drawing and measuring.
    bool snapToEnds = true;
    bool snapToMidpoints = true;
    bool snapToCentres = true;
    bool snapToSurfaces = false;
};

} // namespace loftsman
