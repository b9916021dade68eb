#include "app/ui/tools/grip_tool.hpp"

#include "app/ui/widgets/arrows.hpp"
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
        if (!sight_.projection.camera.orthographic && !sight_.projection.isAhead(handle.foot))
            continue;
        const Vec2 foot = corner + sight_.projection.toPixel(handle.foot);
        const Vec2 end = corner + sight_.projection.toPixel(tip(handle, pointer));
        drawHandleArrow(list, foot, end,
                        lit_ && lit_->parameter == handle.parameter && lit_->index == handle.index);
        const Parameter::Type type = handle.parameter->type;
        const std::string unit = type == Parameter::Length || type == Parameter::Offset
                                     ? session_.inUnits("units")
                                 : type == Parameter::Angle ? "°"
                                                            : std::string(handle.parameter->key());
        if (const std::optional<std::string> typed =
                handleField(fmt::format("handle {} {}", handle.parameter->name, handle.index), foot, end,
                            handle.value, unit)) {
            Handle& changed = session_.grip->dragged.emplace(handle);
            changed.typed = *typed;
            changed.value = numberOfExpression(*typed);
        }
    }
}

std::string GripTool::hint() const {
    return std::string(session_.grip && !session_.grip->handles.empty()
                           ? "Drag an arrow, or type in its field. "
                           : "") +
           (session_.grip && !session_.grip->sides.empty() ? "Click an edge to add it or take it away. "
                                                           : "") +
           "Enter confirms what you see; Esc cancels it.";
}

} // namespace loftsman
