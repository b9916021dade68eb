#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/tools/tool.hpp"
#include "core/base/sorted.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/script/given.hpp"
#include "core/view/cage_view.hpp"

namespace loftsman {
namespace {

/// The commands of a cage that need no dragging, and a start where there is no cage.
void drawCageButtons(Session& session) {
    if (session.editor.document().cages.empty()) {
        if (ImGui::Button("Add a box cage"))
            session.run("add cage box");
        return;
    }
    ImGui::Checkbox("Show the box, not the smooth surface (Tab)", &session.editor.display().boxes);
    note("The Cage menu bridges, welds, fills and creases what is selected.");
}

} // namespace

/// A drag that starts on a face of a cage, and works on the selected faces if that is one of them.
class FaceDragTool : public Tool {
public:
    FaceDragTool(Session& session, const Sight& sight, const ToolSettings& tools, PanelLayout& layout)
        : session_(session), sight_(sight), tools_(tools), layout_(layout) {}

    DragLine update(const Pointer& pointer) override {
        // This is not called during a drag. One that came to nothing was a click, and opens the form.
        if (std::exchange(pressed_, false) && !moved_)
            layout_.wantedForm = formOfLine(command());
        const Editor& editor = session_.editor;
        hit_ = pointer.inside ? pickCageFace(editor, sight_.projection.rayThrough(pointer.at)) : std::nullopt;
        if (!hit_ || !pointer.pressed)
            return {};
        const CageHit hit = *hit_;
        const Selection face = selectionOf(editor, {hit.cage, {.faces = {hit.item}}});
        const bool everything = editor.selection.patches.size() == editor.cageSurface(hit.cage).patchCount();
        if (pointer.shift || everything || !std::ranges::includes(editor.selection.patches, face.patches))
            session_.select(face, pointer.shift && !everything);
        hit_.reset();
        if (pointer.shift)
            return {};
        pressed_ = true;
        moved_ = false;
        return [this, sizeAt = dragFrom(hit, pointer.at), start = pointer.at](Vec2 pixel) {
            moved_ = moved_ || distance(pixel, start) >= 3;
            size_ = distance(pixel, start) < 3 ? 0 : sizeAt(pixel);
            return size_ == 0 ? "" : fmt::format("{} {:.6g}", command(), size_);
        };
    }
    void cancel() override {
        hit_.reset();
        pressed_ = false;
    }
    void drawOverlay(const Pointer& pointer, ImDrawList& list, Vec2 corner) const override {
        if (pressed_ && moved_)
            list.AddText(toImGui(corner + pointer.at + 2 * pointer.reach), toImGui(colours::hover),
                         fmt::format("{:.4g}", size_).c_str());
    }

    [[nodiscard]] std::vector<PatchId> hovered() const override {
        return hit_ && hit_->cage < session_.editor.document().cages.size() &&
                       hit_->item < session_.editor.document().cages[hit_->cage].faces.size()
                   ? selectionOf(session_.editor, {hit_->cage, {.faces = {hit_->item}}}).patches
                   : std::vector<PatchId>();
    }
    void draw(Drawing& drawing) const override {
        const Editor& editor = session_.editor;
        for (const CagePick& pick : cagePicksOf(editor, editor.selection)) {
            drawCageParts(drawing, editor, pick, colours::selected);
            if (!session_.postponing())
                continue;
            std::vector<std::uint32_t> faces = mirrorParts(editor, pick).faces;
            faces.insert(faces.end(), pick.parts.faces.begin(), pick.parts.faces.end());
            const Cage& cage = editor.document().cages[pick.cage];
            const HalfEdges& mesh = editor.cageSurface(pick.cage).mesh();
            drawLift(drawing, cage, mesh, lift(cage, mesh, sortedUnique(std::move(faces))), colours::hover);
        }
    }
    void drawOptions(double /*size*/) override { drawCageButtons(session_); }

protected:
    [[nodiscard]] virtual const char* command() const = 0;
    /// The command's number, with the mouse at a place.
    using SizeAt = std::function<double(Vec2)>;
    [[nodiscard]] virtual SizeAt dragFrom(const CageHit& hit, Vec2 start) const = 0;
    /// What its last line would do.
    [[nodiscard]] virtual Lift lift(const Cage& cage, const HalfEdges& mesh,
                                    const std::vector<std::uint32_t>& faces) const = 0;

    Session& session_;
    const Sight& sight_;
    const ToolSettings& tools_;
    double size_ = 0;

private:
    PanelLayout& layout_;
    std::optional<CageHit> hit_;
    bool pressed_ = false;
    bool moved_ = false;
};

class ExtrudeTool : public FaceDragTool {
public:
    using FaceDragTool::FaceDragTool;

    [[nodiscard]] std::string hint() const override {
        return "Drag a face of a cage out, or click it for a handle and a field. Shift+click takes more "
               "faces along.";
    }

private:
    [[nodiscard]] const char* command() const override { return "cage-extrude"; }
    [[nodiscard]] SizeAt dragFrom(const CageHit& hit, Vec2 start) const override {
        const Vec3 normal = unitOrZero(areaOfFace(session_.editor.document().cages[hit.cage], hit.item));
        return [=, view = sight_.projection,
                step = tools_.snapToGrid ? gridStep(sight_.projection.camera) : 0](Vec2 pixel) {
            const double travel =
                alongLine(view, pixel, hit.point, normal) - alongLine(view, start, hit.point, normal);
            return step > 0 ? step * std::round(travel / step) : travel;
        };
    }
    [[nodiscard]] Lift lift(const Cage& cage, const HalfEdges& mesh,
                            const std::vector<std::uint32_t>& faces) const override {
        return extrusionOf(cage, mesh, faces, size_);
    }
};

class InsetTool : public FaceDragTool {
public:
    using FaceDragTool::FaceDragTool;

    [[nodiscard]] std::string hint() const override {
        return "Drag on a face of a cage to inset it, or click it for a handle and a field. Shift+click "
               "takes more faces along.";
    }

private:
    [[nodiscard]] const char* command() const override { return "cage-inset"; }
    [[nodiscard]] SizeAt dragFrom(const CageHit& /*hit*/, Vec2 start) const override {
        return [start, full = em(10)](Vec2 pixel) {
            return std::round(1000 * std::min(distance(pixel, start) / full, 0.95)) / 1000;
        };
    }
    [[nodiscard]] Lift lift(const Cage& cage, const HalfEdges& mesh,
                            const std::vector<std::uint32_t>& faces) const override {
        return insetOf(cage, mesh, faces, size_);
    }
};

class LoopCutTool : public Tool {
public:
    LoopCutTool(Session& session, const Sight& sight, const ToolSettings& /*tools*/)
        : session_(session), sight_(sight) {}

    DragLine update(const Pointer& pointer) override {
        const Editor& editor = session_.editor;
        loop_.clear();
        const std::optional<CageHit> hit =
            pointer.inside ? pickCageEdge(editor, sight_.projection, pointer.at, 6 * pointer.reach)
                           : std::nullopt;
        if (!hit)
            return {};
        double share = std::clamp(hit->share, 0.02, 0.98);
        for (const double even : {1 / 3.0, 2 / 3.0, 0.5})
            share = std::abs(hit->share - even) < (even == 0.5 ? 0.1 : 0.06) && !pointer.ctrl ? even : share;
        if (pointer.pressed) {
            session_.run(fmt::format("cage-select edge {} --cage {}\ncage-loop {}", hit->item, hit->cage,
                                     share == 1 / 3.0 || share == 2 / 3.0 ? fmt::format("{:.0f}/3", 3 * share)
                                                                          : fmt::format("{:.3g}", share)));
            return {};
        }
        const EdgeRing ring = ringThrough(editor.cageSurface(hit->cage).mesh(), hit->item);
        const std::vector<Vec3>& points = editor.document().cages[hit->cage].vertices;
        for (std::size_t k = 0; k <= ring.faces.size(); ++k) {
            const auto [a, b] = ring.rungs[k % ring.rungs.size()];
            loop_.push_back(between(points[a], points[b], share));
        }
        return {};
    }
    void cancel() override { loop_.clear(); }

    [[nodiscard]] std::string hint() const override {
        return "Point at an edge of a cage, and click to cut the loop that shows. It snaps to the middle and "
               "to thirds, but not with Ctrl.";
    }
    void draw(Drawing& drawing) const override { drawing.polyline(loop_, colours::hover, 3); }
    void drawOptions(double /*size*/) override { drawCageButtons(session_); }

private:
    Session& session_;
    const Sight& sight_;
    std::vector<Vec3> loop_;
};

template std::unique_ptr<Tool> make<Tool, ExtrudeTool>(Session&, const Sight&, const ToolSettings&,
                                                       PanelLayout&);
template std::unique_ptr<Tool> make<Tool, InsetTool>(Session&, const Sight&, const ToolSettings&,
                                                     PanelLayout&);
template std::unique_ptr<Tool> make<Tool, LoopCutTool>(Session&, const Sight&, const ToolSettings&);

} // namespace loftsman
