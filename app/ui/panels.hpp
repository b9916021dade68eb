#pragma once

#include "app/ui/files.hpp"
#include "core/analysis/survey.hpp"
#include "core/mesh/method_report.hpp"

/// The panels, each in a file of its name. Each draws into the current ImGui window.
namespace loftsman {

void drawOutliner(Workspace& workspace);
void drawDisplayPanel(Workspace& workspace);
void drawHistory(Workspace& workspace);
/// The part of the Curve panel that shows how the curve works.
void drawStudyPanel(Workspace& workspace, const Curve& curve);
void drawCurvePanel(Workspace& workspace);

/// The detail of the tessellation, which the Display and the Compare panel both offer.
void drawDetailControls(Workspace& workspace);

/// The centre of the selection as numbers to edit. `size` sets how fast they move.
void drawPosition(Workspace& workspace, double size);

class EditPanel {
public:
    void draw(Workspace& workspace);

private:
    void drawGrid(Workspace& workspace);
    void drawTransform(Workspace& workspace);

    int gridAxis_ = 2;
    Vec3 offset_{0};
    Vec3 factors_{1};
    int turnAxis_ = 2;
    double degrees_ = 15;
    double splitAt_ = 0.5;
};

class SurfacePanel {
public:
    void draw(Workspace& workspace);

private:
    enum Kind : std::uint8_t { Revolve, Extrude, Loft, Sweep, Fill, Grid };

    void drawOptions();
    [[nodiscard]] std::string line() const;

    Kind kind_ = Revolve;
    std::vector<std::string> curves_;
    int axis_ = 2;
    double degrees_ = 360;
    double roundness_ = 5e-6;
    Vec3 offset_{0, 0, 1};
    CurveKind gridKind_ = CurveKind::BSpline;
    bool cap_ = false;
    bool loop_ = false;
};

class CheckPanel {
public:
    void draw(Workspace& workspace);

private:
    void refresh(Workspace& workspace);
    void drawSeams(Workspace& workspace);
    void drawFaults(Workspace& workspace) const;
    void drawRepair(Workspace& workspace);

    Survey survey_;
    std::uint64_t revision_ = 0;
    bool sorted_ = false;
    Continuity wanted_ = Continuity::Tangent;
    int moving_ = 0; ///< the first patch, the second, or both
};

class ComparePanel {
public:
    void draw(Workspace& workspace);

private:
    void drawMethods(Workspace& workspace);

    std::deque<std::array<double, 2>> times_;
    std::uint64_t frame_ = 0;
    std::vector<MethodReport> methods_;
    std::pair<std::uint64_t, int> measuredFor_;
};

class Timeline {
public:
    void draw(Workspace& workspace);
    /// Moves the camera on while the animation plays.
    void advance(Workspace& workspace, double seconds);

private:
    void drawTrack(Workspace& workspace);

    double time_ = 0;
};

class Console {
public:
    void draw(Workspace& workspace, Files& files);
    void prefill(const std::string& line) { line_ = line; }

private:
    void submit(Workspace& workspace, Files& files);

    std::string line_;
    std::vector<std::string> past_;
    std::size_t recalled_ = 0;
    bool placeCursor_ = false;
};

} // namespace loftsman
