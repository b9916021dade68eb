#include "app/ui/viewport/clip_handle.hpp"

#include "app/ui/widgets/arrows.hpp"
#include "core/base/limits.hpp"

namespace loftsman {

bool ClipHandle::shows() const {
    return session_.editor.document().display.clipping.on && !session_.editor.bounds().empty() &&
           !session_.job;
}

std::array<Vec3, 4> ClipHandle::corners() const {
    const Clipping& clipping = session_.editor.document().display.clipping;
    const Box box = session_.editor.bounds();
    std::array<Vec3, 4> found{box.min, box.min, box.max, box.max};
    const int across = (clipping.axis + 1) % 3;
    std::swap(found[1][across], found[3][across]);
    for (Vec3& corner : found)
        corner[clipping.axis] = clipping.level;
    return found;
}

// In the middle of the side of the frame that is highest in the view.
std::array<Vec3, 2> ClipHandle::arrow() const {
    const Clipping& clipping = session_.editor.document().display.clipping;
    const std::array<Vec3, 4> frame = corners();
    std::array<Vec3, 4> middles{};
    for (std::size_t k = 0; k < 4; ++k)
        middles[k] = between(frame[k], frame[(k + 1) % 4], 0.5);
    const Vec3 foot =
        std::ranges::max(middles, {}, [&](const Vec3& point) { return dot(point, sight_.projection.up); });
    Vec3 tip = foot;
    tip[clipping.axis] += (clipping.above ? -1.0 : 1.0) * em(4) * sight_.projection.pixelSizeAt(foot);
    return {foot, tip};
}

bool ClipHandle::update(const Pointer& pointer) {
    if (!pointer.held || !shows())
        slack_.reset();
    const Projection& view = sight_.projection;
    const auto [foot, tip] = arrow();
    lit_ = slack_ ||
           (shows() && pointer.inside && nearestOnLine(view, pointer.at, foot, tip).pixels < pointer.reach);
    if (!lit_)
        return false;
    Clipping& clipping = session_.editor.display().clipping;
    const Vec3 way = glm::dmat3(1)[clipping.axis];
    if (pointer.pressed) {
        rail_ = foot - clipping.level * way;
        slack_ = clipping.level - alongLine(view, pointer.at, rail_, way);
    } else if (slack_) {
        // To a round number that is finer than a pixel.
        const double step = std::pow(10, std::floor(std::log10(view.pixelSizeAt(foot))));
        const Box box = session_.editor.bounds();
        clipping.level =
            std::clamp(step * std::round((*slack_ + alongLine(view, pointer.at, rail_, way)) / step),
                       box.min[clipping.axis], box.max[clipping.axis]);
    }
    return true;
}

void ClipHandle::drawOverlay(const Canvas& canvas) {
    const Projection& view = sight_.projection;
    const std::array<Vec3, 4> frame = corners();
    if (!shows() || !std::ranges::all_of(frame, [&](const Vec3& point) {
            return view.camera.orthographic || view.isAhead(point);
        }))
        return;
    for (const Vec3& corner : frame)
        canvas.list.PathLineTo(toImGui(canvas.corner + view.toPixel(corner)));
    canvas.list.PathStroke(IM_COL32(255, 166, 48, 110), ImDrawFlags_Closed, em(0.07F));
    const Vec2 foot = canvas.corner + view.toPixel(arrow()[0]);
    const Vec2 tip = canvas.corner + view.toPixel(arrow()[1]);
    drawHandleArrow(canvas.list, foot, tip, lit_);
    double& level = session_.editor.display().clipping.level;
    if (const std::optional<std::string> typed =
            handleField("clipping", foot, tip, level, session_.inUnits("units")))
        level = std::clamp(numberOfExpression(*typed), -limits::coordinate, limits::coordinate);
}

} // namespace loftsman
