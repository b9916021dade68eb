#include "app/ui/state/make.hpp"
#include "app/ui/tools/tool.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/faces.hpp"

namespace loftsman {

/// Picks the flat face that the drawing tools draw on.
class PlaneTool : public Tool {
public:
    PlaneTool(Session& session, const Sight& sight, ToolSettings& tools)
        : session_(session), sight_(sight), tools_(tools) {}

    DragLine update(const Pointer& pointer) override {
        face_.clear();
        if (!session_.probe)
            return {};
        const Model& model = session_.editor.model();
        const Patch patch = model.patch(session_.probe->patch);
        Vec3 facing = normal(patch, Vec2(0.5));
        facing *= dot(facing, sight_.projection.rayThrough(pointer.at).direction) > 0 ? -1 : 1;
        for (int axis = 0; axis < 3; ++axis)
            facing[axis] = std::abs(facing[axis]) < 1e-12 ? 0 : facing[axis];
        // Its origin is the nearest to the world's, so that typed coordinates mean what they do there.
        const Plane plane = Plane::facing(dot(patch[0], facing) * facing, facing);
        const std::vector<PatchId> face =
            patchesOfFaces(model, session_.editor.topology(), std::array{session_.probe->patch});
        const bool flat = std::all_of(face.begin(), face.end(), [&](PatchId id) {
            const Patch own = model.patch(id);
            return std::all_of(own.begin(), own.end(), [&](const Vec3& point) {
                return std::abs(plane.toLocal(point).z) <=
                       1e-6 * session_.editor.shape().tree.bounds().diagonal();
            });
        });
        if (flat)
            face_ = face;
        if (pointer.pressed && !flat)
            session_.say(Message::Failure, "this face is not flat");
        if (pointer.pressed && flat) {
            tools_.picked = plane;
            tools_.plane = DrawPlane::Picked;
            tools_.tool = std::exchange(tools_.afterPicking, selectTool);
            session_.say(Message::Note,
                         "The drawing tools now draw on this face. Their option \"Draw on\" changes that.");
        }
        return {};
    }

    void cancel() override { face_.clear(); }
    [[nodiscard]] std::vector<PatchId> hovered() const override { return face_; }
    [[nodiscard]] std::string hint() const override { return "Click a flat face to draw on."; }
    void draw(Drawing& /*drawing*/) const override {}
    void drawOptions(double /*size*/) override { combo("Draw on", tools_.plane, drawPlaneNames); }

private:
    Session& session_;
    const Sight& sight_;
    ToolSettings& tools_;
    std::vector<PatchId> face_;
};

template std::unique_ptr<Tool> make<Tool, PlaneTool>(Session&, const Sight&, ToolSettings&);

} // namespace loftsman
