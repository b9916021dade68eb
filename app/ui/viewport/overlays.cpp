#include "app/ui/viewport/overlays.hpp"

#include "app/ui/widgets/theme.hpp"
#include "core/curve/joints.hpp"
#include "core/view/guides.hpp"

namespace loftsman {

namespace {

void drawDimension(const Canvas& canvas, const Projection& projection, const DimensionMark& mark) {
    const ImU32 colour = toImGui(mark.text.empty() ? colours::pinned : Colour{40, 150, 235, 255});
    const auto line = [&](Vec2 from, Vec2 to) {
        canvas.list.AddLine(toImGui(canvas.corner + from), toImGui(canvas.corner + to), colour, em(0.09F));
    };
    std::vector<Vec2> pixels(mark.points.size());
    std::ranges::transform(mark.points, pixels.begin(),
                           [&](const Vec3& point) { return projection.toPixel(point); });
    Vec2 aside(0);
    // A distance stands off what it measures, towards the rim of the view.
    if (mark.standsOff && pixels[0] != pixels[1]) {
        const Vec2 along = normalize(pixels[1] - pixels[0]);
        aside = static_cast<double>(em(2)) * Vec2(-along.y, along.x);
        aside *= dot(aside, projection.toPixel(mark.place) - projection.size / 2.0) < 0 ? -1 : 1;
        for (Vec2& pixel : pixels) {
            line(pixel + 0.1 * aside, pixel + 1.2 * aside);
            pixel += aside;
        }
    }
    for (std::size_t k = 1; k < pixels.size(); ++k) {
        line(pixels[k - 1], pixels[k]);
        for (const std::size_t end : {k - 1, k}) {
            const Vec2 back = pixels[2 * k - 1 - end] - pixels[end];
            const Vec2 barb = back * (em(0.6F) / std::max(length(back), 1.0));
            const Vec2 tip = canvas.corner + pixels[end];
            if (pixels.size() == 2 || end != 1)
                canvas.list.AddTriangleFilled(toImGui(tip), toImGui(tip + barb + 0.3 * Vec2(-barb.y, barb.x)),
                                              toImGui(tip + barb - 0.3 * Vec2(-barb.y, barb.x)), colour);
        }
    }
    Vec2 place = projection.toPixel(mark.place) + aside;
    // Elsewhere it would hide the gizmo, or what it measures.
    if (!mark.standsOff && pixels.size() == 2 && pixels[0] != pixels[1]) {
        place = pixels[1] + static_cast<double>(em(3)) * normalize(pixels[1] - pixels[0]);
        line(pixels[1], place);
    } else if (distance(pixels.front(), pixels.back()) < em(6) || pixels.size() == 3) {
        place.y -= em(1.4F);
    }
    canvas.label(mark.text.empty() ? "Loose" : mark.text, place, Vec2(0.5));
}

} // namespace

Vec2 Canvas::label(const std::string& words, Vec2 at, Vec2 anchor, ImU32 colour) const {
    const float wrap = std::max(em(5), static_cast<float>(size.x) - em(3));
    const Vec2 padding(em(0.4F), em(0.2F));
    const Vec2 extent = fromImGui(ImGui::CalcTextSize(words.c_str(), nullptr, false, wrap)) + 2.0 * padding;
    const Vec2 start = glm::floor(corner + at - anchor * extent);
    list.AddRectFilled(toImGui(start), toImGui(start + extent), IM_COL32(18, 20, 25, 215), em(0.25F));
    list.AddText(nullptr, 0, toImGui(start + padding), colour, words.c_str(), nullptr, wrap);
    return extent;
}

void drawChequers(const Canvas& canvas) {
    const Vec2 end = canvas.corner + canvas.size;
    const double side = em(1);
    canvas.list.AddRectFilled(toImGui(canvas.corner), toImGui(end), IM_COL32(150, 150, 150, 255));
    for (int y = 0; y * side < canvas.size.y; ++y) {
        for (int x = y % 2; x * side < canvas.size.x; x += 2) {
            const Vec2 start = canvas.corner + side * Vec2(x, y);
            canvas.list.AddRectFilled(toImGui(start), toImGui(glm::min(start + side, end)),
                                      IM_COL32(175, 175, 175, 255));
        }
    }
}

void drawAnnotations(const Canvas& canvas, const Projection& projection, const Sight& sight) {
    const auto isSeen = [&](const Vec3& point) {
        return projection.camera.orthographic || projection.isAhead(point);
    };
    for (const DimensionMark& mark : sight.dimensions) {
        if (std::ranges::all_of(mark.points, isSeen))
            drawDimension(canvas, projection, mark);
    }
    if (!sight.lesson)
        return;
    for (const auto& [point, words] : sight.lesson->labels) {
        if (isSeen(point))
            canvas.label(words, projection.toPixel(point) + Vec2(em(0.4F), -em(0.2F)), {0, 1});
    }
}

void drawAxisMarker(const Canvas& canvas, const Camera& camera) {
    const Vec2 centre = canvas.corner + Vec2(em(2.8F), canvas.size.y - em(2.8F));
    std::array order{0, 1, 2};
    std::sort(order.begin(), order.end(), [&](int a, int b) { return camera.back()[a] < camera.back()[b]; });
    for (const int axis : order) {
        const Vec2 tip =
            centre + static_cast<double>(em(1.8F)) * Vec2(camera.right()[axis], -camera.up()[axis]);
        const std::string name = titled(axisNames[axis]);
        canvas.list.AddLine(toImGui(centre), toImGui(tip), toImGui(colours::axes[axis]), em(0.13F));
        canvas.list.AddCircleFilled(toImGui(tip), em(0.55F), toImGui(colours::axes[axis]));
        canvas.list.AddText(toImGui(tip - fromImGui(ImGui::CalcTextSize(name.c_str())) / 2.0),
                            toImGui(colours::ink), name.c_str());
    }
}

void drawLegend(const Canvas& canvas, const Legend& legend) {
    constexpr int steps = 48;
    const Vec2 size(em(15), em(0.7F));
    const Vec2 start = canvas.size - size - Vec2(em(1), em(2.2F));
    for (int k = 0; k < steps; ++k) {
        const Vec2 from = canvas.corner + start + Vec2(size.x * k / steps, 0);
        canvas.list.AddRectFilled(toImGui(from), toImGui(from + Vec2(size.x / steps + 1, size.y)),
                                  toImGui(mapColour((k + 0.5) / steps, legend.diverging)));
    }
    canvas.label(legend.title + ", " + legend.unit, start - Vec2(0, em(0.2F)), {0, 1});
    for (const double t : {0.0, 0.5, 1.0})
        canvas.label(fmt::format("{:.3g}", legend.range * (legend.diverging ? 2 * t - 1 : t)),
                     start + Vec2(t * size.x, em(0.9F)), {t, 0});
}

void drawSeamLegend(const Canvas& canvas) {
    constexpr std::array names{"G0: crease", "G1: tangent", "G2: curvature", "Open edge"};
    Vec2 at(em(6), canvas.size.y - em(0.6F));
    for (std::size_t k = 0; k < names.size(); ++k)
        at.x += canvas.label(names[k], at, {0, 1}, toImGui(colours::continuity[k])).x + em(0.2F);
}

void drawJointLabels(const Canvas& canvas, const Projection& projection, const Curve& curve) {
    const Spline spline = toSpline(curve);
    for (std::size_t k = spline.closed ? 0 : 1; k < spline.segments.size() && spline.segments.size() <= 60;
         ++k) {
        const Vec3& point = spline.segments[k].front();
        if (projection.isAhead(point))
            canvas.label(joinClassNames[classifyJoin(spline, k)],
                         projection.toPixel(point) + Vec2(em(0.6F), -em(0.4F)), {0, 1});
    }
}

void drawNotices(const Canvas& canvas, const Session& session, const ToolSettings& tools,
                 const PanelLayout& layout, const Figures& figures) {
    double y = em(layout.compare ? 2.6F : 0.6F);
    const auto notice = [&](const std::string& words, const ImVec4& colour) {
        y += canvas.label(words, {canvas.size.x / 2, y}, {0.5, 0}, ImGui::GetColorU32(colour)).y + em(0.2F);
    };
    const ImVec4 quiet = ImGui::GetStyleColorVec4(ImGuiCol_TextDisabled);
    const Document& document = session.editor.document();
    if (session.status && session.status->kind >= Message::Warning)
        notice(session.status->text,
               session.status->kind == Message::Failure ? theme::error : theme::warning);
    if (!figures.driver.tessellation)
        notice("This OpenGL has no tessellation shaders, so the CPU tessellates.", theme::warning);
    if (figures.stats[static_cast<std::size_t>(figures.drawnBy)].limited)
        notice("That pixel error would take too many triangles here.", theme::warning);
    if (document.model.faces.empty() && document.curves.empty() && document.meshes.empty() &&
        tools.tool == selectTool)
        notice("The document is empty. Use the Add menu, draw a curve, or drop a file here.", quiet);
    if (figures.tooDense)
        notice("Zoom in to see the net, needles and isolines: here the patches are too small for them.",
               quiet);
}

} // namespace loftsman
