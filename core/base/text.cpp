#include "core/base/text.hpp"

#include "core/base/error.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace loftsman {

std::string lowercase(std::string_view text) {
    std::string result(text);
    for (char& c : result)
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return result;
}

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && isSpace(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && isSpace(text.back()))
        text.remove_suffix(1);
    return text;
}

std::optional<double> toNumberPortably(std::string_view token) {
    const auto takeSign = [&] {
        const bool negative = token.starts_with('-');
        token.remove_prefix(negative || token.starts_with('+') ? 1 : 0);
        return negative;
    };
    const auto takeDigits = [&] {
        const std::string_view digits = token.substr(0, token.find_first_not_of("0123456789"));
        token.remove_prefix(digits.size());
        return digits;
    };
    // Only the decimal point depends on the locale, so the number is written again without one.
    const bool negative = takeSign();
    std::string digits(takeDigits());
    long long exponent = 0;
    if (token.starts_with('.')) {
        token.remove_prefix(1);
        const std::string_view fraction = takeDigits();
        digits += fraction;
        exponent = -static_cast<long long>(fraction.size());
    }
    if (token.find_first_of("eEdD") == 0) {
        token.remove_prefix(1);
        const bool down = takeSign();
        const std::string_view written = takeDigits();
        if (written.empty())
            return std::nullopt;
        long long size = 0;
        for (const char digit : written)
            size = std::min(10 * size + (digit - '0'), 1LL << 40);
        exponent += down ? -size : size;
    }
    if (digits.empty() || !token.empty())
        return std::nullopt;
    const double value = std::strtod((digits + 'e' + std::to_string(exponent)).c_str(), nullptr);
    if (!std::isfinite(value) || (value == 0 && digits.find_first_not_of('0') != std::string::npos))
        return std::nullopt;
    return negative ? -value : value;
}

std::optional<double> toNumber(std::string_view token) {
#ifdef __cpp_lib_to_chars
    double value = 0;
    const char* last = token.data() + token.size();
    const auto [end, problem] = std::from_chars(token.data(), last, value);
    if (problem == std::errc() && end == last && std::isfinite(value))
        return value;
#endif
    return toNumberPortably(token);
}

double parseNumber(std::string_view token) {
    if (const std::optional<double> value = toNumber(token))
        return *value;
    throw Error(inQuotes(token) + " is not a finite number");
}

std::string inQuotes(std::string_view token) {
    constexpr std::size_t longest = 60;
    std::string shown = asUtf8(token.substr(0, longest));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
    return "'" + shown + (token.size() > longest ? "...'" : "'");
}

std::string jsonString(std::string_view text) {
    std::string result = "\"";
    for (const char c : asUtf8(text)) {
        if (c == '"' || c == '\\')
            result += '\\';
        if (static_cast<unsigned char>(c) >= ' ')
            result += c;
        else
            result.append(c < 16 ? "\\u000" : "\\u001").push_back("0123456789abcdef"[c % 16]);
    }
    return result + '"';
}

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
    const std::string plural = many.empty() ? std::string(one) + "s" : std::string(many);
    return std::to_string(count) + " " + (count == 1 ? std::string(one) : plural);
}

void appendUtf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    unsigned following = code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3);
    text += static_cast<char>((0xFF80U >> following) | (code >> (6 * following)));
    while (following-- > 0)
        text += static_cast<char>(0x80U | ((code >> (6 * following)) & 0x3FU));
}

std::optional<char32_t> takeUtf8(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text.front());
    const unsigned following = lead < 0x80 ? 0 : (lead < 0xE0 ? 1 : (lead < 0xF0 ? 2 : 3));
    if ((lead >= 0x80 && lead < 0xC2) || lead > 0xF4 || text.size() <= following)
        return std::nullopt;
    char32_t code = following == 0 ? lead : lead & (0x3FU >> following);
    for (unsigned k = 1; k <= following; ++k) {
        const auto next = static_cast<unsigned char>(text[k]);
        if ((next & 0xC0U) != 0x80)
            return std::nullopt;
        code = (code << 6U) | (next & 0x3FU);
    }
    const bool overlong = (following == 2 && code < 0x800) || (following == 3 && code < 0x10000);
    if (overlong || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return std::nullopt;
    text.remove_prefix(following + 1);
    return code;
}

std::string asUtf8(std::string_view text) {
    constexpr std::u16string_view windows = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    std::string result;
    result.reserve(text.size());
    while (!text.empty()) {
        if (const std::optional<char32_t> code = takeUtf8(text)) {
            appendUtf8(result, *code);
            continue;
        }
        const auto byte = static_cast<unsigned char>(text.front());
        appendUtf8(result, byte < 0xA0 ? windows[byte - 0x80U] : byte);
        text.remove_prefix(1);
    }
    return result;
}

} // namespace loftsman
