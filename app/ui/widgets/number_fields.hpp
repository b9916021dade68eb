#pragma once

#include "core/document/recipe.hpp"

#include <functional>
#include <optional>

/// Fields for numbers. Each is dragged, or takes a typed expression after a double-click; a slider after
/// Ctrl+click. They return whether the value has changed.
namespace loftsman {

/// What typed expressions may name, and who is told of one that makes no sense. It holds until the next call.
void setFieldValues(std::vector<NamedValue> values, std::function<void(const std::string&)> complain);

bool slider(const char* label, double& value, double low, double high, const char* format,
            bool logarithmic = false);
bool slider(const char* label, int& value, int low, int high, const char* format);
bool dragNumber(const char* label, double& value, double speed, const char* format);
bool dragVector(const char* label, Vec3& value, double speed);

/// Whether the keyboard is on its way to a field, which takes some frames.
bool fieldAwaitsKeyboard();

/// These keep the expression. Dragging one adds a number to it.
bool dragExpression(const char* label, std::string& word, double speed, const char* format);
bool dragExpressions(const char* label, std::span<std::string> words, double speed);
/// Shows a number, and takes an expression after one click.
std::optional<std::string> typedExpression(const char* label, double shown);
/// Zero for one that makes no sense.
double numberOfExpression(const std::string& word);

} // namespace loftsman
