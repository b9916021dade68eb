#include "app/ui/panels/panel.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/edit/curve_source.hpp"

namespace loftsman {
namespace {

struct Maker {
    const char* label;
    const char* command;
    std::size_t fewest;
    std::size_t most;
    const char* help;
};

constexpr std::array<Maker, 10> makers{{
    {"Revolve", "revolve", 1, none, "Turns a curve about an axis."},
    {"Extrude", "extrude", 1, none, "Draws curves along a line; inner ones are holes."},
    {"Loft", "loft", 2, none, "Passes through curves, in the order of selection."},
    {"Sweep", "sweep", 2, 3, "Carries the first curve along one rail, or two."},
    {"Fill", "fill", 1, none, "Spans curves that make a loop."},
    {"Grid", "grid", 2, none, "Takes the curves' points as rows."},
    {"Cap", "cap", 0, none, "Closes the holes of the selection."},
    {"Join", "curve-join", 1, none, "Makes one curve of several."},
    {"Round", "curve-round", 1, none, "Puts an arc in every corner."},
    {"Offset", "curve-offset", 1, none, "Makes a parallel curve."},
}};

constexpr Names<int, 6> loftEndNames{
    "end", {"free", "normal-to-the-curve", "tangent-to-its-surface", "along X", "along Y", "along Z"}};
constexpr Names<int, 4> uprightNames{"upright", {"off", "x", "y", "z"}};

} // namespace

class SurfacePanel : public Panel {
public:
    explicit SurfacePanel(Session& session) : session_(session) {}

    void draw() override;

private:
    enum Kind : std::uint8_t { Revolve, Extrude, Loft, Sweep, Fill, Grid, Cap, Join, Round, Offset };

    void readSelection();
    void start(Kind kind);
    void drawOptions();
    [[nodiscard]] std::string line() const;

    Session& session_;
    Kind kind_ = Revolve;
    std::vector<CurveSource> sources_;
    std::vector<std::string> words_; ///< that name them; none where only --selected can
    std::pair<std::uint64_t, Selection> read_;
    int axis_ = 2;
    int upright_ = 0;
    double degrees_ = 360;
    double roundness_ = 5e-6;
    double size_ = 1;
    Vec3 direction_{0, 0, 1};
    CurveKind gridKind_ = CurveKind::BSpline;
    std::array<int, 2> ends_{};
    bool cap_ = false;
    bool loop_ = false;
    bool straight_ = false;
    bool smooth_ = false;
    bool sharp_ = true;
    bool copy_ = true;
};

void SurfacePanel::readSelection() {
    const Editor& editor = session_.editor;
    if (read_.first == editor.revision() && read_.second == editor.selection)
        return;
    read_ = {editor.revision(), editor.selection};
    sources_ = selectedCurves(editor);
    words_.clear();
    for (const CurveSource& source : sources_) {
        const auto edgeWord = [&](const char* kind) {
            return fmt::format("{}:{}:{}", kind, patchOfSide(source.sides[0]), source.sides[0] % 4);
        };
        const bool open = !source.sides.empty() && editor.topology().across(source.sides[0]) == none;
        if (source.sides.size() > 1 && !(open && source.profile.closed)) {
            words_.clear();
            return;
        }
        words_.push_back(source.sides.empty() ? asWord(source.name)
                                              : edgeWord(source.sides.size() > 1 ? "rim" : "edge"));
    }
}

void SurfacePanel::start(Kind kind) {
    kind_ = kind;
    axis_ = session_.editor.camera().yUp ? 1 : 2;
    const std::vector<Profile> profiles = profilesOf(sources_);
    if (!profiles.empty()) {
        const Vec3 up = session_.editor.camera().worldUp();
        direction_ = profiles[0].normal() == Vec3(0) ? up : profiles[0].normal();
        direction_ *= dot(direction_, up + 1e-3 * session_.editor.camera().back()) < 0 ? -1 : 1;
        direction_ = glm::round(direction_ * 1e12) / 1e12 + 0.0;
        size_ = std::pow(10, std::round(std::log10(std::max(hullOf(profiles).diagonal(), 1e-9) /
                                                   (kind == Extrude ? 5 : 30))));
        cap_ = kind == Extrude ? std::all_of(profiles.begin(), profiles.end(),
                                             [](const Profile& each) { return each.closed; }) &&
                                     sources_[0].sides.empty()
                               : cap_ && kind != Revolve;
    }
    session_.preview(line());
}

std::string SurfacePanel::line() const {
    std::string result = makers[kind_].command;
    if (kind_ == Cap)
        return result + (smooth_ ? " --smooth" : "");
    if (kind_ == Grid)
        result += fmt::format(" {}", curveKindNames[gridKind_]);
    if (words_.empty() || (kind_ != Grid && words_.size() > (kind_ == Revolve ? 1U : 8U))) {
        result += " --selected";
    } else {
        for (const std::string& word : words_)
            result += " " + word;
    }
    if (kind_ == Revolve)
        result += fmt::format(" {} {:.6g} --tolerance {}", axisNames[axis_], degrees_, roundness_);
    if (kind_ == Extrude)
        result += " " + asWords(size_ * unitOrZero(direction_));
    if (kind_ == Round || kind_ == Offset)
        result += fmt::format(" {:.9g}", size_);
    if (kind_ == Sweep && upright_ > 0)
        result += fmt::format(" --upright {}", uprightNames[upright_]);
    for (std::size_t end = 0; end < 2 && kind_ == Loft && !loop_ && !straight_; ++end) {
        const double way = dot(sources_.back().profile.centre() - sources_.front().profile.centre(),
                               Vec3(ends_[end] == 3, ends_[end] == 4, ends_[end] == 5)) < 0
                               ? -1
                               : 1;
        if (ends_[end] > 0)
            result += (end == 0 ? " --start " : " --end ") +
                      (ends_[end] < 3
                           ? std::string(ends_[end] == 1 ? "normal" : "tangent")
                           : asWords(way * Vec3(ends_[end] == 3, ends_[end] == 4, ends_[end] == 5) + 0.0));
    }
    for (const auto& [on, flag] : {std::pair(kind_ == Loft && loop_, " --closed"),
                                   {kind_ == Loft && straight_, " --straight"},
                                   {kind_ <= Sweep && cap_, " --cap"},
                                   {kind_ == Offset && sharp_, " --sharp"},
                                   {kind_ == Offset && copy_, " --copy"}})
        result += on ? flag : "";
    return result;
}

void SurfacePanel::drawOptions() {
    if (kind_ == Revolve) {
        segments("Axis", axis_, axisNames);
        slider("Angle", degrees_, 1, 360, "%.0f°");
        slider("Round within", roundness_, 1e-9, 3e-4, "%.2g × radius", true);
    }
    if (kind_ == Extrude || kind_ == Round || kind_ == Offset) {
        row(kind_ == Round ? "Radius" : "Distance");
        dragNumber("size", size_, hullOf(profilesOf(sources_)).diagonal() / 400,
                   session_.inUnits("%.5g units").c_str());
    }
    if (kind_ == Extrude)
        dragVector("Direction", direction_, 0.01);
    if (kind_ == Loft) {
        ImGui::BeginDisabled(loop_ || straight_);
        combo("Start", ends_[0], loftEndNames);
        combo("End", ends_[1], loftEndNames);
        ImGui::EndDisabled();
        ImGui::Checkbox("Return to the first curve", &loop_);
        ImGui::Checkbox("Straight from curve to curve", &straight_);
    }
    if (kind_ == Sweep && sources_.size() == 2) {
        segments("Upright", upright_, uprightNames);
        tooltip("Keeps the profile where it is drawn, and turns it about that axis only, as for a thread.");
    }
    if (kind_ <= Sweep)
        ImGui::Checkbox("Cap the ends, to make a solid", &cap_);
    if (kind_ == Sweep && !words_.empty() && ImGui::Button("Take the next curve as the profile"))
        std::rotate(words_.begin(), words_.begin() + 1, words_.end());
    if (kind_ == Grid)
        combo("Basis", gridKind_, curveKindNames);
    if (kind_ == Cap)
        ImGui::Checkbox("Tangent to the neighbours", &smooth_);
    if (kind_ == Offset) {
        ImGui::Checkbox("Sharp corners", &sharp_);
        ImGui::Checkbox("Keep the original", &copy_);
    }
}

void SurfacePanel::draw() {
    if (session_.previewing()) {
        heading(makers[kind_].label);
        drawOptions();
        session_.preview(line());
        drawPreviewButtons(session_);
        return;
    }
    readSelection();
    heading("Surface from curves");
    note(sources_.empty() ? "Select curves or edges, with Shift for more than one. You see the result before "
                            "you confirm it."
                          : counted(sources_.size(), "curve") + " selected.");
    for (std::size_t k = 0; k < makers.size(); ++k) {
        if (k == Join)
            heading("Curve from curves");
        ImGui::BeginDisabled(sources_.size() < makers[k].fewest || sources_.size() > makers[k].most ||
                             (k == Cap && session_.editor.model().faces.empty()));
        if (ImGui::Button(makers[k].label, {em(5.5F), 0}))
            start(static_cast<Kind>(k));
        ImGui::EndDisabled();
        ImGui::SameLine();
        note(makers[k].help);
    }
}

void drawPreviewButtons(Session& session) {
    ImGui::Spacing();
    if (toggleButton("Confirm", true, em(7)))
        session.confirmPreview();
    ImGui::SameLine();
    if (ImGui::Button("Cancel", {em(7), 0}))
        session.cancelGesture();
}

template std::unique_ptr<Panel> make<Panel, SurfacePanel>(Session&);

} // namespace loftsman
