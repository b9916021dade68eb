#include "core/script/usage.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/script/given.hpp"

#include <fmt/format.h>

namespace loftsman {
namespace {

std::string placeholderOf(const Parameter& parameter) {
    std::string text(parameter.placeholder);
    if (text.empty() && parameter.type == Parameter::Choice)
        return fmt::format("{}", fmt::join(parameter.choices, "|"));
    if (text.empty() && parameter.isVector())
        text = std::array{"X Y", "POINT", "DX DY DZ", "DX DY DZ",
                          "S | SX SY SZ"}[parameter.type - Parameter::Pair];
    if (text.empty() && parameter.type == Parameter::Angle)
        text = "DEGREES";
    if (text.empty() && parameter.isInput())
        text = parameter.type == Parameter::Part ? "PART" : "CURVE";
    for (const char c : text.empty() && parameter.type != Parameter::Flag ? parameter.key() : "")
        text += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    for (const std::string& word :
         parameter.placeholder.empty() ? parameter.choices : std::vector<std::string>())
        text += "|" + word;
    return text;
}

std::string spellingOf(const Parameter& parameter) {
    const std::string value =
        placeholderOf(parameter) +
        (parameter.most > 1 && parameter.placeholder.find(' ') == std::string_view::npos ? "..." : "");
    return parameter.isOption() ? std::string(trimmed(fmt::format("{} {}", parameter.name, value))) : value;
}

void addCandidates(const Document& document, const Parameter& parameter, std::vector<std::string>& found) {
    if (parameter.unlisted)
        return;
    if (parameter.isOption())
        found.emplace_back(parameter.name);
    found.insert(found.end(), parameter.choices.begin(), parameter.choices.end());
    if (parameter.type == Parameter::Curves)
        found.emplace_back("--selected");
    for (const NamedValue& value : parameter.isScalar() || parameter.isVector()
                                       ? std::span(document.values)
                                       : std::span<const NamedValue>())
        found.push_back(value.name);
    for (const std::string& name :
         parameter.type == Parameter::Part ? std::span(document.model.names) : std::span<const std::string>())
        found.push_back(asWord(name));
    for (const Curve& curve : parameter.isInput() && parameter.type != Parameter::Part
                                  ? std::span(document.curves)
                                  : std::span<const Curve>())
        found.push_back(asWord(curve.name));
}

} // namespace

std::string usageOf(const Declaration& form) {
    std::string text(form.keyword());
    for (const Parameter& parameter : form.parameters) {
        if (!parameter.unlisted)
            text += parameter.least > 0 ? " " + spellingOf(parameter) : " [" + spellingOf(parameter) + "]";
    }
    return std::string(trimmed(text));
}

std::string helpOf(const Declaration& form, bool fully) {
    std::string text = fmt::format("{} {}\n    {}", form.name(), usageOf(form), form.help);
    for (const Parameter& parameter : fully ? std::span(form.parameters) : std::span<const Parameter>()) {
        if (parameter.unlisted || (parameter.help.empty() && parameter.usual.empty()))
            continue;
        text += fmt::format("\n      {}: {}", spellingOf(parameter), parameter.help);
        if (!parameter.usual.empty())
            text += fmt::format("{}The default is {}.", parameter.help.empty() ? "" : " ", parameter.usual);
    }
    return text;
}

std::vector<const Declaration*> listedForms() {
    std::vector<const Declaration*> forms;
    for (const Declaration& form : declarations()) {
        if (!form.has(Declaration::OnlyInRecipes))
            forms.push_back(&form);
    }
    std::ranges::stable_sort(forms, {}, &Declaration::words);
    return forms;
}

std::vector<std::string> completionsOf(const Document& document, std::string_view line) {
    const std::string_view word = line.substr(line.rfind(' ') + 1);
    const std::string_view before = trimmed(line.substr(0, line.size() - word.size()));
    const Declaration* begun = formOfLine(before);
    std::vector<std::string> found;
    for (const Declaration* form : listedForms()) {
        if (before.empty())
            found.emplace_back(form->name());
        else if (before == form->name() && !form->keyword().empty())
            found.emplace_back(form->keyword());
        else if (begun != nullptr && form->words == begun->words)
            std::ranges::for_each(form->parameters,
                                  [&](const Parameter& each) { addCandidates(document, each, found); });
    }
    std::erase_if(found, [&](const std::string& each) { return !each.starts_with(word); });
    return sortedUnique(std::move(found));
}

} // namespace loftsman
