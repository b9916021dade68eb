#include "app/ui/panels/panel.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/build/profile.hpp"

namespace loftsman {
namespace {

struct Maker {
    const char* command;
    std::size_t fewest;
    std::size_t most;
    const char* help;
};

constexpr std::array<Maker, 6> makers{{
    {"revolve", 1, 1, "Turns one curve about an axis."},
    {"extrude", 1, 1, "Draws one curve along a straight line."},
    {"loft", 2, none, "Passes through two or more curves, in the order of selection."},
    {"sweep", 2, 2, "Carries the first curve along the second."},
    {"fill", 4, 4, "Spans four curves that meet."},
    {"grid", 2, none, "Takes the curves' points as the rows of a grid."},
}};

} // namespace

class SurfacePanel : public Panel {
public:
    explicit SurfacePanel(Session& session) : session_(session) {}

    void draw() override;

private:
    enum Kind : std::uint8_t { Revolve, Extrude, Loft, Sweep, Fill, Grid };

    void drawOptions();
    [[nodiscard]] std::string line() const;

    Session& session_;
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

std::string SurfacePanel::line() const {
    std::string result = makers[kind_].command;
    if (kind_ == Grid)
        result += fmt::format(" {}", curveKindNames[gridKind_]);
    for (const std::string& name : curves_)
        result += " " + asWord(name);
    if (kind_ == Revolve)
        result += fmt::format(" {} {:.6g} --tolerance {}", axisNames[axis_], degrees_, roundness_);
    if (kind_ == Extrude)
        result += " " + asWords(offset_);
    if (kind_ == Loft && loop_)
        result += " --closed";
    return result + (cap_ && kind_ >= Extrude && kind_ <= Sweep ? " --cap" : "");
}

void SurfacePanel::drawOptions() {
    if (kind_ == Revolve) {
        segments("Axis", axis_, axisNames);
        slider("Angle", degrees_, 1, 360, "%.0f°");
        slider("Round within", roundness_, 1e-9, 3e-4, "%.2g × radius", true);
    }
    if (kind_ == Extrude)
        dragVector(session_.inUnits("Offset, units").c_str(), offset_, 0.01);
    if (kind_ == Loft)
        ImGui::Checkbox("Return to the first curve", &loop_);
    if (kind_ >= Extrude && kind_ <= Sweep)
        ImGui::Checkbox("Cap the ends of a closed curve", &cap_);
    if (kind_ == Sweep && ImGui::Button("Swap profile and rail"))
        std::swap(curves_[0], curves_[1]);
    if (kind_ == Grid)
        combo("Basis", gridKind_, curveKindNames);
}

void SurfacePanel::draw() {
    if (session_.previewing()) {
        heading(titled(makers[kind_].command).c_str());
        drawOptions();
        session_.preview(line());
        ImGui::Spacing();
        if (toggleButton("Confirm", true, em(7)))
            session_.confirmPreview();
        ImGui::SameLine();
        if (ImGui::Button("Cancel", {em(7), 0}))
            session_.cancelGesture();
        return;
    }
    curves_.clear();
    for (const std::uint32_t index : session_.editor.selection.curves)
        curves_.push_back(session_.editor.document().curves[index].name);
    if (curves_.empty() && session_.activeCurve() != nullptr)
        curves_.push_back(session_.activeCurve()->name);
    heading("Surface from curves");
    note(curves_.empty()
             ? "Select curves, with Shift for more than one. You see the surface before you confirm it."
             : fmt::format("{} selected.", curves_.size()));
    for (std::size_t k = 0; k < makers.size(); ++k) {
        ImGui::BeginDisabled(curves_.size() < makers[k].fewest || curves_.size() > makers[k].most);
        if (ImGui::Button(titled(makers[k].command).c_str(), {em(5.5F), 0})) {
            kind_ = static_cast<Kind>(k);
            axis_ = session_.editor.camera().yUp ? 1 : 2;
            if (kind_ == Extrude)
                offset_ = Profile::of(toSpline(*session_.activeCurve())).normal();
            if (offset_ == Vec3(0))
                offset_ = session_.editor.camera().worldUp();
            session_.preview(line());
        }
        ImGui::EndDisabled();
        ImGui::SameLine();
        note(makers[k].help);
    }
}

template std::unique_ptr<Panel> make<Panel, SurfacePanel>(Session&);

} // namespace loftsman
