#include "core/patch_files/number_file.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loftsman {
namespace {

constexpr bool isSeparator(char c) {
    return isSpace(c) || c == ';' || c == '"' || c == '{' || c == '}' || c == '[' || c == ']' || c == '(' ||
           c == ')' || c == '|';
}

void split(std::string_view line, bool atCommas, std::vector<std::string_view>& tokens) {
    tokens.clear();
    for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
        if (at < line.size() && !isSeparator(line[at]) && !(atCommas && line[at] == ','))
            continue;
        if (at > start)
            tokens.push_back(line.substr(start, at - start));
        start = at + 1;
    }
}

bool isHeaderWord(std::string word) {
    if (word.starts_with("st"))
        word.erase(0, 2);
    if (word.starts_with('c'))
        word.erase(0, 1);
    if (word.ends_with("_st"))
        word.resize(word.size() - 3);
    return word == "bbp" || (word.starts_with("bez") && std::all_of(word.begin() + 3, word.end(), isDigit));
}

/// The name on a line `group COLOUR NAME`.
std::optional<std::string> groupName(std::string_view line, bool mayBeTitle) {
    constexpr std::string_view keyword = "group";
    if (line.size() < keyword.size() || !isLetter(line[0]) ||
        lowercase(line.substr(0, keyword.size())) != keyword)
        return std::nullopt;
    line.remove_prefix(keyword.size());
    if (!line.empty() && !isSeparator(line[0]) && line[0] != ',')
        return std::nullopt;
    const auto skipGap = [&] { line.remove_prefix(std::min(line.find_first_not_of(" \t;,"), line.size())); };
    skipGap();
    const std::string_view colour = line.substr(0, line.find_first_of(" \t;,"));
    if (toNumber(colour))
        line.remove_prefix(colour.size());
    else if (mayBeTitle && line.find(' ') != std::string_view::npos)
        return std::nullopt;
    skipGap();
    return unescapeName(line);
}

} // namespace

NumberFile::NumberFile(std::string_view text, Stage stage) {
    const auto size = static_cast<double>(text.size());
    for (std::size_t number = 1; !text.empty(); ++number) {
        if (number % 4096 == 0)
            stage.report(size - static_cast<double>(text.size()), size);
        const std::string_view line = takeLine(text);
        atLine([&] { return number; }, [&] { readLine(line, number); });
    }
    if (inComment_)
        throw ParseError(lineOf(numbers.size()),
                         "a comment after this line is opened with /* and never closed");
    if (decimalCommaLine_ != 0 && decimalPoints_) {
        throw ParseError(decimalCommaLine_,
                         "this line seems to have decimal commas, while others have decimal points");
    }
}

void NumberFile::readLine(std::string_view line, std::size_t number) {
    line = trimmed(line.substr(0, line.find('#')));
    if (std::optional<std::string> name = groupName(line, number == 1)) {
        groups.push_back({numbers.size(), std::move(*name)});
        return;
    }
    std::string plain = plainSpacing(line.substr(0, line.find("//")));
    removeBlockComments(plain);
    std::size_t skip = 0;
    if (numbers.size() <= 2) {
        split(plain, true, tokens_);
        if (readPreamble(tokens_, skip))
            return;
    }
    decimalPoints_ = decimalPoints_ || plain.find('.') != std::string::npos;
    if (skip == 0 && plain.find(',') != std::string::npos) {
        settleCommas(plain);
        if (decimalCommaLine_ == 0 && plain.find('.') != std::string::npos &&
            line.find('.') == std::string::npos)
            decimalCommaLine_ = number;
    }
    split(plain, true, tokens_);
    if (tokens_.size() <= skip)
        return;
    if (numbers.size() + tokens_.size() > 4 * limits::points)
        throw Error(fmt::format("the file has more than the limit of {} control points", limits::points));
    lines_.push_back({static_cast<std::uint32_t>(numbers.size()), static_cast<std::uint32_t>(number)});
    for (std::size_t k = skip; k < tokens_.size(); ++k)
        numbers.push_back(parseNumber(tokens_[k]));
}

void NumberFile::removeBlockComments(std::string& line) {
    for (std::size_t start = inComment_ ? 0 : line.find("/*"); start != std::string::npos;
         start = line.find("/*")) {
        const std::size_t end = line.find("*/", inComment_ ? start : start + 2);
        inComment_ = end == std::string::npos;
        line.replace(start, inComment_ ? end : end + 2 - start, " ");
    }
}

/// Returns true for a line without data. Otherwise `skip` is the number of header words on it.
bool NumberFile::readPreamble(const std::vector<std::string_view>& tokens, std::size_t& skip) {
    if (tokens.empty())
        return true;
    const std::string first = lowercase(tokens[0]);
    if (numbers.size() == 2 && header.empty() && (first == "y" || first == "n")) {
        header = first;
        skip = 1;
    }
    if (!numbers.empty() || !header.empty())
        return false;
    const auto numeric =
        static_cast<std::size_t>(std::count_if(tokens.begin(), tokens.end(), [](std::string_view token) {
            return std::any_of(token.begin(), token.end(), isDigit) && !isLetter(token[0]);
        }));
    const std::size_t word = first == "=" && tokens.size() > 1 ? 1 : 0;
    if (isHeaderWord(lowercase(tokens[word])) && numeric + word + 1 == tokens.size()) {
        header = lowercase(tokens[word]);
        skip = word + 1;
        return false;
    }
    const bool badNumber =
        first == "nan" || first == "inf" || first == "-nan" || first == "-inf" || first == "infinity";
    const bool startsLikeNumber = isDigit(first[0]) || (first.size() > 1 && !isLetter(first[0]) &&
                                                        (isDigit(first[1]) || first[1] == '.'));
    return !badNumber && (!startsLikeNumber || 2 * numeric <= tokens.size());
}

/// Commas are decimal on a line whose numbers are set apart by something else, and have one comma at most.
void NumberFile::settleCommas(std::string& line) {
    split(line, false, tokens_);
    std::erase(tokens_, ",");
    bool decimal = line.find('.') == std::string::npos;
    for (const std::string_view field : tokens_) {
        const std::size_t comma = field.find(',');
        if (comma == std::string_view::npos)
            continue;
        decimal =
            decimal && comma == field.rfind(',') && comma + 1 < field.size() && isDigit(field[comma + 1]);
    }
    // Alone on a line, "3,3" may be a pair of degrees; then the other lines are comma lists too.
    if (!decimal || (tokens_.size() == 1 && (decimalCommaLine_ == 0 || commaLists_))) {
        commaLists_ = true;
        return;
    }
    for (std::size_t at = 0; at + 1 < line.size(); ++at) {
        if (line[at] == ',' && isDigit(line[at + 1]) && (at == 0 || line[at - 1] != '"'))
            line[at] = '.';
    }
}

std::size_t NumberFile::lineOf(std::size_t index) const {
    const auto after = std::upper_bound(lines_.begin(), lines_.end(), index,
                                        [](std::size_t k, const Line& line) { return k < line.first; });
    return after == lines_.begin() ? 1 : std::prev(after)->number;
}

bool NumberFile::isWhole(std::size_t index, double low, double high) const {
    return index < numbers.size() && numbers[index] >= low && numbers[index] <= high &&
           numbers[index] == std::floor(numbers[index]);
}

std::size_t NumberFile::degreesAmong(std::size_t first, std::size_t count) const {
    auto line = std::upper_bound(lines_.begin(), lines_.end(), first,
                                 [](std::size_t k, const Line& each) { return k < each.first; });
    for (; line != lines_.end() && line + 1 != lines_.end() && line->first < first + count; ++line) {
        const bool pair = line[1].first - line->first == 2 && isWhole(line->first, 1, limits::degree) &&
                          isWhole(line->first + 1, 1, limits::degree);
        if (pair && (line->first - line[-1].first) % 3 == 0)
            return line->number;
    }
    return 0;
}

void NumberCursor::requirePoints(std::size_t count, std::size_t patch) const {
    if (const std::size_t line = file_.degreesAmong(at_, count))
        throw ParseError(line,
                         fmt::format("patch {} lacks some of its {} numbers before this line", patch, count));
    require(count, "patch", patch);
}

std::vector<std::size_t> NumberFile::lineLengths() const {
    std::vector<std::size_t> lengths(lines_.size());
    for (std::size_t k = 0; k < lines_.size(); ++k)
        lengths[k] = (k + 1 < lines_.size() ? lines_[k + 1].first : numbers.size()) - lines_[k].first;
    return lengths;
}

void NumberCursor::require(std::size_t count, std::string_view what, std::size_t index) const {
    if (left() >= count)
        return;
    throw ParseError(
        file_.lineOf(file_.numbers.size()),
        fmt::format("the file ends inside {} {}, after {} of its {} numbers", what, index, left(), count));
}

std::size_t NumberCursor::whole(std::string_view what, std::size_t low, std::size_t high) {
    if (left() == 0)
        fail(fmt::format("the file ends where {} should follow", what));
    const bool fits = file_.isWhole(at_, static_cast<double>(low), static_cast<double>(high));
    const double value = next();
    if (!fits)
        fail(fmt::format("{} must be a whole number from {} to {}, not {}", what, low, high, value));
    return static_cast<std::size_t>(value);
}

} // namespace loftsman
