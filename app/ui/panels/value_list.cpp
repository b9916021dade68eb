#include "app/ui/panels/value_list.hpp"

#include "app/ui/widgets/widgets.hpp"

namespace loftsman {

void ValueList::drawValue(const NamedValue& value) {
    constexpr double pixelsToDouble = 200;
    const bool held = dragged_ && dragged_->name == value.name;
    std::string word = held ? dragged_->expression : value.expression;
    const double speed = held ? speed_ : (value.number == 0 ? 1 : std::abs(value.number)) / pixelsToDouble;
    ImGui::AlignTextToFramePadding();
    text(value.name);
    if (ImGui::BeginPopupContextItem("menu")) {
        if (ImGui::MenuItem("Delete"))
            session_.run(fmt::format("let {} none", value.name));
        ImGui::EndPopup();
    }
    ImGui::SameLine(std::max(em(4.8F), ImGui::GetItemRectSize().x + em(1)));
    ImGui::SetNextItemWidth(-FLT_MIN);
    const bool changed = dragExpression("value", word, speed, "%.6g");
    const bool dragging = ImGui::IsItemActive() && ImGui::IsMouseDown(0);
    const std::string line = fmt::format("let {} {}", value.name, word);
    if (dragging) {
        dragged_ = {value.name, word};
        speed_ = speed;
    } else if (held) {
        dragged_.reset();
    }
    if (changed && dragging)
        session_.adjust([&] { return std::string(line); });
    else if (changed)
        session_.run(line);
}

void ValueList::draw() {
    heading("Values");
    ImGui::PushID("values");
    // A copy, since a drag changes the document's.
    const std::vector<NamedValue> values = session_.editor.document().values;
    clippedRows(values.size(), [&](std::size_t k) { drawValue(values[k]); });
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (bareTextField("new", typed_, "name = number")) {
        std::string words = typed_;
        if (const std::size_t sign = words.find('='); sign != std::string::npos) {
            std::erase(words, ' ');
            words[words.find('=')] = ' ';
        }
        if (session_.run("let " + words))
            typed_.clear();
    }
    tooltip("Gives a number a name, which any field or command can then use.");
    ImGui::PopID();
}

} // namespace loftsman
