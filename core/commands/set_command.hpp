#pragma once

#include "core/commands/table.hpp"

/// Finding the steps of a recipe by a word, and changing them.
namespace loftsman {

/// The id of the recipe that a word names: step:ID, a PART of the model, or the name of a source.
std::uint32_t recipeNamed(const Editor& editor, const std::string& word);

/// As `recipe` lists them.
std::string describe(const Document& document, const Recipe& recipe);
std::string describe(const Document& document, const Sketch& sketch);

void setCommand(Call& call, const Given& given);

} // namespace loftsman
