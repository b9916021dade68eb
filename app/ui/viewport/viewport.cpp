#include "app/ui/viewport/viewport.hpp"

#include "app/ui/widgets/arrows.hpp"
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

void Viewport::watchRightButton() {
    if (ImGui::IsMouseClicked(1) && pointer_.inside && !dragging() && !session_.previewing() &&
        !tool().started())
        rightClicked_ = tool().underCursor();
    if (ImGui::IsMouseDragging(1, em(0.3F)))
        rightClicked_.reset();
    if (!rightClicked_ || ImGui::IsMouseDown(1))
        return;
    Selection both = session_.editor.selection;
    both.add(*rightClicked_);
    if (both != session_.editor.selection)
        session_.select(*rightClicked_);
    rightClicked_.reset();
    layout_.contextMenu = true;
}

void Viewport::offerYUp(const Canvas& canvas) {
    Camera& camera = session_.editor.camera();
    layout_.offersYUp = layout_.offersYUp && !camera.yUp;
    if (!layout_.offersYUp)
        return;
    floating("upright", canvas.corner + Vec2(canvas.size.x / 2, canvas.size.y - em(0.6F)), {0.5, 1}, [&] {
        ImGui::AlignTextToFramePadding();
        text(" This model seems to stand on Y.");
        ImGui::SameLine();
        if (toggleButton("Turn the view", true)) {
            camera.yUp = true;
            session_.frame(false);
        }
        ImGui::SameLine();
        layout_.offersYUp = !ImGui::Button("No");
    });
}

void Viewport::probe() {
    const Editor& editor = session_.editor;
    const CutPlane cut(layout_.compare ? Clipping() : editor.document().display.clipping,
                       editor.shape().tree.bounds());
    const Ray ray = cut.entered(sight_.projection.rayThrough(pointer_.at));
    session_.probe = pointer_.inside
                         ? pickPreferring(editor.shape(), ray, ghostsOf(editor.document(), editor.topology()))
                         : std::nullopt;
    session_.meshProbe = pointer_.inside ? meshAlong(editor.document().meshes, ray) : std::nullopt;
    if (session_.probe && cut.heightOf(session_.probe->point) > 0)
        session_.probe.reset();
    if (session_.meshProbe && cut.heightOf(session_.meshProbe->point) > 0)
        session_.meshProbe.reset();
    // A surface that is laid over a mesh is partly under it, and is what is being worked on.
    if (session_.meshProbe && session_.probe) {
        constexpr double overlaidShare = 0.02;
        if (dot(session_.probe->point - session_.meshProbe->point, ray.direction) >
            overlaidShare * editor.bounds().diagonal())
            session_.probe.reset();
        else
            session_.meshProbe.reset();
    }
}

void Viewport::useTool() {
    if (drag_) {
        const bool started =
            session_.editor.inGesture() || distance(pointer_.at, pressedAt_) > pointer_.reach / 3;
        const std::size_t patches = session_.editor.model().size();
        if (started && pointer_.at != draggedTo_)
            session_.adjust([&] { return drag_(draggedTo_ = pointer_.at); });
        // The probe names its patch by number, and a drag that splits patches renumbers them.
        if (!session_.job && session_.editor.model().size() != patches)
            probe();
        if (pointer_.held)
            return;
        drag_ = nullptr;
        session_.letGo();
        if (session_.job)
            return;
    }
    probe();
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
    if (sight_.lesson)
        std::ranges::copy(sight_.lesson->drawing.strokes, std::back_inserter(drawing.strokes));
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
    const auto columns = static_cast<double>(scene_.columns());
    const Vec2 size(std::max(1.0, std::floor((canvas.size.x + columnGap) / columns) - columnGap),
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
    if (!dragging())
        columnStart_ = (size.x + columnGap) *
                       std::clamp(std::floor(pointer_.at.x / (size.x + columnGap)), 0.0, columns - 1);
    pointer_.at.x -= columnStart_;
    if (!blocked) {
        watchRightButton();
        navigate();
    }
    sight_.projection = Projection(editor.camera(), size, editor.bounds());
    for (const ToolEntry& entry : toolBox_.entries) {
        if (entry.tool.get() != &tool())
            entry.tool->cancel();
    }
    const bool clipping =
        !blocked && !navigating_ && !compare && !drag_ && !tool().stroking() && clip_.update(pointer_);
    if (blocked || navigating_ || clipping || session_.previewing() ||
        (compare && tools_.tool == selectTool)) {
        session_.meshProbe.reset();
        session_.probe.reset();
        drag_ = nullptr;
        tool().rest();
    } else {
        useTool();
    }

    if (!blocked && !navigating_)
        grip_.update(pointer_);

    session_.unfinished = tool().unfinished();
    if (std::exchange(dimensioned_, editor.revision()) != editor.revision())
        sight_.dimensions = dimensionMarks(editor.shape(), editor.document());
    const Drawing drawing = handles();
    for (std::size_t pane = 0; pane < panes_.count(); ++pane) {
        const Canvas own = panes_.canvasOf(pane, whole);
        const Camera& camera = panes_.cameraOf(pane, editor.camera());
        scene_.draw(own, camera, drawing, tool().hovered(), pane);
        drawAxisMarker(own, camera);
        panes_.drawTitle(pane, own);
        own.list.PushClipRect(toImGui(own.corner), toImGui(own.corner + own.size), true);
        if (!compare)
            drawAnnotations(own, Projection(camera, size, editor.bounds()), sight_);
        own.list.PopClipRect();
    }
    scene_.serve();
    canvas.list.PushClipRect(toImGui(canvas.corner), toImGui(canvas.corner + canvas.size), true);
    if (const Curve* curve = session_.activeCurve();
        curve != nullptr && !compare && layout_.inspector && layout_.side == "Curve")
        drawJointLabels(canvas, sight_.projection, *curve);
    if (!compare) {
        tool().drawOverlay(pointer_, canvas.list, corner_);
        clip_.drawOverlay(canvas);
    }
    grip_.drawOverlay(pointer_, canvas.list, corner_);
    canvas.list.PopClipRect();
    if (editor.display().seams && !compare)
        drawSeamLegend(whole);
    if (!blocked)
        offerYUp(whole);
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
