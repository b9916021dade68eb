#include "app/ui/panels/command_form.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/script/expression.hpp"

#include <fmt/format.h>

namespace loftsman {
namespace {

/// A length that nothing suggests starts at about this share of the inputs' size.
constexpr double usualShare = 0.025;
/// A drag across this many pixels changes a length by the inputs' size.
constexpr double pixelsAcross = 1000;
/// The help of a flag is its label, if it has no more letters than fit the panel.
constexpr std::size_t longestLabel = 38;

std::string labelOf(const Parameter& parameter) {
    const bool sentence = parameter.type == Parameter::Flag || parameter.isInput() ||
                          (parameter.isScalar() && parameter.least == 0 && parameter.usual.empty());
    if (sentence && !parameter.help.empty() && parameter.help.size() <= longestLabel)
        return std::string(parameter.help.substr(0, parameter.help.size() - 1));
    return titled(parameter.key());
}

std::string startOf(const Parameter& parameter, double size) {
    if (!parameter.usual.empty())
        return parameter.usual;
    if (parameter.type == Parameter::Choice)
        return parameter.choices[0];
    if (parameter.type == Parameter::Length)
        return fmt::format("{}", std::pow(10, std::round(std::log10(usualShare * size))));
    if (parameter.isScalar())
        return fmt::format("{}", std::clamp(1.0, parameter.range.x, parameter.range.y));
    constexpr std::array vectors{"0 0", "0 0 0", "0 0 1", "0 0 1", "1 1 1"};
    return parameter.isVector() ? vectors.at(parameter.type - Parameter::Pair) : "\"\"";
}

} // namespace

std::string CommandForm::Field::text() const {
    if (choice < parameter->choices.size())
        return parameter->choices[choice];
    return parameter->isScalar() || parameter->isVector() ? fmt::format("{}", fmt::join(words, " "))
                                                          : asWord(words.at(0));
}

void CommandForm::Field::take(const std::string& text) {
    choice =
        static_cast<std::size_t>(std::ranges::find(parameter->choices, text) - parameter->choices.begin());
    if (choice == parameter->choices.size())
        words = Arguments(text).rest();
    if (parameter->isVector() && words.size() == 1)
        words = coordinatesOf(words[0]);
    length.clear();
}

void CommandForm::Field::takeLength(const std::string& wanted, const Vec3& way) {
    if (numberOfExpression(wanted) == 0)
        return;
    length = wanted;
    for (int k = 0; k < 3; ++k) {
        if (way[k] == 0 || toNumber(wanted))
            words[k] = fmt::format("{:.15g}", way[k] * numberOfExpression(wanted) + 0.0);
        else
            words[k] = way[k] == 1 ? wanted : fmt::format("{:.15g}*({})", way[k], wanted);
    }
}

CommandForm::CommandForm(const Declaration& declaration, Suggest suggest, double size)
    : declaration_(&declaration), suggest_(std::move(suggest)), size_(size > 0 ? size : 1) {
    for (const Parameter& parameter : declaration.parameters) {
        if ((parameter.isInput() && (!parameter.isOption() || parameter.least > 0)) || parameter.unlisted)
            continue;
        Field& field = fields_.emplace_back(Field{&parameter});
        field.take(startOf(parameter, size_));
        field.on = !field.mayBeOff();
    }
    takeSuggestions();
}

// Only those that are new, so that what the user has set stays.
void CommandForm::takeSuggestions() {
    Suggestions chosen;
    for (const Field& field : fields_) {
        if (field.parameter->type == Parameter::Choice && field.on && !suggested_.empty())
            chosen[field.parameter->name] = field.text();
    }
    const Suggestions now = suggest_(chosen);
    for (Field& field : fields_) {
        const auto found = now.find(field.parameter->name);
        if (found == now.end() ||
            (suggested_.contains(found->first) && suggested_[found->first] == found->second))
            continue;
        field.on = !found->second.empty();
        if (field.on && field.parameter->type != Parameter::Flag)
            field.take(found->second);
    }
    suggested_ = now;
}

bool CommandForm::drawChoice(Field& field) {
    constexpr std::size_t mostButtons = 4;
    const Parameter& parameter = *field.parameter;
    const std::size_t first = field.mayBeOff() ? 1 : 0;
    std::vector<const char*> words(first, "off");
    for (const std::string& word : parameter.choices)
        words.push_back(word.c_str());
    const std::string value(parameter.what());
    if (parameter.type != Parameter::Choice)
        words.push_back(value.c_str());
    std::size_t index = field.on ? first + field.choice : 0;
    const std::string label = titled(parameter.key());
    row(label.c_str());
    const bool changed = (words.size() <= mostButtons && parameter.type == Parameter::Choice
                              ? segmentsOf
                              : comboOf)(label.c_str(), index, words);
    tooltip(std::string(parameter.help));
    field.on = index >= first;
    field.choice = field.on ? index - first : field.choice;
    return changed;
}

void CommandForm::drawLengthOf(const Session& session, Field& offset) const {
    const Vec3 now(numberOfExpression(offset.words[0]), numberOfExpression(offset.words[1]),
                   numberOfExpression(offset.words[2]));
    if (offset.length.empty())
        offset.length = fmt::format("{:.9g}", length(now));
    const double before = numberOfExpression(offset.length);
    std::string wanted = offset.length;
    row("Distance");
    if (!dragExpression("distance", wanted, size_ / pixelsAcross, session.inUnits("%.5g units").c_str()) ||
        now == Vec3(0))
        return;
    offset.takeLength(wanted, (before < 0 ? -1.0 : 1.0) * normalize(now));
}

void CommandForm::drawValue(const Session& session, Field& field) const {
    const Parameter& parameter = *field.parameter;
    const std::string label =
        !parameter.choices.empty() ? "" : titled(field.mayBeOff() ? parameter.what() : parameter.key());
    const bool isLength = parameter.type == Parameter::Length || parameter.type == Parameter::Point ||
                          parameter.type == Parameter::Offset;
    if (parameter.type == Parameter::Offset)
        drawLengthOf(session, field);
    row(label.c_str());
    if (parameter.isVector()) {
        if (dragExpressions("value", field.words, isLength ? size_ / pixelsAcross : 0.01))
            field.length.clear();
    } else if (isLength) {
        dragExpression("value", field.words[0], size_ / pixelsAcross, session.inUnits("%.5g units").c_str());
    } else if (parameter.type == Parameter::Angle) {
        dragExpression("value", field.words[0], 1, "%.5g°");
    } else if (parameter.type == Parameter::Number) {
        const double usual = toNumber(parameter.usual).value_or(0);
        dragExpression("value", field.words[0], (usual > 0 ? usual : 1) / 100, "%.4g");
    } else if (parameter.isScalar()) {
        dragExpression("value", field.words[0], 1, "%.0f");
    } else {
        bareTextField("value", field.words[0], "");
    }
    tooltip(std::string(parameter.help));
    if (const std::optional<double> number = parameter.isScalar() ? toNumber(field.words[0]) : std::nullopt;
        number && *number != std::clamp(*number, parameter.range.x, parameter.range.y) &&
        ImGui::IsItemActive())
        field.words[0] = fmt::format("{}", std::clamp(*number, parameter.range.x, parameter.range.y));
}

void CommandForm::draw(const Session& session) {
    bool chosen = false;
    for (Field& field : fields_) {
        ImGui::PushID(&field);
        if (!field.parameter->choices.empty()) {
            chosen = drawChoice(field) || chosen;
        } else if (field.mayBeOff()) {
            ImGui::Checkbox(labelOf(*field.parameter).c_str(), &field.on);
            tooltip(field.parameter->help.size() > longestLabel ? std::string(field.parameter->help) : "");
        }
        if (field.on && field.parameter->type != Parameter::Flag && !field.parameter->isInput() &&
            field.choice == field.parameter->choices.size())
            drawValue(session, field);
        ImGui::PopID();
    }
    if (chosen)
        takeSuggestions();
}

void CommandForm::follow(Grip& grip) {
    if (const std::optional<Handle> dragged = std::exchange(grip.dragged, std::nullopt)) {
        Field& field = *std::ranges::find(fields_, dragged->parameter, &Field::parameter);
        const std::string word =
            dragged->typed.empty() ? fmt::format("{:.9g}", dragged->value) : dragged->typed;
        if (field.parameter->type == Parameter::Offset)
            field.takeLength(word, dragged->way);
        else
            field.words.at(dragged->index) = word;
    }
    const auto axis = std::ranges::find_if(
        fields_, [](const Field& each) { return each.on && each.parameter->what() == "axis"; });
    grip.handles.clear();
    for (const Field& field : fields_) {
        std::vector<double> numbers;
        if (field.on && field.choice == field.parameter->choices.size() &&
            (field.parameter->isScalar() || field.parameter->isVector()))
            std::ranges::transform(field.words, std::back_inserter(numbers),
                                   [](const std::string& word) { return numberOfExpression(word); });
        grip.addHandles(*field.parameter, numbers,
                        axis == fields_.end() ? std::nullopt : std::optional(static_cast<int>(axis->choice)));
    }
}

std::string CommandForm::line(const std::function<std::string(const Parameter&)>& inputsFor) const {
    std::string text(declaration_->words);
    for (const Parameter& parameter : declaration_->parameters) {
        const auto field = std::ranges::find(fields_, &parameter, &Field::parameter);
        if (parameter.isInput() && (field == fields_.end() || field->on))
            text += (parameter.isOption() ? fmt::format(" {} ", parameter.name) : " ") + inputsFor(parameter);
        if (field == fields_.end() || !field->on || parameter.isInput() ||
            (parameter.isOption() && field->text() == parameter.usual))
            continue;
        if (parameter.isOption())
            text += fmt::format(" {}", parameter.name);
        if (parameter.type != Parameter::Flag)
            text += " " + field->text();
    }
    return text;
}

} // namespace loftsman
