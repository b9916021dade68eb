#pragma once

#include "core/document/document.hpp"
#include "core/script/declaration.hpp"

/// What users are told of a command.
namespace loftsman {

/// What follows its name, as in "CURVE x|y|z [DEGREES] [--cap]".
std::string usageOf(const Declaration& form);
/// Its usage and what it does, and with `fully` a line for each parameter.
std::string helpOf(const Declaration& form, bool fully);
/// Those that users can type, by name.
std::vector<const Declaration*> listedForms();

/// What the last word of an unfinished line could be.
std::vector<std::string> completionsOf(const Document& document, std::string_view line);

} // namespace loftsman
