#include "app/ui/sculpt_tool.hpp"

#include "core/surface/differential.hpp"

#include <fmt/core.h>

namespace loftsman {

DragLine SculptTool::update(Workspace& workspace, const Pointer& pointer) {
    const ToolSettings& tools = workspace.tools;
    if (lastDab_ && !pointer.held) {
        lastDab_.reset();
        workspace.endGesture();
    }
    if (!lastDab_)
        radius_ = tools.brushShare * workspace.editor.shape().tree.bounds().diagonal();
    if (!workspace.probe || !(pointer.pressed || lastDab_))
        return {};
    const SurfaceHit hit = *workspace.probe;
    const Projection view = workspace.projection;
    const Vec3 outward = (workspace.editor.inward()[hit.patch] ? -1.0 : 1.0) *
                         normal(workspace.editor.model().patch(hit.patch), hit.uv);
    const auto dabAt = [&](const Vec3& point) {
        return fmt::format("brush {} {} {:.4g}", brushNames[tools.brush], asWords(point), radius_);
    };
    if (tools.tool == Tool::Pull || tools.brush == Brush::Grab) {
        const std::string start =
            tools.tool == Tool::Pull
                ? fmt::format("pull {} {} {} ", hit.patch, hit.uv.x, hit.uv.y)
                : fmt::format("{} {} ", dabAt(hit.point), std::min(1.0, 2 * tools.brushStrength));
        return [=, from = pointer.at, alongNormal = tools.drag == DragMode::Normal](Vec2 pixel) {
            return start +
                   asWords(alongNormal
                               ? (alongLine(view, pixel, hit.point, outward) -
                                  alongLine(view, from, hit.point, outward)) *
                                     outward
                               : onPlane(view, pixel, hit.point, view.back).value_or(hit.point) - hit.point);
        };
    }
    // Inflating goes towards the side that the user sees.
    const bool away = tools.brush == Brush::Inflate &&
                      (dot(outward, view.rayThrough(pointer.at).direction) > 0) != pointer.ctrl;
    // Dabs are evenly spaced along the stroke, however few frames it took.
    const Vec2 from = lastDab_.value_or(pointer.at);
    const int dabs = lastDab_
                         ? static_cast<int>(std::min(12.0, distance(from, pointer.at) *
                                                               view.pixelSizeAt(hit.point) / (0.2 * radius_)))
                         : 1;
    for (int k = 1; k <= dabs; ++k) {
        lastDab_ = between(from, pointer.at, 1.0 * k / dabs);
        const std::optional<SurfaceHit> under =
            pickSurface(workspace.editor.shape(), view.rayThrough(*lastDab_));
        if (under)
            workspace.adjust(
                [&] {
                    return fmt::format("{} {}", dabAt(under->point),
                                       (away ? -0.8 : 0.8) * tools.brushStrength);
                },
                false);
    }
    return {};
}

void SculptTool::draw(const Workspace& workspace, Drawing& drawing) const {
    if (!workspace.probe)
        return;
    const SurfaceHit& hit = *workspace.probe;
    const Patch patch = workspace.editor.model().patch(hit.patch);
    const Vec3 centre = position(patch, hit.uv);
    drawing.dot(centre, colours::hover, 7);
    if (workspace.tools.tool != Tool::Brush)
        return;
    const Vec3 a = perpendicularTo(normal(patch, hit.uv));
    const Vec3 b = cross(normal(patch, hit.uv), a);
    const auto rim = [&](int k) {
        return centre + radius_ * (std::cos(k * pi / 32) * a + std::sin(k * pi / 32) * b);
    };
    for (int k = 0; k < 64; ++k)
        drawing.line(rim(k), rim(k + 1), colours::hover, 2);
}

} // namespace loftsman
