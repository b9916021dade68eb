#include "app/ui/state/make.hpp"
#include "app/ui/tools/tool.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {

/// Dragging any point of the surface itself.
class PullTool : public Tool {
public:
    PullTool(Session& session, const Sight& sight, ToolSettings& tools)
        : session_(session), sight_(sight), tools_(tools) {}

    DragLine update(const Pointer& pointer) override {
        if (!session_.probe || !pointer.pressed)
            return {};
        const SurfaceHit& hit = *session_.probe;
        const Vec3 along = tools_.drag == DragMode::Normal
                               ? (session_.editor.inward()[hit.patch] ? -1.0 : 1.0) *
                                     normal(session_.editor.model().patch(hit.patch), hit.uv)
                               : Vec3(0);
        return surfaceDrag(
            sight_.projection, pointer, hit.point, along,
            fmt::format(
                "pull {}{} {} {} ",
                tools_.pullShare > 0
                    ? fmt::format("--radius {:.4g} ", tools_.pullShare * session_.editor.bounds().diagonal())
                    : "",
                hit.patch, hit.uv.x, hit.uv.y));
    }

    [[nodiscard]] std::string hint() const override {
        return "Drag any point of the surface. Right drag orbits.";
    }

    void draw(Drawing& drawing) const override {
        if (session_.probe)
            drawing.dot(position(session_.editor.model().patch(session_.probe->patch), session_.probe->uv),
                        colours::hover, 7);
    }

    void drawOptions(double size) override {
        combo("Drag", tools_.drag, dragModeNames);
        double radius = tools_.pullShare * size;
        if (slider("Radius", radius, 0, size / 2,
                   session_.inUnits(radius > 0 ? "%.3g units" : "automatic").c_str()))
            tools_.pullShare = radius / size;
        tooltip("Nothing moves beyond it, and patches are added within it.");
    }

private:
    Session& session_;
    const Sight& sight_;
    ToolSettings& tools_;
};

template std::unique_ptr<Tool> make<Tool, PullTool>(Session&, const Sight&, ToolSettings&);

} // namespace loftsman
