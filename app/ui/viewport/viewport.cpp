#include "app/ui/viewport/viewport.hpp"

#include "core/base/sorted.hpp"
#include "core/document/recipes.hpp"

namespace loftsman {

void Viewport::navigate() {
    const ImGuiIO& io = ImGui::GetIO();
    Camera& camera = session_.editor.camera();
    const Projection& view = sight_.projection;
    const bool wanted = io.MouseDown[1] || io.MouseDown[2] || (io.MouseDown[0] && (io.KeyAlt || navigating_));
    const bool was = std::exchange(navigating_, ImGui::IsItemActive() && wanted && !dragging());
    const Vec2 step = fromImGui(io.MouseDelta);
    if (navigating_ && was && (io.KeyShift || panes_.isFixed())) {
        camera.target += view.pixelSize(camera.distance) * (step.y * view.up - step.x * view.right);
    } else if (navigating_ && was) {
        camera.yaw -= step.x * 5 / em(1);
        camera.pitch = std::clamp(camera.pitch + step.y * 5 / em(1), -90.0, 90.0);
    }
    if (navigating_)
        session_.playhead.reset();
    if (!pointer_.inside || io.MouseWheel == 0 || dragging())
        return;
    const std::optional<SurfaceHit> hit = pickSurface(session_.editor.shape(), view.rayThrough(pointer_.at));
    if (hit && !camera.orthographic) {
        // The target moves to the depth of the surface, which changes nothing in the picture: zooming then
        // never passes through the surface, and orbiting turns about what was zoomed to.
        const double depth = view.toView(hit->point).z;
        camera.target += (camera.distance - depth) * view.back;
        camera.distance = depth;
    }
    // Nearer than this, single precision would show as a tremble.
    const double nearest = 1e-4 * session_.editor.shape().tree.bounds().diagonal();
    const double factor = std::max(std::pow(0.85, io.MouseWheel), std::min(1.0, nearest / camera.distance));
    camera.zoom(factor, onPlane(view, pointer_.at, camera.target, view.back).value_or(camera.target));
}

void Viewport::useTool() {
    if (drag_) {
        const bool started =
            session_.editor.inGesture() || distance(pointer_.at, pressedAt_) > pointer_.reach / 3;
        if (started && pointer_.at != draggedTo_)
            session_.adjust([&] { return drag_(draggedTo_ = pointer_.at); });
        if (pointer_.held)
            return;
        drag_ = nullptr;
        session_.letGo();
        if (session_.job)
            return;
    }
    session_.probe = pointer_.inside
                         ? pickPreferring(session_.editor.shape(), sight_.projection.rayThrough(pointer_.at),
                                          ghostsOf(session_.editor.document(), session_.editor.topology()))
                         : std::nullopt;
    const Ray ray = sight_.projection.rayThrough(pointer_.at);
    session_.meshProbe = pointer_.inside ? meshAlong(session_.editor.document().meshes, ray) : std::nullopt;
    // A surface that is laid over a mesh is partly under it, and is what is being worked on.
    if (session_.meshProbe && session_.probe) {
        constexpr double overlaidShare = 0.02;
        if (dot(session_.probe->point - session_.meshProbe->point, ray.direction) >
            overlaidShare * session_.editor.bounds().diagonal())
            session_.probe.reset();
        else
            session_.meshProbe.reset();
    }
    drag_ = tool().update(pointer_);
    pressedAt_ = draggedTo_ = pointer_.at;
}

Drawing Viewport::handles() const {
    Drawing drawing = sight_.faults;
    const Editor& editor = session_.editor;
    std::ranges::copy(session_.followingOutlines().strokes, std::back_inserter(drawing.strokes));
    std::vector<std::uint32_t> curves = editor.selection.curves;
    for (const CurveHandle& handle : editor.selection.handles)
        curves.push_back(handle.curve);
    for (const std::uint32_t index : sortedUnique(curves)) {
        const Curve& curve = editor.document().curves[index];
        // The points of a whole drawing would hide it.
        if (curves.size() > 4 && editor.selection.handles.empty()) {
            drawing.polyline(flatten(toSpline(curve)).points, colours::selected, 2.5F);
            continue;
        }
        drawStudy(drawing, curve, &curve == session_.activeCurve() ? sight_.study : CurveStudy(),
                  sight_.projection);
    }
    if (sight_.construction && session_.focus != none)
        drawConstruction(drawing, editor.model().patch(session_.focus), *sight_.construction);
    tool().draw(drawing);
    grip_.draw(drawing);
    if (session_.status && !session_.status->place.empty()) {
        drawing.polyline(session_.status->place, colours::pinned, 5);
        drawing.dot(session_.status->place[session_.status->place.size() / 2], colours::pinned, 12);
    }
    return drawing;
}

void Viewport::draw(bool blocked) {
    const ImGuiIO& io = ImGui::GetIO();
    Editor& editor = session_.editor;
    const Canvas whole{*ImGui::GetWindowDrawList(), fromImGui(ImGui::GetCursorScreenPos()),
                       glm::max(glm::floor(fromImGui(ImGui::GetContentRegionAvail())), Vec2(1))};
    ImGui::InvisibleButton("view", toImGui(whole.size),
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                               ImGuiButtonFlags_MouseButtonMiddle);
    const bool compare = layout_.compare;
    const bool free = ImGui::IsItemHovered() && !blocked && !dragging() && !navigating_ && !pointer_.held;
    if (!session_.job)
        panes_.arrange(editor.camera(), whole, layout_.fourViews && !compare,
                       free ? std::optional(fromImGui(io.MousePos)) : std::nullopt);
    const Canvas canvas = panes_.canvasOf(panes_.active(), whole);
    corner_ = canvas.corner;
    const Vec2 size(compare ? std::max(1.0, std::floor(canvas.size.x / 2) - 1) : canvas.size.x,
                    canvas.size.y);
    if (!session_.job)
        panes_.frame(editor.camera(), std::exchange(session_.toFrame, {}), size.x / size.y);
    sight_.projection = Projection(editor.camera(), size, editor.bounds());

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
        navigate();
    sight_.projection = Projection(editor.camera(), size, editor.bounds());
    for (const ToolEntry& entry : toolBox_.entries) {
        if (entry.tool.get() != &tool())
            entry.tool->cancel();
    }
    if (blocked || navigating_ || session_.previewing() || (compare && tools_.tool == selectTool)) {
        session_.meshProbe.reset();
        session_.probe.reset();
        drag_ = nullptr;
        tool().rest();
    } else {
        useTool();
    }

    if (!blocked && !navigating_)
        grip_.update(pointer_);

    const Drawing drawing = handles();
    for (std::size_t pane = 0; pane < panes_.count(); ++pane) {
        const Canvas own = panes_.canvasOf(pane, whole);
        const Camera& camera = panes_.cameraOf(pane, editor.camera());
        scene_.draw(own, camera, drawing, tool().hovered(), pane);
        drawAxisMarker(own, camera);
        panes_.drawTitle(pane, own);
    }
    canvas.list.PushClipRect(toImGui(canvas.corner), toImGui(canvas.corner + canvas.size), true);
    if (const Curve* curve = session_.activeCurve();
        curve != nullptr && !compare && layout_.inspector && layout_.side == "Curve")
        drawJointLabels(canvas, sight_.projection, *curve);
    if (!compare)
        tool().drawOverlay(pointer_, canvas.list, corner_);
    grip_.drawOverlay(pointer_, canvas.list, corner_);
    canvas.list.PopClipRect();
    if (editor.display().seams && !compare)
        drawSeamLegend(whole);
    drawNotices(whole, session_, tools_, layout_, figures_);
}

bool Viewport::takeKey(const KeyPress& press) {
    if (press.key == GLFW_KEY_ESCAPE) {
        Tool& before = tool();
        if (dragging() || session_.previewing())
            session_.cancelGesture();
        else if (session_.playhead)
            session_.playhead.reset();
        else if (!before.started() && tools_.tool != selectTool)
            tools_.tool = selectTool;
        else
            session_.select({});
        session_.status.reset();
        drag_ = nullptr;
        before.cancel();
        return true;
    }
    if (dragging())
        return true;
    if (press.key == GLFW_KEY_ENTER && session_.previewing()) {
        session_.confirmPreview();
        return true;
    }
    return tool().takeKey(press);
}

std::string Viewport::hint() const {
    if (session_.previewing())
        return grip_.hint();
    if (session_.postponing() || !session_.followingOutlines().strokes.empty())
        return "The surface of a large model follows when you let go.";
    if (dragging())
        return "Esc cancels.";
    return tool().hint();
}

} // namespace loftsman
