#include "core/file/bytes.hpp"

#include <cstdint>

namespace loftsman {
namespace {

constexpr std::string_view base64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

constexpr std::array<std::uint8_t, 256> base64Values = [] {
    std::array<std::uint8_t, 256> values{};
    values.fill(64);
    for (std::uint8_t k = 0; k < 64; ++k)
        values[static_cast<unsigned char>(base64Digits[k])] = k;
    return values;
}();

} // namespace

std::string toBase64(std::string_view bytes) {
    std::string text((bytes.size() + 2) / 3 * 4, '=');
    const auto byteAt = [&](std::size_t k) {
        return k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0U;
    };
    for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 6)
        text[bit / 6] = base64Digits[(byteAt(bit / 8) << 8U | byteAt(bit / 8 + 1)) >> (10 - bit % 8) & 63U];
    return text;
}

std::optional<std::string> fromBase64(std::string_view text) {
    std::string bytes;
    bytes.reserve(text.size() / 4 * 3);
    std::size_t waiting = 0;
    for (unsigned bits = 0; const char c : text.substr(0, text.find('='))) {
        const std::size_t digit = base64Values[static_cast<unsigned char>(c)];
        if (digit == 64)
            return std::nullopt;
        waiting = waiting << 6U | digit;
        bits += 6;
        if (bits >= 8)
            bytes += static_cast<char>(waiting >> (bits -= 8));
    }
    return bytes;
}

} // namespace loftsman
