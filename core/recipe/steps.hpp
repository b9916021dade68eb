#pragma once

#include "core/script/given.hpp"

/// The command that a recipe or a sketch holds, as something to read, change and run again.
namespace loftsman {

using KeptArguments = std::vector<Recipe::Argument>;

/// Throws for a command that may not be held, or an argument that it does not have.
const Declaration& declarationOf(const Recipe& recipe);
const Declaration& declarationOf(const Sketch& sketch);

/// The words of the arguments, in the order of the parameters. `inputsFor` gives those of the parameters that
/// are not kept, as they would be typed.
std::string lineOf(const Declaration& form, const KeptArguments& arguments,
                   const std::function<std::string(const Parameter&)>& inputsFor);
/// Reads the arguments, with made-up words for the inputs.
Given givenOf(const Declaration& form, const KeptArguments& arguments, std::span<const NamedValue> values);

bool hasArgument(const KeptArguments& arguments, std::string_view key);
/// A flag is set to "on" or "off", and "none" takes away what may be left out.
void setArgument(KeptArguments& arguments, const Parameter& parameter, std::vector<std::string> words);

/// Brings a step's own copy of the values up to date, and returns whether any has changed. Throws if one is
/// gone.
bool refreshValues(std::vector<NamedValue>& own, std::span<const NamedValue> all);

} // namespace loftsman
