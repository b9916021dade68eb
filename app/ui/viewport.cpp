#include "app/ui/viewport.hpp"

#include "core/base/sorted.hpp"

namespace loftsman {

void Viewport::navigate(Workspace& workspace) {
    const ImGuiIO& io = ImGui::GetIO();
    Camera& camera = workspace.editor.camera();
    const Projection& view = workspace.projection;
    const bool wanted = io.MouseDown[1] || io.MouseDown[2] || (io.MouseDown[0] && (io.KeyAlt || navigating_));
    const bool was = std::exchange(navigating_, ImGui::IsItemActive() && wanted && !dragging());
    const Vec2 step = fromImGui(io.MouseDelta);
    if (navigating_ && was && io.KeyShift) {
        camera.target += view.pixelSize(camera.distance) * (step.y * view.up - step.x * view.right);
    } else if (navigating_ && was) {
        camera.yaw -= step.x * 5 / em(1);
        camera.pitch = std::clamp(camera.pitch + step.y * 5 / em(1), -90.0, 90.0);
    }
    if (navigating_)
        workspace.playhead.reset();
    if (!pointer_.inside || io.MouseWheel == 0 || dragging())
        return;
    const std::optional<SurfaceHit> hit = pickSurface(workspace.editor.shape(), view.rayThrough(pointer_.at));
    if (hit && !camera.orthographic) {
        // The target moves to the depth of the surface, which changes nothing in the picture: zooming then
        // never passes through the surface, and orbiting turns about what was zoomed to.
        const double depth = view.toView(hit->point).z;
        camera.target += (camera.distance - depth) * view.back;
        camera.distance = depth;
    }
    // Nearer than this, single precision would show as a tremble.
    const double nearest = 1e-4 * workspace.editor.shape().tree.bounds().diagonal();
    const double factor = std::max(std::pow(0.85, io.MouseWheel), std::min(1.0, nearest / camera.distance));
    camera.zoom(factor, onPlane(view, pointer_.at, camera.target, view.back).value_or(camera.target));
}

void Viewport::useTool(Workspace& workspace) {
    if (drag_) {
        const bool started =
            workspace.editor.inGesture() || distance(pointer_.at, pressedAt_) > pointer_.reach / 3;
        if (started && pointer_.at != draggedTo_)
            workspace.adjust([&] { return drag_(draggedTo_ = pointer_.at); });
        if (pointer_.held)
            return;
        drag_ = nullptr;
        workspace.endGesture();
    }
    workspace.probe =
        pointer_.inside ? pickSurface(workspace.editor.shape(), workspace.projection.rayThrough(pointer_.at))
                        : std::nullopt;
    const Tool tool = workspace.tools.tool;
    if (tool == Tool::Draw)
        drawTool_.update(workspace, pointer_);
    else
        drawTool_.cancel();
    if (tool == Tool::Select)
        drag_ = select_.update(workspace, pointer_);
    if (tool == Tool::Pull || tool == Tool::Brush)
        drag_ = sculpt_.update(workspace, pointer_);
    pressedAt_ = draggedTo_ = pointer_.at;
}

Drawing Viewport::handles(const Workspace& workspace) const {
    Drawing drawing;
    const Editor& editor = workspace.editor;
    std::vector<std::uint32_t> curves = editor.selection.curves;
    for (const CurveHandle& handle : editor.selection.handles)
        curves.push_back(handle.curve);
    for (const std::uint32_t index : sortedUnique(std::move(curves))) {
        const Curve& curve = editor.document().curves[index];
        drawStudy(drawing, curve, &curve == workspace.activeCurve() ? workspace.study : CurveStudy(),
                  workspace.projection);
    }
    if (workspace.construction && workspace.focus != none)
        drawConstruction(drawing, editor.model().patch(workspace.focus), *workspace.construction);
    if (workspace.tools.tool == Tool::Select)
        (inert_ ? SelectTool() : select_).draw(workspace, drawing);
    else if (workspace.tools.tool == Tool::Draw)
        drawTool_.draw(workspace, drawing);
    else
        sculpt_.draw(workspace, drawing);
    return drawing;
}

void Viewport::draw(Workspace& workspace, bool blocked) {
    const ImGuiIO& io = ImGui::GetIO();
    Editor& editor = workspace.editor;
    corner_ = fromImGui(ImGui::GetCursorScreenPos());
    const Canvas canvas{*ImGui::GetWindowDrawList(), corner_,
                        glm::max(glm::floor(fromImGui(ImGui::GetContentRegionAvail())), Vec2(1))};
    ImGui::InvisibleButton("view", toImGui(canvas.size),
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                               ImGuiButtonFlags_MouseButtonMiddle);
    const bool compare = workspace.panels.compare;
    const Vec2 size(compare ? std::max(1.0, std::floor(canvas.size.x / 2) - 1) : canvas.size.x,
                    canvas.size.y);
    if (!workspace.job)
        editor.camera().frame(std::exchange(workspace.toFrame, {}), size.x / size.y);
    workspace.projection = Projection(editor.camera(), size, editor.bounds());

    pointer_ = {fromImGui(io.MousePos) - corner_,
                ImGui::IsItemHovered() && !blocked,
                ImGui::IsItemClicked() && !io.KeyAlt,
                io.MouseDown[0],
                io.KeyShift,
                io.KeyCtrl,
                em(0.6F)};
    if (compare && pointer_.at.x > canvas.size.x - size.x &&
        (!drag_ || pointer_.at.x - pressedAt_.x > size.x / 2))
        pointer_.at.x -= canvas.size.x - size.x;
    if (!blocked)
        navigate(workspace);
    workspace.projection = Projection(editor.camera(), size, editor.bounds());
    inert_ =
        blocked || navigating_ || workspace.previewing() || (compare && workspace.tools.tool == Tool::Select);
    if (inert_) {
        workspace.probe.reset();
        drag_ = nullptr;
        sculpt_.cancel();
        select_.cancel();
    } else {
        useTool(workspace);
    }

    const bool selecting = workspace.tools.tool == Tool::Select && !inert_;
    scene_.draw(workspace, canvas, handles(workspace),
                selecting ? select_.hovered().patches : std::vector<PatchId>());
    if (const Curve* curve = workspace.activeCurve(); curve != nullptr && !compare)
        drawJointLabels(canvas, workspace.projection, *curve);
    if (workspace.tools.tool == Tool::Select && !compare)
        select_.drawOverlay(workspace, pointer_, canvas.list, corner_);
    if (editor.display().seams && !compare)
        drawSeamLegend(canvas);
    drawAxisMarker(canvas, editor.camera());
    drawNotices(canvas, workspace);
}

bool Viewport::takeKey(Workspace& workspace, const KeyPress& press) {
    ToolSettings& tools = workspace.tools;
    if (press.key == GLFW_KEY_ESCAPE) {
        if (dragging() || workspace.previewing())
            workspace.cancelGesture();
        else if (workspace.playhead)
            workspace.playhead.reset();
        else if (!drawTool_.started() && tools.tool != Tool::Select)
            tools.tool = Tool::Select;
        else
            workspace.select({});
        workspace.status.reset();
        drag_ = nullptr;
        sculpt_.cancel();
        select_.cancel();
        drawTool_.cancel();
    } else if (dragging()) {
        return true;
    } else if (press.key == GLFW_KEY_ENTER) {
        workspace.confirmPreview();
        drawTool_.finish(workspace, false);
    } else if (press.key == GLFW_KEY_BACKSPACE) {
        drawTool_.takeBack();
    } else if (press.key == GLFW_KEY_LEFT_BRACKET || press.key == GLFW_KEY_RIGHT_BRACKET) {
        tools.brushShare =
            std::clamp(tools.brushShare * (press.key == GLFW_KEY_LEFT_BRACKET ? 0.85 : 1 / 0.85), 0.002, 1.0);
    } else {
        return false;
    }
    return true;
}

std::string Viewport::hint(const Workspace& workspace) const {
    if (workspace.previewing())
        return "Enter confirms the new surface; Esc cancels it.";
    if (dragging())
        return "Esc cancels.";
    switch (workspace.tools.tool) {
    case Tool::Pull: return "Drag any point of the surface. Right drag orbits.";
    case Tool::Brush: return "Drag over the surface. [ and ] change the size; Ctrl deflates.";
    case Tool::Draw: {
        const std::optional<Vec3>& at = drawTool_.next();
        return "Click to add points. Enter finishes; a click on the first point closes the curve." +
               (at ? fmt::format("    {:.4g}, {:.4g}, {:.4g} units", at->x, at->y, at->z) : "");
    }
    default:
        return "Click to select, drag a point to move it. Right drag orbits, with Shift pans; the wheel "
               "zooms. F1 lists the keys.";
    }
}

} // namespace loftsman
