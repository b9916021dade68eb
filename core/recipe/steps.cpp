#include "core/recipe/steps.hpp"

#include "core/base/text.hpp"
#include "core/document/recipes.hpp"

#include <utility>

namespace loftsman {
namespace {

const Declaration& heldForm(const std::string& command, const KeptArguments& arguments, unsigned traits) {
    bool named = false;
    for (const Declaration& form : declarations()) {
        if (form.name() != command || !form.has(traits))
            continue;
        named = true;
        const auto isKnown = [&](const Recipe::Argument& each) {
            return form.parameterOf(each.key) != nullptr ||
                   std::ranges::any_of(form.parameters, [&](const Parameter& other) {
                       return other.isOption() && other.isInput() && other.key() == each.key;
                   });
        };
        const auto isLacking = [&](const Parameter& each) {
            return each.isOption() && each.least > 0 && !hasArgument(arguments, each.key());
        };
        if (std::ranges::all_of(arguments, isKnown) && std::ranges::none_of(form.parameters, isLacking))
            return form;
    }
    throw Error(named ? "a recipe of " + command + " has an argument that it does not know"
                      : inQuotes(command) + " is no command that a recipe may hold");
}

} // namespace

const Declaration& declarationOf(const Recipe& recipe) {
    return heldForm(recipe.command, recipe.arguments, Declaration::HasRecipe);
}

const Declaration& declarationOf(const Sketch& sketch) {
    return heldForm(sketch.command, sketch.arguments, Declaration::HasSketch | Declaration::SketchForValues);
}

void requireKnown(const Recipe& recipe) {
    declarationOf(recipe);
}

void requireKnown(const Sketch& sketch) {
    declarationOf(sketch);
}

std::string lineOf(const Declaration& form, const KeptArguments& arguments,
                   const std::function<std::string(const Parameter&)>& inputsFor) {
    std::string line;
    // Options come last, since one may take all the words up to the next.
    for (const bool options : {false, true}) {
        for (const Parameter& parameter : form.parameters) {
            const auto found = std::ranges::find(arguments, parameter.key(), &Recipe::Argument::key);
            if (parameter.isOption() != options || parameter.unlisted)
                continue;
            if (!parameter.isKept() && options && found != arguments.end())
                line += " " + std::string(parameter.name);
            if (!parameter.isKept() && (!options || found != arguments.end()))
                line += " " + inputsFor(parameter);
            if (found == arguments.end() || form.parameterOf(parameter.key()) != &parameter)
                continue;
            line += options ? " " + std::string(parameter.name) : "";
            for (const std::string& word : found->words)
                line += " " + asWord(word);
        }
    }
    return std::string(trimmed(line));
}

Given givenOf(const Declaration& form, const KeptArguments& arguments, std::span<const NamedValue> values) {
    return {form, Arguments(lineOf(form, arguments, [](const Parameter&) { return "input"; })), values};
}

bool hasArgument(const KeptArguments& arguments, std::string_view key) {
    return std::ranges::count(arguments, key, &Recipe::Argument::key) > 0;
}

void setArgument(KeptArguments& arguments, const Parameter& parameter, std::vector<std::string> words) {
    const std::string key(parameter.key());
    const bool flag = parameter.type == Parameter::Flag;
    const bool off = parameter.least == 0 && words.size() == 1 && (words[0] == "off" || words[0] == "none");
    if (flag && !off && words != std::vector<std::string>{"on"})
        throw Error(key + " is on or off");
    if (words.empty())
        throw Error("the value of " + key + " is missing");
    std::erase_if(arguments, [&](const Recipe::Argument& each) { return each.key == key; });
    if (!off)
        arguments.push_back({key, flag ? std::vector<std::string>() : std::move(words)});
}

bool refreshValues(std::vector<NamedValue>& own, std::span<const NamedValue> all) {
    bool changed = false;
    for (NamedValue& value : own) {
        const auto found = std::ranges::find(all, value.name, &NamedValue::name);
        if (found == all.end())
            throw Error("the value " + inQuotes(value.name) + " is still in use");
        changed = std::exchange(value.number, found->number) != found->number || changed;
    }
    return changed;
}

} // namespace loftsman
