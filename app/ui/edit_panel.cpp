#include "app/ui/panels.hpp"
#include "app/ui/pointer.hpp"
#include "app/ui/widgets.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

void drawSnapping(Workspace& workspace) {
    row("Snap to");
    ImGui::Checkbox("Grid", &workspace.tools.snapToGrid);
    tooltip(fmt::format("In steps of {:g} units at this zoom; turns go by 5°.",
                        gridStep(workspace.editor.camera())));
    ImGui::SameLine();
    ImGui::Checkbox("Points", &workspace.tools.snapToPoints);
}

void drawToolOptions(Workspace& workspace, double size) {
    ToolSettings& tools = workspace.tools;
    constexpr std::array titles{"Select and transform", "Pull", "Brush", "Draw a curve"};
    heading(titles[static_cast<std::size_t>(tools.tool)]);
    if (tools.tool == Tool::Brush) {
        combo("Brush", tools.brush, brushNames);
        double radius = tools.brushShare * size;
        if (slider("Radius", radius, 0.002 * size, size, "%.3g units", true))
            tools.brushShare = radius / size;
        double percent = 100 * tools.brushStrength;
        if (slider("Strength", percent, 1, 100, "%.0f%%"))
            tools.brushStrength = percent / 100;
    } else if (tools.tool == Tool::Draw) {
        combo("Kind", tools.curveKind, curveKindNames);
        combo("Draw on", tools.plane, drawPlaneNames);
        drawSnapping(workspace);
    } else {
        combo("Drag", tools.drag, dragModeNames);
    }
    if (tools.tool != Tool::Select)
        return;
    drawSnapping(workspace);
    double radius = workspace.editor.document().settings.softRadius;
    if (slider("Soft radius", radius, 0, std::max(radius, size / 2), radius > 0 ? "%.3g units" : "off"))
        workspace.adjust([&] { return fmt::format("soft {}", radius); });
}

void drawSelection(Workspace& workspace, double size) {
    const Editor& editor = workspace.editor;
    const Selection& selection = editor.selection;
    std::string summary;
    const auto mention = [&](std::size_t count, const char* one, const char* many) {
        if (count > 0)
            summary += (summary.empty() ? "" : ", ") + counted(count, one, many);
    };
    mention(selection.points.size() + selection.handles.size(), "point", "points");
    mention(selection.sides.size(), "edge", "edges");
    mention(selection.patches.size(), "patch", "patches");
    mention(selection.curves.size(), "curve", "curves");
    heading(("Selection: " + (summary.empty() ? "nothing" : summary)).c_str());
    if (selection.empty()) {
        note("Click a patch or a control point, or drag a box.");
        return;
    }
    if (!selection.patches.empty()) {
        std::string name(editor.model().nameOf(selection.patches.front()));
        if (textField("Name", name, "unnamed"))
            workspace.run("rename " + asWord(name));
    }
    drawPosition(workspace, size);
}

void drawProbe(const Workspace& workspace) {
    heading("Under the cursor");
    if (!workspace.probe) {
        note("Point at the surface to measure it.");
        return;
    }
    const SurfaceHit& hit = *workspace.probe;
    const Patch patch = workspace.editor.model().patch(hit.patch);
    const Curvature bend = curvature(patch, hit.uv);
    const Vec3 point = position(patch, hit.uv);
    const Vec3 n = normal(patch, hit.uv);
    fact("Patch", fmt::format("{} at u {:.3f}, v {:.3f}", hit.patch, hit.uv.x, hit.uv.y));
    fact("Position", fmt::format("{:.4g}, {:.4g}, {:.4g} units", point.x, point.y, point.z));
    fact("Normal", fmt::format("{:.3f}, {:.3f}, {:.3f}", n.x, n.y, n.z));
    fact("Gaussian", fmt::format("{:.4g} /unit²", bend.gaussian));
    fact("Mean", fmt::format("{:.4g} /unit", bend.mean));
    fact("Principal", fmt::format("{:.4g}, {:.4g} /unit", bend.largest, bend.smallest));
}

} // namespace

void drawPosition(Workspace& workspace, double size) {
    const auto centre = [&] { return workspace.selectionBox().centre(); };
    Vec3 wanted = centre();
    if (dragVector("Position", wanted, size / 800))
        workspace.adjust([&] { return "move " + asWords(wanted - centre()); });
    tooltip("X, Y and Z in model units. Drag, or double-click to type.");
}

void EditPanel::drawGrid(Workspace& workspace) {
    const PatchId id = workspace.focus;
    const Editor& editor = workspace.editor;
    heading(fmt::format("Patch {}: control points, in units", id).c_str());
    segments("Coordinate", gridAxis_, axisNames);
    const float width = (ImGui::GetContentRegionAvail().x - 3 * ImGui::GetStyle().ItemSpacing.x) / 4;
    for (unsigned cell = 0; cell < 16; ++cell) {
        // v runs upwards, as on a graph.
        const unsigned slot = 4 * (3 - cell / 4) + cell % 4;
        const PointId point = editor.model().faces[id].points[slot];
        const bool selected = containsSorted(editor.selection.points, point);
        double value = editor.model().points[point][gridAxis_];
        if (cell % 4 > 0)
            ImGui::SameLine();
        ImGui::SetNextItemWidth(width);
        ImGui::PushStyleColor(ImGuiCol_FrameBg, selected ? ImVec4(0.5F, 0.32F, 0.1F, 1)
                                                         : ImGui::GetStyleColorVec4(ImGuiCol_FrameBg));
        const bool changed =
            dragNumber(std::to_string(slot).c_str(), value, editor.bounds().diagonal() / 800, "%.5g");
        ImGui::PopStyleColor();
        tooltip(fmt::format("Point ({}, {}). Drag, or double-click to type.", slot % 4, slot / 4));
        if (ImGui::IsItemActivated())
            workspace.select({.points = {point}});
        if (!changed)
            continue;
        workspace.adjust([&] {
            Vec3 offset(0);
            offset[gridAxis_] = value - editor.model().points[point][gridAxis_];
            return "move " + asWords(offset);
        });
    }
    bool shown = workspace.construction.has_value();
    if (ImGui::Checkbox("Show its construction", &shown))
        workspace.construction = shown ? std::optional(Vec2(0.4, 0.6)) : std::nullopt;
    tooltip("The four rows at u, the curve in v that they make, Su / 3 in red, Sv / 3 in green and the "
            "normal in blue.");
    if (workspace.construction) {
        slider("u", workspace.construction->x, 0, 1, "%.3f");
        slider("v", workspace.construction->y, 0, 1, "%.3f");
    }
    row("Split at");
    ImGui::SetNextItemWidth(em(4));
    dragNumber("split", splitAt_, 0.003, "%.3f");
    for (const char* axis : {"u", "v"}) {
        ImGui::SameLine();
        if (ImGui::Button(fmt::format("in {}", axis).c_str(), {em(3.5F), 0}))
            workspace.run(fmt::format("split {} {} {}", id, axis, splitAt_));
    }
}

void EditPanel::drawTransform(Workspace& workspace) {
    if (workspace.editor.selection.empty() || !ImGui::CollapsingHeader("Transform by typed values"))
        return;
    const auto apply = [&](const char* label, const std::string& line) {
        row("");
        if (ImGui::Button(label, {-FLT_MIN, 0}))
            workspace.run(line);
    };
    dragVector("Offset, units", offset_, 0.01);
    apply("Move", "move " + asWords(offset_));
    segments("Axis", turnAxis_, axisNames);
    row("Angle");
    dragNumber("angle", degrees_, 0.5, "%.4g°");
    apply("Rotate", fmt::format("rotate {} {}", axisNames[turnAxis_], degrees_));
    dragVector("Factors", factors_, 0.01);
    apply("Scale", "scale " + asWords(factors_));
}

void EditPanel::draw(Workspace& workspace) {
    const double size = workspace.editor.bounds().diagonal() > 0 ? workspace.editor.bounds().diagonal() : 1;
    drawToolOptions(workspace, size);
    if (workspace.tools.tool == Tool::Select) {
        drawSelection(workspace, size);
        drawTransform(workspace);
        if (workspace.focus != none)
            drawGrid(workspace);
    }
    drawProbe(workspace);
}

} // namespace loftsman
