#include "app/ui/panels/panel.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/sorted.hpp"
#include "core/edit/parts.hpp"

namespace loftsman {
namespace {

struct SolidAction {
    const char* label;
    const char* command;
    std::size_t fewest; ///< parts
    const char* help;
};

constexpr std::array<SolidAction, 7> solidActions{{
    {"Union", "union", 2, "Makes one solid of several."},
    {"Difference", "difference", 2, "Takes the others out of the first."},
    {"Intersection", "intersection", 2, "Keeps what they share."},
    {"Cut", "cut", 2, "Parts the first where the second crosses it."},
    {"Slice", "slice", 1, "Keeps one side of a plane."},
    {"Thicken", "thicken", 1, "Gives a surface a wall."},
    {"Fillet", "fillet", 1, "Rounds the selected sharp edges."},
}};

} // namespace

class SolidPanel : public Panel {
public:
    explicit SolidPanel(Session& session) : session_(session) {}

    void draw() override;
    void advance(double /*seconds*/) override { readSelection(); }

private:
    enum Kind : std::uint8_t { Union, Difference, Intersection, Cut, Slice, Thicken, Fillet };

    void readSelection();
    void start(Kind kind);
    void drawOptions();
    void drawLength(const char* label, double& value) const;
    [[nodiscard]] std::string lines() const;

    Session& session_;
    Kind kind_ = Union;
    std::pair<std::uint64_t, Selection> read_;
    std::vector<PatchId> picked_; ///< the first patch of each selected part, in the order of selection
    struct Named {
        std::string word;
        std::string label;
        PatchId patch;
    };
    std::vector<Named> operands_;
    Box box_;
    Vec3 shift_{0};
    double size_ = 0.1;
    double place_ = 0;
    int axis_ = 2;
    bool rounded_ = false;
    bool cap_ = true;
    bool above_ = false;
};

void SolidPanel::readSelection() {
    const Editor& editor = session_.editor;
    if (editor.inGesture() || (read_.first == editor.revision() && read_.second == editor.selection))
        return;
    read_ = {editor.revision(), editor.selection};
    std::vector<PatchId> firsts = editor.selection.patches;
    for (const SideId side : editor.selection.sides)
        firsts.push_back(patchOfSide(side));
    for (PatchId& id : firsts)
        id = editor.topology().patchesOf(editor.topology().partOf(id))[0];
    firsts = sortedUnique(std::move(firsts));
    std::erase_if(picked_, [&](PatchId id) { return !containsSorted(firsts, id); });
    const std::vector<PatchId> known = sortedUnique(picked_);
    std::ranges::set_difference(firsts, known, std::back_inserter(picked_));
}

void SolidPanel::start(Kind kind) {
    const Editor& editor = session_.editor;
    kind_ = kind;
    operands_.clear();
    box_ = {};
    std::vector<bool> taken(editor.model().size());
    for (const PatchId first : picked_) {
        if (taken[first])
            continue;
        for (const PatchId id : wholeSolids(editor, std::array{first})) {
            taken[id] = true;
            box_.add(boxAround(editor.model().patch(id)));
        }
        operands_.push_back({wordForPart(editor, first),
                             partName(editor.model(), editor.topology(), editor.topology().partOf(first)),
                             first});
    }
    if (kind >= Cut && kind != Fillet && operands_.size() != solidActions[kind].fewest) {
        session_.say(Message::Failure, kind == Cut ? "select just two parts" : "select just one part");
        return;
    }
    size_ = std::pow(10, std::round(std::log10(std::max(box_.diagonal(), 1e-9) / 50)));
    const bool closed = editor.topology().isClosed(editor.topology().partOf(picked_[0]));
    size_ *= kind == Thicken && closed ? -1 : 1;
    cap_ = kind == Slice && closed;
    place_ = box_.centre()[axis_];
    shift_ = Vec3(0);
    session_.preview(lines());
}

std::string SolidPanel::lines() const {
    std::string result = shift_ == Vec3(0) ? ""
                                           : fmt::format("select solid {}\nmove {}\n", operands_.back().patch,
                                                         asWords(shift_));
    result += solidActions[kind_].command;
    for (std::size_t k = 0; k < operands_.size() && kind_ != Fillet; ++k)
        result += " " + operands_[k].word;
    if (kind_ == Slice)
        result += fmt::format(" {} {:.9g}{}", axisNames[axis_], place_, above_ ? " --above" : "");
    if (kind_ >= Thicken || (kind_ < Cut && rounded_))
        result += fmt::format("{} {:.9g}", kind_ < Cut ? " --fillet" : "", size_);
    return result + ((kind_ == Cut || kind_ == Slice) && cap_ ? " --cap" : "");
}

void SolidPanel::drawLength(const char* label, double& value) const {
    row(label);
    dragNumber(label, value, box_.diagonal() / 2000, session_.inUnits("%.5g units").c_str());
}

void SolidPanel::drawOptions() {
    if (kind_ <= Cut) {
        fact("First", operands_.front().label);
        fact("Last", operands_.back().label);
        row("");
        if (ImGui::Button("Take the next as the first")) {
            std::rotate(operands_.begin(), operands_.begin() + 1, operands_.end());
            shift_ = Vec3(0);
        }
        dragVector("Move the last", shift_, box_.diagonal() / 600);
    }
    if (kind_ < Cut)
        ImGui::Checkbox("Fillet the new edges", &rounded_);
    if (kind_ == Fillet || (kind_ < Cut && rounded_))
        drawLength("Radius", size_);
    if (kind_ == Thicken) {
        drawLength("Thickness", size_);
        if (ImGui::Button("To the other side"))
            size_ = -size_;
    }
    if (kind_ == Slice) {
        if (segments("Axis", axis_, axisNames))
            place_ = box_.centre()[axis_];
        slider("At", place_, box_.min[axis_], box_.max[axis_], session_.inUnits("%.4g units").c_str());
        segments("Keep", above_, Names<bool, 2>{"", {"below", "above"}});
    }
    if (kind_ == Cut || kind_ == Slice)
        ImGui::Checkbox("Close the cut", &cap_);
}

void SolidPanel::draw() {
    if (session_.previewing()) {
        heading(solidActions[kind_].label);
        drawOptions();
        session_.preview(lines());
        drawPreviewButtons(session_);
        return;
    }
    heading("Solids");
    note(picked_.empty() ? "Click a part, and others with Shift. You see the result before you confirm it."
                         : fmt::format("Parts selected: {}.", picked_.size()));
    for (std::size_t k = 0; k < solidActions.size(); ++k) {
        ImGui::BeginDisabled(picked_.size() < solidActions[k].fewest);
        if (ImGui::Button(solidActions[k].label, {em(6.5F), 0}))
            start(static_cast<Kind>(k));
        ImGui::EndDisabled();
        ImGui::SameLine();
        note(solidActions[k].help);
    }
}

template std::unique_ptr<Panel> make<Panel, SolidPanel>(Session&);

} // namespace loftsman
