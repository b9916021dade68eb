#include "core/file/source.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <fstream>

namespace loftsman {
namespace {

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
    const auto unit = [&](std::size_t at) -> char32_t {
        return static_cast<unsigned char>(bytes[at + (bigEndian ? 0 : 1)]) * 256U +
               static_cast<unsigned char>(bytes[at + (bigEndian ? 1 : 0)]);
    };
    if (bytes.size() % 2 != 0)
        throw ParseError(0, "the file is binary, or UTF-16 that ends inside a character");
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += 2) {
        char32_t code = unit(at);
        if (code >> 10U == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10U == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
        }
        appendUtf8(text, code >> 11U == 0x1B ? U'\uFFFD' : code);
    }
    return text;
}

bool isAscii(std::string_view text) {
    return std::none_of(text.begin(), text.end(),
                        [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
}

std::optional<char> escapeAt(std::string_view text, std::size_t at) {
    unsigned code = 0;
    if (text[at] != '%' || at + 2 >= text.size())
        return std::nullopt;
    const char* digits = text.data() + at + 1;
    if (std::from_chars(digits, digits + 2, code, 16).ptr != digits + 2 || code >= 0x80)
        return std::nullopt;
    return static_cast<char>(code);
}

} // namespace

std::string readFile(const std::filesystem::path& path, Stage stage) {
    std::error_code problem;
    if (std::filesystem::is_directory(path, problem))
        throw ParseError(0, "this is a folder, not a file");
    const auto requireFit = [](std::size_t size) {
        if (size > limits::fileBytes)
            throw ParseError(
                0, fmt::format("the file is larger than the limit of {} GiB", limits::fileBytes >> 30U));
    };
    const std::size_t size =
        std::filesystem::is_regular_file(path, problem) ? std::filesystem::file_size(path, problem) : 0;
    std::ifstream file(path, std::ios::binary);
    if (!file)
        throw ParseError(0, fmt::format("cannot open it: {}", std::strerror(errno)));
    requireFit(size);
    std::string bytes;
    bytes.reserve(size);
    std::array<char, 1U << 16U> block{};
    while (file.read(block.data(), block.size()).gcount() > 0) {
        bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
        requireFit(bytes.size());
        stage.report(static_cast<double>(bytes.size()), static_cast<double>(size));
    }
    if (file.bad())
        throw ParseError(0, fmt::format("cannot read it: {}", std::strerror(errno)));
    return bytes;
}

std::string decodeText(std::string bytes) {
    const bool bigEndian = bytes.starts_with("\xFE\xFF") ||
                           (bytes.size() > 3 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0);
    if (bigEndian || bytes.starts_with("\xFF\xFE") ||
        (bytes.size() > 3 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0)) {
        bytes = fromUtf16(bytes, bigEndian);
    } else if (!isAscii(bytes)) {
        bytes = asUtf8(bytes);
    }
    std::size_t kept = 0;
    for (std::size_t at = bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0; at < bytes.size(); ++at) {
        const char c = bytes[at];
        if (c == 0)
            throw ParseError(0, "the file is binary, and is no whole mesh in STL, PLY, GLB or 3MF");
        if (c == '\r' && at + 1 < bytes.size() && bytes[at + 1] == '\n')
            continue;
        // 0x1A ends a file from DOS.
        bytes[kept++] = c == '\r' || c == '\x1A' ? '\n' : c;
    }
    bytes.resize(kept);
    return bytes;
}

std::string_view takeLine(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

std::string plainSpacing(std::string_view line) {
    if (isAscii(line))
        return std::string(line);
    std::string result;
    while (!line.empty()) {
        const std::optional<char32_t> code = takeUtf8(line);
        if (!code)
            return result.append(line);
        if (*code == U'\u00A0' || *code == U'\u202F' || *code == U'\uFEFF' ||
            (*code >= U'\u2000' && *code <= U'\u200B'))
            result += ' ';
        else
            appendUtf8(result, *code == U'\u2212' || *code == U'\u2013' ? U'-' : *code);
    }
    return result;
}

std::string escapeName(std::string_view name) {
    std::string text;
    for (std::size_t at = 0; at < name.size(); ++at) {
        const auto c = static_cast<unsigned char>(name[at]);
        const bool atEnd = at == 0 || at + 1 == name.size();
        if (c < ' ' || c == '#' || c == '\\' || (c == ' ' && atEnd) || escapeAt(name, at))
            text += fmt::format("%{:02X}", c);
        else
            text += name[at];
    }
    return text;
}

std::string unescapeName(std::string_view text) {
    std::string name;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::optional<char> escaped = escapeAt(text, at);
        name += escaped.value_or(text[at]);
        if (escaped)
            at += 2;
    }
    return name;
}

} // namespace loftsman
