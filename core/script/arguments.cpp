#include "core/script/arguments.hpp"

#include "core/base/text.hpp"
#include "core/surface/model.hpp"

#include <fmt/core.h>

namespace loftsman {

Arguments::Arguments(std::string_view line) {
    for (line = trimmed(line); !line.empty() && line[0] != '#'; line = trimmed(line)) {
        Word& word = words_.emplace_back(Word{{}, line[0] == '"'});
        std::size_t at = word.quoted ? 1 : 0;
        for (; at < line.size() && (word.quoted ? line[at] != '"' : !isSpace(line[at]) && line[at] != '#');
             ++at) {
            const bool escaped = word.quoted && line[at] == '\\' && at + 1 < line.size() &&
                                 std::string_view("\\\"n").find(line[at + 1]) != std::string_view::npos;
            if (escaped)
                ++at;
            word.text += escaped && line[at] == 'n' ? '\n' : line[at];
        }
        if (word.quoted && at++ == line.size())
            throw Error("a quote is not closed");
        line.remove_prefix(at);
    }
}

std::vector<std::string> Arguments::rest() const {
    std::vector<std::string> words;
    words.reserve(left());
    for (std::size_t k = next_; k < words_.size(); ++k)
        words.push_back(words_[k].text);
    return words;
}

std::string Arguments::word(std::string_view what) {
    if (empty())
        throw Error(fmt::format("the {} is missing", what));
    return words_[next_++].text;
}

double Arguments::number(std::string_view what) {
    const std::string text = word(what);
    if (const std::optional<double> value = toNumber(text))
        return *value;
    throw Error(fmt::format("the {} must be a number, not {}", what, inQuotes(text)));
}

std::size_t Arguments::whole(std::string_view what, std::size_t low, std::size_t high) {
    return wholeWithin(number(what), what, low, high);
}

Vec3 Arguments::vector(std::string_view what) {
    const Vec3 result{number(fmt::format("x of the {}", what)), number(fmt::format("y of the {}", what)),
                      number(fmt::format("z of the {}", what))};
    requireUsable(result);
    return result;
}

Vec3 Arguments::point() {
    return parsePoint(word("point"));
}

int Arguments::axis() {
    return choice(Names<int, 3>{"axis", {"x", "y", "z"}});
}

bool Arguments::flag(std::string_view name) {
    return option(name, 0).has_value();
}

std::optional<Arguments> Arguments::option(std::string_view name, std::size_t count) {
    const auto first = std::find_if(words_.begin() + static_cast<std::ptrdiff_t>(next_), words_.end(),
                                    [&](const Word& word) { return !word.quoted && word.text == name; });
    if (first == words_.end())
        return std::nullopt;
    auto last = first + 1;
    for (; last != words_.end() && count > 0 && !last->text.starts_with("--"); --count)
        ++last;
    Arguments values("");
    values.words_.assign(first + 1, last);
    words_.erase(first, last);
    return values;
}

void Arguments::requireEnd() const {
    if (!empty())
        throw Error(fmt::format("{} is one word too many", inQuotes(peek())));
}

std::size_t wholeWithin(double value, std::string_view what, std::size_t low, std::size_t high) {
    if (value < static_cast<double>(low) || value > static_cast<double>(high) || value != std::floor(value))
        throw Error(
            fmt::format("the {} must be a whole number from {} to {}, not {}", what, low, high, value));
    return static_cast<std::size_t>(value);
}

Vec3 parsePoint(std::string_view text) {
    Vec3 point(0);
    std::string_view rest = text;
    for (int axis = 0; axis < 3; ++axis) {
        const std::size_t comma = rest.find(',');
        const std::optional<double> value = toNumber(trimmed(rest.substr(0, comma)));
        if (!value || (axis == 0 && comma == std::string_view::npos))
            break;
        point[axis] = *value;
        requireUsable(point);
        if (comma == std::string_view::npos)
            return point;
        rest.remove_prefix(comma + 1);
    }
    throw Error(inQuotes(text) + " is not a point: write x,y or x,y,z");
}

std::string asWord(std::string_view text) {
    if (!text.empty() && text.find_first_of(" \t\r\n\v\f\"#") == std::string_view::npos &&
        !text.starts_with("--"))
        return std::string(text);
    std::string result = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\' || c == '\n')
            result += '\\';
        result += c == '\n' ? 'n' : c;
    }
    return result + '"';
}

std::string asWord(const Vec3& point) {
    return fmt::format("{},{},{}", point.x, point.y, point.z);
}
std::string asWords(const Vec3& vector) {
    return fmt::format("{} {} {}", vector.x, vector.y, vector.z);
}

} // namespace loftsman
