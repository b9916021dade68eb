#include "core/recipe/recipe_words.hpp"

#include "core/base/text.hpp"
#include "core/recipe/steps.hpp"

#include <sstream>

namespace loftsman {

namespace {

/// As RecipeKind::keys has them, for all the forms of a command.
std::string keysOfCommand(std::string_view command) {
    std::string keys;
    for (const bool options : {false, true}) {
        for (const Declaration& form : declarations()) {
            for (const Parameter& each : form.parameters) {
                if (form.name() != command || !form.has(Declaration::HasRecipe) ||
                    each.isOption() != options || form.parameterOf(each.key()) != &each)
                    continue;
                const bool open = each.most > 1 || each.type == Parameter::Factors ||
                                  std::ranges::count(form.parameters, each.key(), &Parameter::key) > 1;
                const std::string key =
                    std::string(each.name) +
                    (open ? ":*" : (each.isVector() ? ":3" : (each.type == Parameter::Flag ? ":0" : ""))) +
                    " ";
                keys += keys.find(key) == std::string::npos ? key : "";
            }
        }
    }
    return std::string(trimmed(keys));
}

RecipeKind::Inputs inputsOf(const Declaration& form) {
    if (form.takes != Declaration::Nothing)
        return RecipeKind::SelectedParts;
    if (form.parameterOf(Parameter::Part) != nullptr)
        return RecipeKind::NamedParts;
    return std::ranges::any_of(form.parameters, &Parameter::isInput) ? RecipeKind::Curves
                                                                     : RecipeKind::Nothing;
}

} // namespace

const RecipeKind* recipeKindOf(std::string_view command) {
    static std::map<std::string_view, std::string> keys;
    static const std::map<std::string_view, RecipeKind> kinds = [] {
        std::map<std::string_view, RecipeKind> all;
        for (const Declaration& form : declarations()) {
            if (form.has(Declaration::HasRecipe))
                all[form.name()] = {form.name(), inputsOf(form),
                                    keys[form.name()] = keysOfCommand(form.name())};
        }
        return all;
    }();
    const auto found = kinds.find(command);
    return found == kinds.end() ? nullptr : &found->second;
}

std::vector<RecipeKey> keysOf(const RecipeKind& kind) {
    std::vector<RecipeKey> keys;
    std::istringstream stream{std::string(kind.keys)};
    for (std::string key; stream >> key;) {
        const bool option = key.starts_with("--");
        const std::size_t colon = key.find(':');
        const std::size_t words =
            colon == std::string::npos ? 1 : (key.back() == '*' ? none : key.back() - '0');
        keys.push_back({key.substr(0, colon).substr(option ? 2 : 0), option, words});
    }
    return keys;
}

std::vector<Recipe::Argument> argumentsOf(const RecipeKind& kind, std::vector<std::string> words) {
    std::vector<Recipe::Argument> arguments;
    for (const bool options : {true, false}) {
        for (const RecipeKey& key : keysOf(kind)) {
            auto first = options ? std::ranges::find(words, "--" + key.name) : words.begin();
            if (key.option != options || first == words.end())
                continue;
            first = options ? words.erase(first) : first;
            // A point or a way may be one word.
            const std::size_t wanted =
                key.words == 3 && first != words.end() && !toNumber(*first) ? 1 : key.words;
            const auto last =
                first + std::min<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(wanted), words.end() - first);
            arguments.push_back({key.name, {first, last}});
            words.erase(first, last);
        }
    }
    return arguments;
}

std::vector<std::string> wordsOf(const Recipe& recipe) {
    return Arguments(lineOf(declarationOf(recipe), recipe.arguments, [](const Parameter&) { return ""; }))
        .rest();
}

} // namespace loftsman
