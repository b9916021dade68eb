#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Text helpers. None of them depends on the locale.
namespace loftsman {

constexpr bool isDigit(char c) {
    return c >= '0' && c <= '9';
}
constexpr bool isLetter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
constexpr bool isSpace(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

std::string lowercase(std::string_view text);
std::string_view trimmed(std::string_view text);

/// The finite number that the whole token spells, if it does. A leading plus and a Fortran D exponent are
/// allowed.
std::optional<double> toNumber(std::string_view token);
/// The same through strtod, which toNumber() falls back on where std::from_chars reads only integers.
std::optional<double> toNumberPortably(std::string_view token);

/// Throws "'token' is not a number" otherwise.
double parseNumber(std::string_view token);

/// A token as a message shows it: in quotes, short, and without control characters.
std::string inQuotes(std::string_view token);
/// As a JSON string, with its quotes.
std::string jsonString(std::string_view text);
/// "1 patch", "2 patches".
std::string counted(std::size_t count, std::string_view one, std::string_view many = {});

void appendUtf8(std::string& text, char32_t code);
/// Takes the first character off valid UTF-8. Gives nothing, and takes nothing, where the text is not valid.
std::optional<char32_t> takeUtf8(std::string_view& text);
/// The text itself if it is UTF-8; otherwise its stray bytes are read as Windows-1252.
std::string asUtf8(std::string_view text);

} // namespace loftsman
