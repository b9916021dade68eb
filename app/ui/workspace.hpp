#pragma once

#include "app/gl/renderer.hpp"
#include "app/ui/job.hpp"
#include "core/edit/commands.hpp"
#include "core/solve/brush.hpp"
#include "core/view/curve_study.hpp"
#include "core/view/picking.hpp"

#include <deque>

namespace loftsman {

enum class Tool : std::uint8_t { Select, Pull, Brush, Draw };
enum class PickMode : std::uint8_t { Points, Rows, Edges, Patches, Parts };
inline constexpr Names<PickMode, 5> pickModeNames{"selection",
                                                  {"points", "rows", "edges", "patches", "parts"}};
enum class GizmoMode : std::uint8_t { Move, Rotate, Scale };
enum class DragMode : std::uint8_t { ViewPlane, Normal, Polygon };
inline constexpr Names<DragMode, 3> dragModeNames{
    "drag", {"in-the-view-plane", "along-the-normal", "along-the-polygon"}};
enum class DrawPlane : std::uint8_t { Facing, Yz, Xz, Xy, Space };
inline constexpr Names<DrawPlane, 5> drawPlaneNames{
    "plane", {"the-plane-most-in-view", "YZ plane", "XZ plane", "XY plane", "surface-or-view-plane"}};

struct ToolSettings {
    Tool tool = Tool::Select;
    PickMode pick = PickMode::Points;
    GizmoMode gizmo = GizmoMode::Move;
    DragMode drag = DragMode::ViewPlane;
    bool snapToGrid = false;
    bool snapToPoints = false;
    Brush brush = Brush::Grab;
    double brushShare = 0.15; ///< its radius, as a share of the model's diagonal
    double brushStrength = 0.5;
    CurveKind curveKind = CurveKind::CatmullRom;
    DrawPlane plane = DrawPlane::Facing;
};

enum class SideTab : std::uint8_t { Edit, Display, Curve, Surface, Check };
enum class BottomTab : std::uint8_t { Console, History, Timeline, Compare };

struct Panels {
    bool outliner = true;
    bool inspector = true;
    bool bottom = false;
    bool compare = false;
    bool measuring = true; ///< the Compare view draws without pause
    bool palette = false;
    bool shortcuts = false;
    bool focusConsole = false;
    std::optional<SideTab> raiseSide;
    std::optional<BottomTab> raiseBottom;
    SideTab side = SideTab::Edit;

    void show(SideTab tab) {
        inspector = true;
        raiseSide = tab;
    }
    void show(BottomTab tab) {
        bottom = true;
        raiseBottom = tab;
    }
};

struct Message {
    enum Kind : std::uint8_t { Command, Note, Warning, Failure } kind;
    std::string text;
};

/// The state that the window's panels and tools share.
class Workspace {
public:
    Editor editor;
    std::filesystem::path path; ///< where Save writes; empty until there is a .loft file
    std::string title = "Untitled";
    ToolSettings tools;
    Panels panels;
    CurveStudy study;
    std::optional<Vec2> construction; ///< the (u, v) at which the focused patch's construction is drawn

    PatchId focus = none; ///< the patch whose grid the inspector shows
    std::optional<SurfaceHit> probe;
    Projection projection; ///< of the viewport, in window units
    Driver driver;
    std::array<RenderStats, 2> stats{}; ///< by back end
    Backend drawnBy = Backend::Gpu;
    std::uint64_t framesDrawn = 0;
    std::optional<double> playhead; ///< set while the animation plays

    std::deque<Message> log;
    std::optional<Message> status;
    std::unique_ptr<Job> job;

    void say(Message::Kind kind, const std::string& text);
    void say(const Reply& reply);
    /// Runs `work`, and shows its error if it has one. Returns whether it succeeded.
    bool attempt(const std::function<void()>& work);

    /// Runs a command as a step of its own; as a job, if it may take long. Returns false if it has already
    /// failed.
    bool run(const std::string& line);
    /// One more try within a drag or a stroke, which end with endGesture(). The line is made after the
    /// rewind.
    bool adjust(const std::function<std::string()>& lineOf, bool rewind = true);
    void endGesture();
    void cancelGesture();

    /// Shows the result of a command until it is confirmed, or anything else is done.
    void preview(const std::string& line);
    [[nodiscard]] bool previewing() const { return !previewed_.empty(); }
    void confirmPreview();

    void select(const Selection& selection, bool toggle = false);
    /// Forgets a focus or a probe on a patch that is gone.
    void dropStale();
    /// The selected patches, and in a large model those around the focus; in rising order.
    [[nodiscard]] std::vector<PatchId> patchesInFocus() const;
    /// The box around the selection, worked out again only after a change.
    [[nodiscard]] Box selectionBox() const;
    /// The last curve selected, or the one with a selected point.
    [[nodiscard]] const Curve* activeCurve() const;

    /// Returns at once if the work takes long; nothing else happens to the document until it ends.
    void startJob(const std::string& label, std::function<Job::Finish(Stage)> work);
    void finishJobIfDone();

    void replace(Editor other, const std::filesystem::path& file, const std::string& name);
    /// Frames the selection, or else everything, as soon as the viewport has its size.
    void frame(bool selectionFirst = true);
    std::vector<Vec3> toFrame;

private:
    struct Boxed {
        std::uint64_t revision = 0;
        Selection selection;
        Box box;
    };
    mutable Boxed boxed_;
    std::string previewed_;
    std::string lastTried_;
};

} // namespace loftsman
