#include "app/ui/tools/grip_tool.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/body/edges.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// In reaches of the pointer: the length of the arrow at a size of 0.
constexpr double shaftReaches = 6;

} // namespace

Vec3 GripTool::tip(const Handle& handle, const Pointer& pointer) const {
    const double reach = (handle.value - handle.atFoot) * handle.stride;
    return handle.foot +
           (reach +
            std::copysign(shaftReaches * pointer.reach * sight_.projection.pixelSizeAt(handle.foot), reach)) *
               handle.way;
}

void GripTool::drag(const Pointer& pointer) {
    const Projection& view = sight_.projection;
    Handle now = *lit_;
    const double along = alongLine(view, pointer.at, now.foot, now.way) / now.stride;
    if (pointer.pressed)
        slack_ = now.value - along;
    if (!slack_ || pointer.pressed)
        return;
    // To a round number that is finer than a pixel.
    const double step = now.parameter->type == Parameter::Count
                            ? 1
                            : std::pow(10, std::floor(std::log10(view.pixelSizeAt(now.foot) / now.stride)));
    now.value =
        std::clamp(std::max(std::round((*slack_ + along) / step), now.positive ? 1 : -infinity) * step,
                   now.range.x, now.range.y);
    if (now.value != 0)
        session_.grip->dragged = now;
}

void GripTool::update(const Pointer& pointer) {
    hovered_ = none;
    if (!session_.grip || !pointer.held)
        slack_.reset();
    if (!session_.grip)
        return;
    Grip& grip = *session_.grip;
    const Projection& view = sight_.projection;
    if (!slack_) {
        lit_.reset();
        double nearest = pointer.inside ? pointer.reach : 0;
        for (const Handle& handle : grip.handles) {
            const Vec3 end = tip(handle, pointer);
            if (const double pixels =
                    nearestOnLine(view, pointer.at, between(handle.foot, end, 0.3), end).pixels;
                pixels < nearest) {
                nearest = pixels;
                lit_ = handle;
            }
        }
    }
    if (lit_)
        drag(pointer);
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
    for (const Handle& handle : session_.grip ? std::span(session_.grip->handles) : std::span<Handle>()) {
        if (sight_.projection.camera.orthographic || sight_.projection.isAhead(handle.foot))
            drawArrow(handle, lit_ && lit_->parameter == handle.parameter && lit_->index == handle.index,
                      pointer, list, corner);
    }
}

void GripTool::drawArrow(const Handle& handle, bool lit, const Pointer& pointer, ImDrawList& list,
                         Vec2 corner) const {
    const Vec2 foot = corner + sight_.projection.toPixel(handle.foot);
    const Vec2 end = corner + sight_.projection.toPixel(tip(handle, pointer));
    const Vec2 along = 0.8 * pointer.reach * (end != foot ? normalize(end - foot) : Vec2(0, -1));
    const Vec2 across(-along.y, along.x);
    const ImU32 colour = toImGui(lit ? colours::hover : colours::selected);
    list.AddLine(toImGui(foot), toImGui(end), colour, static_cast<float>(pointer.reach / 3.5));
    list.AddCircleFilled(toImGui(foot), static_cast<float>(pointer.reach / 2.5), colour);
    list.AddTriangleFilled(toImGui(end + 1.6 * along), toImGui(end - along + across),
                           toImGui(end - along - across), colour);
    const Parameter::Type type = handle.parameter->type;
    const std::string label = type == Parameter::Length || type == Parameter::Offset
                                  ? session_.inUnits(fmt::format("{:.5g} units", handle.value))
                              : type == Parameter::Angle
                                  ? fmt::format("{:.5g}°", handle.value)
                                  : fmt::format("{} {:.5g}", titled(handle.parameter->key()), handle.value);
    const Vec2 size = fromImGui(ImGui::CalcTextSize(label.c_str()));
    const Vec2 place = end + Vec2(2 * pointer.reach, -size.y / 2);
    list.AddRectFilled(toImGui(place - pointer.reach / 3), toImGui(place + size + pointer.reach / 3),
                       toImGui(colours::ink), static_cast<float>(pointer.reach / 3));
    list.AddText(toImGui(place), toImGui(colours::point), label.c_str());
}

std::string GripTool::hint() const {
    return std::string(session_.grip && !session_.grip->handles.empty() ? "Drag an arrow for its number. "
                                                                        : "") +
           (session_.grip && !session_.grip->sides.empty() ? "Click an edge to add it or take it away. "
                                                           : "") +
           "Enter confirms what you see; Esc cancels it.";
}

} // namespace loftsman
