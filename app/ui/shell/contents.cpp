// One line for each tool and each panel, which names the parts of the workspace that it is handed.
#include "app/ui/shell/contents.hpp"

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
    Maker<Tool> make;
};

struct PanelRow {
    const char* title;
    Place place;
    Maker<Panel> make;
};

const std::initializer_list<ToolRow> toolRows{
    {selectTool, {}, "", hand<Tool, class SelectTool, Session, const Sight, ToolSettings, Layout>},
    {"Pull",
     {GLFW_KEY_P},
     "Drag any point of the surface itself.",
     hand<Tool, class PullTool, Session, const Sight, ToolSettings>},
    {"Brush",
     {GLFW_KEY_B},
     "Grab, inflate, smooth or flatten.",
     hand<Tool, class BrushTool, Session, const Sight, ToolSettings>},
    {curveTool,
     {GLFW_KEY_C},
     "Click the points of a new curve.",
     hand<Tool, class DrawTool, Session, const Sight, ToolSettings, Layout>},
};

const std::initializer_list<PanelRow> panelRows{
    {"Outliner", Place::Left, hand<Panel, class Outliner, Session, Layout>},
    {"Edit", Place::Inspector, hand<Panel, class EditPanel, Session, Sight, ToolBox>},
    {"Display", Place::Inspector, hand<Panel, class DisplayPanel, Session, Layout, const Figures>},
    {"Curve", Place::Inspector, hand<Panel, class CurvePanel, Session, Sight, ToolSettings, Layout>},
    {"Surface", Place::Inspector, hand<Panel, class SurfacePanel, Session>},
    {"Check", Place::Inspector, hand<Panel, class CheckPanel, Session>},
    {"Console", Place::Bottom, hand<Panel, class Console, Session, Layout>},
    {"History", Place::Bottom, hand<Panel, class HistoryPanel, Session>},
    {"Timeline", Place::Bottom, hand<Panel, class Timeline, Session>},
    {"Compare", Place::Bottom, hand<Panel, class ComparePanel, Session, Layout, const Figures>},
};

ToolBox makeTools(Workspace& workspace) {
    ToolBox toolBox{workspace.tools, {}};
    for (const ToolRow& row : toolRows)
        toolBox.entries.push_back({row.name, row.shortcut, row.help, row.make(workspace, toolBox)});
    return toolBox;
}

std::vector<PanelEntry> makePanels(Workspace& workspace, ToolBox& toolBox) {
    std::vector<PanelEntry> panels;
    for (const PanelRow& row : panelRows)
        panels.push_back({row.title, row.place, row.make(workspace, toolBox)});
    return panels;
}

} // namespace loftsman
