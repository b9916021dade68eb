#pragma once

#include "core/document/recipe.hpp"

/// The commands that recipes may hold, and their arguments, as programs that use the library see them.
namespace loftsman {

struct RecipeKind {
    enum Inputs : std::uint8_t { Nothing, Curves, NamedParts, SelectedParts };

    std::string_view command;
    Inputs inputs;
    /// The keys of its arguments, set apart by spaces: first those that go by position, then the options with
    /// their dashes. After a colon comes how many words each takes, where that is not one; * takes all that
    /// are left.
    std::string_view keys;
};

/// Null for any other command.
const RecipeKind* recipeKindOf(std::string_view command);

struct RecipeKey {
    std::string name;
    bool option;
    std::size_t words;
};
std::vector<RecipeKey> keysOf(const RecipeKind& kind);

/// From the words of a command, without its name and its inputs.
std::vector<Recipe::Argument> argumentsOf(const RecipeKind& kind, std::vector<std::string> words);
/// The way back. Throws for a command or a key that is not known.
std::vector<std::string> wordsOf(const Recipe& recipe);

} // namespace loftsman
