#include "core/exchange/cad_text.hpp"

#include "core/base/text.hpp"
#include "core/file/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

namespace loftsman {
namespace {

constexpr std::string_view igesSections = "SGDPT";
/// A title or a comment may come first.
constexpr std::size_t longestPreamble = 4096;

std::size_t lineCount(std::string_view text) {
    text = text.substr(0, text.find_last_not_of(" \t\n") + 1);
    return static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) + 1;
}

struct IgesRecord {
    std::string data; ///< 72 columns
    char section;
    std::size_t number;
};

/// The section's letter and the line's number end the line, whatever has become of its columns.
std::optional<IgesRecord> igesRecord(std::string_view line) {
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    const std::size_t letter = line.find_last_not_of("0123456789 ");
    if (letter == std::string_view::npos || letter < 60 || line.size() - letter < 2 ||
        line.size() - letter > 8 || igesSections.find(line[letter]) == std::string_view::npos)
        return std::nullopt;
    const std::optional<double> number = toNumber(trimmed(line.substr(letter + 1)));
    std::string data(line.substr(0, letter));
    // Decoding has widened the letters of a one-byte code page, and strings are counted in bytes.
    if (data.size() > 72) {
        std::string narrow;
        for (std::string_view rest = data; !rest.empty();) {
            const std::optional<char32_t> code = takeUtf8(rest);
            rest.remove_prefix(code ? 0 : 1);
            narrow += code && *code < 0x100 ? static_cast<char>(*code) : '?';
        }
        data = narrow.size() > 72
                   ? narrow.substr(std::min(narrow.size() - 72, narrow.find_first_not_of(" \t")))
                   : narrow;
    }
    if (!number || data.size() > 72)
        return std::nullopt;
    data.resize(72, ' ');
    return IgesRecord{data, line[letter], static_cast<std::size_t>(*number)};
}

/// Some files have records of 80 bytes and no line ends.
std::string_view takeRecord(std::string_view& text) {
    const std::string_view record = text.substr(0, 80);
    if (text.substr(0, 160).find('\n') != std::string_view::npos || text.size() < 160 || !igesRecord(record))
        return takeLine(text);
    text.remove_prefix(80);
    return record;
}

} // namespace

bool looksLikeStep(std::string_view text) {
    for (text = text.substr(0, longestPreamble); !text.empty();) {
        const std::string_view line = trimmed(takeLine(text));
        if (line.starts_with("ISO-10303") || line.find("*/ISO-10303") != std::string_view::npos)
            return true;
    }
    return false;
}

bool looksLikeIges(std::string_view text) {
    for (text = text.substr(0, longestPreamble); !text.empty();) {
        const std::optional<IgesRecord> record = igesRecord(takeRecord(text));
        if (record && record->section != 'T')
            return record->number <= 1;
    }
    return false;
}

std::string tidyStep(std::string_view text) {
    const std::size_t start = text.find("ISO-10303-21");
    if (start == std::string_view::npos)
        throw ParseError(1, "a STEP file starts with ISO-10303-21, and this one does not");
    const std::size_t end = text.rfind("END-ISO-10303-21");
    if (end == std::string_view::npos || end < start)
        throw ParseError(lineCount(text), "the STEP file is cut short: it ends without END-ISO-10303-21");
    return std::string(text.substr(start, end - start)) + "END-ISO-10303-21;\n";
}

std::string tidyIges(std::string_view text) {
    std::string result;
    result.reserve(text.size());
    std::array<std::size_t, 5> counts{};
    std::size_t section = 0;
    std::size_t line = 0;
    while (!text.empty() && counts[4] == 0) {
        const std::string_view raw = takeRecord(text);
        const std::optional<IgesRecord> record = igesRecord(raw);
        ++line;
        if (trimmed(raw).empty() || (!record && (result.empty() || trimmed(text).empty())))
            continue;
        if (!record || igesSections.find(record->section) < section)
            throw ParseError(line, "the IGES file is damaged: this line does not end with the letter of its "
                                   "section and its number");
        section = igesSections.find(record->section);
        // Entities refer to each other by these numbers.
        if (++counts[section] != record->number && (record->section == 'D' || record->section == 'P'))
            throw ParseError(
                line,
                fmt::format("the IGES file is damaged: line {} of section {} should come here, not line {}",
                            counts[section], record->section, record->number));
        result += fmt::format("{}{}{:7}\n", record->data, record->section, counts[section]);
        for (std::size_t k = 2; k < 4 && section == 4; ++k) {
            const std::optional<double> announced =
                toNumber(trimmed(std::string_view(record->data).substr(8 * k + 1, 7)));
            if (announced && record->data[8 * k] == igesSections[k] &&
                *announced > static_cast<double>(counts[k]))
                throw ParseError(
                    line, fmt::format("the IGES file is damaged: section {} should have {} lines, and has {}",
                                      igesSections[k], *announced, counts[k]));
        }
    }
    if (result.empty())
        throw ParseError(1, "an IGES file has lines of 80 columns that end with a letter and a number, and "
                            "this one does not");
    if (counts[4] == 0)
        throw ParseError(line, "the IGES file is cut short: it ends without its terminate section");
    return result;
}

} // namespace loftsman
