#include "app/ui/tools/grip_tool.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/body/edges.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// In reaches of the pointer: the length of the arrow at a size of 0.
constexpr double shaftReaches = 6;

} // namespace

Vec3 GripTool::tip(const Pointer& pointer) const {
    const Grip& grip = *session_.grip;
    return grip.foot +
           (grip.size + shaftReaches * pointer.reach * sight_.projection.pixelSizeAt(grip.foot)) * grip.way;
}

void GripTool::update(const Pointer& pointer) {
    hovered_ = none;
    if (!session_.grip || !pointer.held)
        slack_.reset();
    if (!session_.grip)
        return;
    Grip& grip = *session_.grip;
    const Projection& view = sight_.projection;
    const double along = alongLine(view, pointer.at, grip.foot, grip.way);
    lit_ = slack_ ||
           (pointer.inside &&
            nearestOnLine(view, pointer.at, between(grip.foot, tip(pointer), 0.3), tip(pointer)).pixels <
                pointer.reach);
    if (lit_ && pointer.pressed)
        slack_ = grip.size - along;
    if (slack_ && !pointer.pressed) {
        // To a round number that is finer than a pixel.
        const double step = std::pow(10, std::floor(std::log10(view.pixelSizeAt(grip.foot))));
        const double size =
            std::max(std::round((*slack_ + along) / step), grip.positive ? 1 : -infinity) * step;
        grip.dragged = grip.dragged || (size != grip.size && size != 0);
        grip.size = size != 0 ? size : grip.size;
    }
    if (lit_ || !pointer.inside || grip.sides.empty() || session_.job)
        return;
    const Editor& before = session_.beforePreview();
    hovered_ = pickSide(before.shape(), view, pointer.at, 1.5 * pointer.reach, false);
    if (hovered_ != none && pointer.pressed)
        grip.toggleEdge(before, hovered_);
}

void GripTool::draw(Drawing& drawing) const {
    if (!session_.grip)
        return;
    const Editor& before = session_.beforePreview();
    for (const SideId side : session_.grip->sides)
        drawing.cubic(sideCurve(before.model(), side), colours::selected, 2);
    for (const DirectedSide& each : hovered_ != none
                                        ? edgeThrough(before.model(), before.topology(), hovered_).sides
                                        : std::vector<DirectedSide>())
        drawing.cubic(sideCurve(before.model(), each.side), colours::hover, 4);
}

void GripTool::drawOverlay(const Pointer& pointer, ImDrawList& list, Vec2 corner) const {
    if (!session_.grip ||
        !(sight_.projection.camera.orthographic || sight_.projection.isAhead(session_.grip->foot)))
        return;
    const Vec2 foot = corner + sight_.projection.toPixel(session_.grip->foot);
    const Vec2 end = corner + sight_.projection.toPixel(tip(pointer));
    const Vec2 along = 0.8 * pointer.reach * (end != foot ? normalize(end - foot) : Vec2(0, -1));
    const Vec2 across(-along.y, along.x);
    const ImU32 colour = toImGui(lit_ ? colours::hover : colours::selected);
    list.AddLine(toImGui(foot), toImGui(end), colour, static_cast<float>(pointer.reach / 3.5));
    list.AddCircleFilled(toImGui(foot), static_cast<float>(pointer.reach / 2.5), colour);
    list.AddTriangleFilled(toImGui(end + 1.6 * along), toImGui(end - along + across),
                           toImGui(end - along - across), colour);
    const std::string label = session_.inUnits(fmt::format("{:.5g} units", session_.grip->size));
    const Vec2 size = fromImGui(ImGui::CalcTextSize(label.c_str()));
    const Vec2 place = end + Vec2(2 * pointer.reach, -size.y / 2);
    list.AddRectFilled(toImGui(place - pointer.reach / 3), toImGui(place + size + pointer.reach / 3),
                       toImGui(colours::ink), static_cast<float>(pointer.reach / 3));
    list.AddText(toImGui(place), toImGui(colours::point), label.c_str());
}

std::string GripTool::hint() const {
    return std::string(session_.grip ? "Drag the arrow for the size. " : "") +
           (session_.grip && !session_.grip->sides.empty() ? "Click an edge to add it or take it away. "
                                                           : "") +
           "Enter confirms what you see; Esc cancels it.";
}

} // namespace loftsman
