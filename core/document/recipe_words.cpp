#include "core/document/recipe_words.hpp"

#include "core/base/text.hpp"

#include <sstream>

namespace loftsman {

const RecipeKind* recipeKindOf(std::string_view command) {
    static constexpr std::array<RecipeKind, 18> kinds{{
        {"add", RecipeKind::Nothing, "kind:* --size:3 --radius --height --tube --at:3 --normal:3"},
        {"revolve", RecipeKind::Curves, "axis degrees --cap:0 --tolerance"},
        {"extrude", RecipeKind::Curves, "offset:3 --cap:0"},
        {"loft", RecipeKind::Curves, "--closed:0 --cap:0 --uniform:0 --straight:0 --start:3 --end:3"},
        {"sweep", RecipeKind::Curves, "--cap:0 --upright"},
        {"fill", RecipeKind::Curves, ""},
        {"grid", RecipeKind::Curves, "kind points:* --columns --closed-u:0 --closed-v:0"},
        {"union", RecipeKind::NamedParts, "--fillet"},
        {"difference", RecipeKind::NamedParts, "--fillet"},
        {"intersection", RecipeKind::NamedParts, "--fillet"},
        {"slice", RecipeKind::NamedParts, "axis at --cap:0 --above:0"},
        {"thicken", RecipeKind::NamedParts, "thickness"},
        {"fillet", RecipeKind::SelectedParts, "radius"},
        {"cap", RecipeKind::SelectedParts, "--smooth:0"},
        {"mirror", RecipeKind::SelectedParts, "axis"},
        {"move", RecipeKind::SelectedParts, "offset:3"},
        {"rotate", RecipeKind::SelectedParts, "axis degrees --about:3"},
        {"scale", RecipeKind::SelectedParts, "factor:* --about:3"},
    }};
    const auto* const found = std::ranges::find(kinds, command, &RecipeKind::command);
    return found == kinds.end() ? nullptr : found;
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
    const RecipeKind* kind = recipeKindOf(recipe.command);
    if (kind == nullptr)
        throw Error(inQuotes(recipe.command) + " is no command that a recipe may hold");
    std::vector<std::string> words;
    std::size_t known = 0;
    for (const RecipeKey& key : keysOf(*kind)) {
        const auto found = std::ranges::find(recipe.arguments, key.name, &Recipe::Argument::key);
        if (found == recipe.arguments.end())
            continue;
        if (key.option)
            words.push_back("--" + key.name);
        words.insert(words.end(), found->words.begin(), found->words.end());
        ++known;
    }
    if (known < recipe.arguments.size())
        throw Error("a recipe of " + recipe.command + " has an argument that it does not know");
    return words;
}

} // namespace loftsman
