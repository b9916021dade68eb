#include "app/ui/state/make.hpp"
#include "app/ui/tools/tool.hpp"
#include "core/surface/differential.hpp"

#include <fmt/core.h>

namespace loftsman {

class BrushTool : public Tool {
public:
    BrushTool(Session& session, const Sight& sight, ToolSettings& tools)
        : session_(session), sight_(sight), tools_(tools) {}

    /// Grabbing is a drag. A stroke of the other brushes runs its own dabs.
    DragLine update(const Pointer& pointer) override;
    bool takeKey(const KeyPress& press) override;
    void cancel() override { lastDab_.reset(); }

    [[nodiscard]] bool stroking() const override { return lastDab_.has_value(); }
    [[nodiscard]] std::string hint() const override {
        return "Drag over the surface. [ and ] change the size; Ctrl deflates.";
    }
    void draw(Drawing& drawing) const override;
    void drawOptions(double size) override;

private:
    Session& session_;
    const Sight& sight_;
    ToolSettings& tools_;
    std::optional<Vec2> lastDab_;
    double radius_ = 1;
};

DragLine BrushTool::update(const Pointer& pointer) {
    if (lastDab_ && !pointer.held) {
        lastDab_.reset();
        session_.letGo();
        return {};
    }
    if (!lastDab_)
        radius_ = tools_.brushShare * session_.editor.shape().tree.bounds().diagonal();
    if (!session_.probe || !(pointer.pressed || lastDab_))
        return {};
    const SurfaceHit hit = *session_.probe;
    const Projection view = sight_.projection;
    const Vec3 outward = (session_.editor.inward()[hit.patch] ? -1.0 : 1.0) *
                         normal(session_.editor.model().patch(hit.patch), hit.uv);
    const auto dabAt = [&](const Vec3& point) {
        return fmt::format("brush {} {} {:.4g}", brushNames[tools_.brush], asWords(point), radius_);
    };
    if (tools_.brush == Brush::Grab) {
        return surfaceDrag(view, pointer, hit.point, tools_.drag == DragMode::Normal ? outward : Vec3(0),
                           fmt::format("{} {} ", dabAt(hit.point), std::min(1.0, 2 * tools_.brushStrength)));
    }
    // Inflating goes towards the side that the user sees.
    const bool away = tools_.brush == Brush::Inflate &&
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
            pickSurface(session_.editor.shape(), view.rayThrough(*lastDab_));
        if (under)
            session_.adjust(
                [&] {
                    return fmt::format("{} {}", dabAt(under->point),
                                       (away ? -0.8 : 0.8) * tools_.brushStrength);
                },
                false);
    }
    return {};
}

void BrushTool::draw(Drawing& drawing) const {
    if (!session_.probe)
        return;
    const SurfaceHit& hit = *session_.probe;
    const Patch patch = session_.editor.model().patch(hit.patch);
    const Vec3 centre = position(patch, hit.uv);
    drawing.dot(centre, colours::hover, 7);
    const Vec3 a = perpendicularTo(normal(patch, hit.uv));
    const Vec3 b = cross(normal(patch, hit.uv), a);
    const auto rim = [&](int k) {
        return centre + radius_ * (std::cos(k * pi / 32) * a + std::sin(k * pi / 32) * b);
    };
    for (int k = 0; k < 64; ++k)
        drawing.line(rim(k), rim(k + 1), colours::hover, 2);
}

bool BrushTool::takeKey(const KeyPress& press) {
    if (press.key != GLFW_KEY_LEFT_BRACKET && press.key != GLFW_KEY_RIGHT_BRACKET)
        return false;
    tools_.brushShare =
        std::clamp(tools_.brushShare * (press.key == GLFW_KEY_LEFT_BRACKET ? 0.85 : 1 / 0.85), 0.002, 1.0);
    return true;
}

void BrushTool::drawOptions(double size) {
    combo("Brush", tools_.brush, brushNames);
    double radius = tools_.brushShare * size;
    if (slider("Radius", radius, 0.002 * size, size, session_.inUnits("%.3g units").c_str(), true))
        tools_.brushShare = radius / size;
    double percent = 100 * tools_.brushStrength;
    if (slider("Strength", percent, 1, 100, "%.0f%%"))
        tools_.brushStrength = percent / 100;
}

template std::unique_ptr<Tool> make<Tool, BrushTool>(Session&, const Sight&, ToolSettings&);

} // namespace loftsman
