#pragma once

#include "core/document/recipe.hpp"

#include <functional>

/// Arithmetic wherever a number stands. All of these throw an Error that names the cause.
namespace loftsman {

/// Gives the number of a name, or throws.
using LookUp = std::function<double(const std::string& name)>;

/// A number, or an expression of numbers, names, + - * / ^, brackets, pi, sqrt, abs, min, max, and sin, cos
/// and tan in degrees. The result is finite.
double evaluate(std::string_view text, const LookUp& lookUp);
/// The values that it names are added to `used`, each once and without its expression.
double evaluate(std::string_view text, std::span<const NamedValue> values,
                std::vector<NamedValue>* used = nullptr);

/// Works out the number of each value from its expression.
void settleValues(std::vector<NamedValue>& values);
void requireValueName(std::string_view name);

/// The parts of "1,min(a,b),3" between the commas that are in no brackets.
std::vector<std::string> coordinatesOf(std::string_view word);

} // namespace loftsman
