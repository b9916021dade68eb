#include "app/ui/panels/command_form.hpp"
#include "app/ui/panels/command_inputs.hpp"
#include "app/ui/panels/panel.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/edit/import.hpp"

namespace loftsman {

/// The buttons of some groups of commands, and the form of the one that is being previewed.
class CommandPanel : public Panel {
public:
    CommandPanel(Session& session, PanelLayout& layout, const char* title,
                 std::vector<std::string_view> groups)
        : session_(session), layout_(layout), title_(title), groups_(std::move(groups)) {}

    void draw() override;
    void advance(double /*seconds*/) override {
        inputs_.watch(session_.editor);
        if (!session_.previewing())
            form_.reset();
        if (isWanted())
            layout_.showSide(title_);
    }

protected:
    /// What stands above the buttons: one line, so that they keep their places.
    virtual std::string invitation(const Editor& editor, CommandInputs& inputs) = 0;

private:
    [[nodiscard]] bool isWanted() const {
        return layout_.wantedForm != nullptr &&
               std::ranges::count(groups_, layout_.wantedForm->button.group) > 0;
    }
    void open(const Declaration& declaration);
    void start(const Declaration& declaration);
    void drawOrder();
    void drawButtons();
    [[nodiscard]] std::string lines(const CommandForm& form) const;

    Session& session_;
    PanelLayout& layout_;
    const char* title_;
    std::vector<std::string_view> groups_;
    CommandInputs inputs_;
    CommandInputs::Taken taken_;
    std::optional<CommandForm> form_;
    std::array<std::string, 3> shift_; ///< of the last part
};

void CommandPanel::open(const Declaration& declaration) {
    session_.cancelGesture();
    inputs_.watch(session_.editor);
    if (const std::string hindrance = inputs_.whyNotFor(session_.editor, declaration); !hindrance.empty())
        session_.say(Message::Failure, hindrance);
    else
        session_.attempt([&] { start(declaration); });
}

void CommandPanel::start(const Declaration& declaration) {
    taken_ = inputs_.takenBy(session_.editor, declaration);
    shift_.fill("0");
    std::string name(declaration.button.label);
    const std::vector<Curve>& curves = session_.editor.document().curves;
    for (int k = 2; freeCurveName(curves, name) != name || freeCurveName(curves, name + ".1") != name + ".1";
         ++k)
        name = fmt::format("{}{}", declaration.button.label, k);
    const auto suggest = [this, name, ask = declaration.button.suggest](const Suggestions& chosen) {
        Suggestions found = ask != nullptr
                                ? ask({session_.editor, taken_.box, taken_.profiles, taken_.closed, chosen})
                                : Suggestions();
        found.emplace("name", name);
        return found;
    };
    Grip grip = Grip::of(session_.editor, declaration, taken_.box, taken_.profiles);
    session_.preview(lines(form_.emplace(declaration, suggest, taken_.box.diagonal())));
    session_.grip = std::move(grip);
}

std::string CommandPanel::lines(const CommandForm& form) const {
    std::string line =
        form.line([&](const Parameter& input) { return taken_.wordsFor(form.declaration(), input); });
    if (session_.grip && !session_.grip->reselection.empty())
        return session_.grip->reselection + "\n" + line;
    if (std::ranges::count(shift_, "0") == 3)
        return line;
    return fmt::format("select solid {}\nmove {} {} {}\n{}", taken_.inputs.back().patch, shift_[0], shift_[1],
                       shift_[2], line);
}

void CommandPanel::drawOrder() {
    std::vector<CommandInputs::Taken::Input>& inputs = taken_.inputs;
    const bool ordered = taken_.profiles.empty() || form_->declaration().button.fewestCurves > 1;
    if (!ordered || inputs.size() < 2 ||
        std::ranges::count(inputs, "", &CommandInputs::Taken::Input::word) > 0)
        return;
    fact("First", inputs.front().label);
    fact("Last", inputs.back().label);
    row("");
    if (ImGui::Button("Take the next as the first")) {
        std::rotate(inputs.begin(), inputs.begin() + 1, inputs.end());
        shift_.fill("0");
    }
    if (inputs.back().patch == none)
        return;
    row("Move the last");
    dragExpressions("shift", shift_, taken_.box.diagonal() / 600);
}

void CommandPanel::drawButtons() {
    for (const std::string_view group : groups_) {
        heading(std::string(group).c_str());
        if (group == groups_.front())
            note(invitation(session_.editor, inputs_));
        for (const Declaration& declaration : declarations()) {
            if (declaration.button.group != group)
                continue;
            const std::string hindrance = inputs_.whyNotFor(session_.editor, declaration);
            ImGui::BeginDisabled(!hindrance.empty());
            const bool pressed = ImGui::Button(std::string(declaration.button.label).c_str(), {em(6), 0});
            ImGui::EndDisabled();
            tooltip(hindrance);
            ImGui::SameLine();
            note(std::string(declaration.button.hint));
            if (pressed) {
                session_.attempt([&] { start(declaration); });
                return;
            }
        }
    }
}

void CommandPanel::draw() {
    if (isWanted() && !session_.job)
        open(*std::exchange(layout_.wantedForm, nullptr));
    if (!session_.previewing()) {
        drawButtons();
        return;
    }
    if (form_) {
        heading(std::string(form_->declaration().button.label).c_str());
        drawOrder();
        if (session_.grip)
            form_->follow(*session_.grip);
        form_->draw(session_);
    }
    if (form_)
        session_.preview(lines(*form_));
    ImGui::Spacing();
    if (toggleButton("Confirm", true, em(7)))
        session_.confirmPreview();
    ImGui::SameLine();
    if (ImGui::Button("Cancel", {em(7), 0}))
        session_.cancelGesture();
}

class SurfacePanel : public CommandPanel {
public:
    SurfacePanel(Session& session, PanelLayout& layout)
        : CommandPanel(session, layout, "Surface",
                       {"Surface from curves", "Curves on parts", "Curve from curves"}) {}

protected:
    std::string invitation(const Editor& editor, CommandInputs& inputs) override {
        return inputs.curveCount(editor) == 0 ? "Select curves or edges; more with Shift."
                                              : counted(inputs.curveCount(editor), "curve") + " selected.";
    }
};

class SolidPanel : public CommandPanel {
public:
    SolidPanel(Session& session, PanelLayout& layout)
        : CommandPanel(session, layout, "Solid", {"Solids", "Faces", "Deform", "Cage"}) {}

protected:
    std::string invitation(const Editor& /*editor*/, CommandInputs& inputs) override {
        return inputs.partCount() == 0 ? "Click a part, and others with Shift."
                                       : fmt::format("Parts selected: {}.", inputs.partCount());
    }
};

template std::unique_ptr<Panel> make<Panel, SurfacePanel>(Session&, PanelLayout&);
template std::unique_ptr<Panel> make<Panel, SolidPanel>(Session&, PanelLayout&);

} // namespace loftsman
