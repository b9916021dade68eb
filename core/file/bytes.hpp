#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <string>

/// Numbers as the bytes of a file, and bytes as text.
namespace loftsman {

template <class Number>
Number numberAt(const char* bytes, std::endian order = std::endian::little) {
    std::array<char, sizeof(Number)> own{};
    std::copy_n(bytes, own.size(), own.begin());
    if (order != std::endian::native)
        std::ranges::reverse(own);
    return std::bit_cast<Number>(own);
}

/// With the least byte first.
template <class Number>
void appendNumber(std::string& bytes, Number number) {
    auto own = std::bit_cast<std::array<char, sizeof(Number)>>(number);
    if (std::endian::native != std::endian::little)
        std::ranges::reverse(own);
    bytes.append(own.data(), own.size());
}

std::string toBase64(std::string_view bytes);
/// Nothing if the text is not of that kind.
std::optional<std::string> fromBase64(std::string_view text);

} // namespace loftsman
