// One line for each tool and each panel, which names the parts of the workspace that it is handed.
#include "app/ui/shell/contents.hpp"

#include "app/ui/widgets/icons.hpp"

#include <tuple>

namespace loftsman {

/// Declared only, so that each class is known to its own file alone: see app/ui/state/make.hpp.
template <class Base, class Kind, class... Needs>
std::unique_ptr<Base> make(Needs&... needs);

template <class Base, class Kind, class... Needs>
std::unique_ptr<Base> hand(Workspace& w, ToolBox& toolBox) {
    const auto parts = std::tie(w.session, w.sight, w.tools, w.layout, w.figures, toolBox);
    return make<Base, Kind, Needs...>(std::get<std::remove_const_t<Needs>&>(parts)...);
}

template <class Base>
using Maker = std::unique_ptr<Base> (*)(Workspace&, ToolBox&);

struct ToolRow {
    std::string_view name;
    KeyPress shortcut;
    const char* help;
    const char* group;
    const char* icon;
    Maker<Tool> make;
};

struct PanelRow {
    const char* title;
    Place place;
    Maker<Panel> make;
};

template <class Kind>
constexpr Maker<Tool> pointTool = hand<Tool, Kind, Session, const Sight, ToolSettings, PanelLayout>;

const std::initializer_list<ToolRow> toolRows{
    {selectTool,
     {},
     "",
     "",
     "",
     hand<Tool, class SelectTool, Session, const Sight, ToolSettings, PanelLayout>},
    {"Pull",
     {GLFW_KEY_P},
     "Drag any point of the surface itself.",
     "Sculpt",
     icons::pull,
     hand<Tool, class PullTool, Session, const Sight, ToolSettings>},
    {"Brush",
     {GLFW_KEY_B},
     "Grab, inflate, smooth or flatten.",
     "Sculpt",
     icons::brush,
     hand<Tool, class BrushTool, Session, const Sight, ToolSettings>},
    {curveTool,
     {GLFW_KEY_C},
     "Click the points of a new curve.",
     "Draw",
     icons::curve,
     pointTool<class DrawTool>},
    {"Polyline",
     {GLFW_KEY_L},
     "Straight lines from point to point.",
     "Draw",
     icons::polyline,
     pointTool<class PolylineTool>},
    {"Arc", {GLFW_KEY_A}, "From its ends and a point on it.", "Draw", icons::arc, pointTool<class ArcTool>},
    {"Circle",
     {GLFW_KEY_C, GLFW_MOD_SHIFT},
     "From its centre and its radius.",
     "Draw",
     icons::circle,
     pointTool<class CircleTool>},
    {"Rectangle",
     {GLFW_KEY_E},
     "From two corners.",
     "Draw",
     icons::rectangle,
     pointTool<class RectangleTool>},
    {"Rounded rectangle",
     {GLFW_KEY_E, GLFW_MOD_SHIFT},
     "From two corners and a radius.",
     "Draw",
     icons::rounded,
     pointTool<class RoundedTool>},
    {"Polygon", {}, "From its centre and its radius.", "Draw", icons::polygon, pointTool<class PolygonTool>},
    {"Ellipse",
     {},
     "From its centre and its two radii.",
     "Draw",
     icons::ellipse,
     pointTool<class EllipseTool>},
    {"Helix", {}, "From its base and its height.", "Draw", icons::helix, pointTool<class HelixTool>},
    {"Text", {GLFW_KEY_T}, "The outlines of letters.", "Draw", icons::text, pointTool<class TextTool>},
    {"Box", {}, "From its base and its height.", "Solids", icons::box, pointTool<class BoxTool>},
    {"Sphere", {}, "From its centre and its radius.", "Solids", icons::sphere, pointTool<class SphereTool>},
    {"Cylinder",
     {},
     "From its base and its height.",
     "Solids",
     icons::cylinder,
     pointTool<class CylinderTool>},
    {"Cone", {}, "From its base and its height.", "Solids", icons::cone, pointTool<class ConeTool>},
    {"Torus", {}, "From its centre and two radii.", "Solids", icons::torus, pointTool<class TorusTool>},
    {"Extrude",
     {GLFW_KEY_X},
     "Drag a face of a cage out.",
     "Cage",
     icons::extrude,
     hand<Tool, class ExtrudeTool, Session, const Sight, const ToolSettings, PanelLayout>},
    {"Inset",
     {GLFW_KEY_I},
     "Drag on a face of a cage.",
     "Cage",
     icons::inset,
     hand<Tool, class InsetTool, Session, const Sight, const ToolSettings, PanelLayout>},
    {"Loop cut",
     {GLFW_KEY_R, GLFW_MOD_CONTROL},
     "Click an edge of a cage.",
     "Cage",
     icons::loopCut,
     hand<Tool, class LoopCutTool, Session, const Sight, const ToolSettings>},
    {"Measure",
     {GLFW_KEY_M},
     "Distances and angles; Enter leaves one on the model.",
     "Aids",
     icons::measure,
     pointTool<class MeasureTool>},
    {planeTool,
     {},
     "Pick a flat face to draw on.",
     "Aids",
     icons::plane,
     hand<Tool, class PlaneTool, Session, const Sight, ToolSettings>},
};

const std::initializer_list<PanelRow> panelRows{
    {"Outliner", Place::Left, hand<Panel, class Outliner, Session, const Sight, PanelLayout>},
    {"Edit", Place::Inspector, hand<Panel, class EditPanel, Session, Sight, PanelLayout, ToolBox>},
    {"Display", Place::Inspector, hand<Panel, class DisplayPanel, Session, PanelLayout, const Figures>},
    {"Curve", Place::Inspector, hand<Panel, class CurvePanel, Session, Sight, ToolSettings, PanelLayout>},
    {"Surface", Place::Inspector, hand<Panel, class SurfacePanel, Session, PanelLayout>},
    {"Solid", Place::Inspector, hand<Panel, class SolidPanel, Session, PanelLayout>},
    {"Check", Place::Inspector, hand<Panel, class CheckPanel, Session, Sight>},
    {"Console", Place::Bottom, hand<Panel, class Console, Session, PanelLayout>},
    {"History", Place::Bottom, hand<Panel, class HistoryPanel, Session>},
    {"Timeline", Place::Bottom, hand<Panel, class Timeline, Session>},
    {"Study", Place::Bottom, hand<Panel, class StudyPanel, Session, Sight, PanelLayout, const Figures>},
    {"Compare", Place::Bottom, hand<Panel, class ComparePanel, Session, PanelLayout, const Figures>},
};

ToolBox makeTools(Workspace& workspace) {
    ToolBox toolBox{workspace.tools, {}};
    for (const ToolRow& row : toolRows)
        toolBox.entries.push_back(
            {row.name, row.shortcut, row.help, row.make(workspace, toolBox), row.group, row.icon});
    return toolBox;
}

std::vector<PanelEntry> makePanels(Workspace& workspace, ToolBox& toolBox) {
    std::vector<PanelEntry> panels;
    for (const PanelRow& row : panelRows)
        panels.push_back({row.title, row.place, row.make(workspace, toolBox)});
    return panels;
}

} // namespace loftsman
