#include "core/patch_files/rib_requests.hpp"

#include "core/base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace loftsman {

const std::string& RibRequest::text(std::size_t index) const {
    if (index >= values.size() || !values[index].text)
        throw Error(fmt::format("argument {} of {} must be a string", index + 1, name));
    return *values[index].text;
}

const std::vector<double>& RibRequest::array(std::size_t index) const {
    if (index >= values.size() || values[index].numbers.empty())
        throw Error(fmt::format("argument {} of {} must be numeric", index + 1, name));
    return values[index].numbers;
}

double RibRequest::number(std::size_t index) const {
    return array(index).front();
}

std::size_t RibRequest::whole(std::size_t index, std::size_t low, std::size_t high) const {
    const double value = number(index);
    if (value < static_cast<double>(low) || value > static_cast<double>(high) || value != std::floor(value)) {
        throw Error(fmt::format("argument {} of {} must be a whole number from {} to {}, not {}", index + 1,
                                name, low, high, value));
    }
    return static_cast<std::size_t>(value);
}

std::vector<double> RibRequest::numbers(std::size_t count) const {
    std::vector<double> all;
    for (const RibValue& value : values)
        all.insert(all.end(), value.numbers.begin(), value.numbers.end());
    if (all.size() != count)
        throw Error(fmt::format("{} takes {} numbers, not {}", name, count, all.size()));
    return all;
}

const RibValue* RibRequest::parameter(std::string_view token) const {
    for (std::size_t k = 0; k + 1 < values.size(); ++k) {
        const std::optional<std::string>& declared = values[k].text;
        if (declared && declared->substr(declared->rfind(' ') + 1) == token)
            return &values[k + 1];
    }
    return nullptr;
}

std::string_view RibRequests::peek() {
    constexpr std::string_view noBreakSpace = "\u00A0";
    while (!text_.empty()) {
        const char c = text_.front();
        const bool separator =
            isSpace(c) || c == ';' || (c == ',' && (text_.size() == 1 || !isDigit(text_[1])));
        if (c == '#')
            text_.remove_prefix(std::min(text_.find('\n'), text_.size()));
        else if (text_.starts_with(noBreakSpace))
            text_.remove_prefix(noBreakSpace.size());
        else if (separator)
            text_.remove_prefix(1);
        else
            break;
        if (c == '\n')
            ++line_;
    }
    const auto end = std::find_if(text_.begin(), text_.end(), [&](char c) {
        return isSpace(c) || c == '[' || c == ']' || c == '"' || c == '#' || c == ';' || c == noBreakSpace[0];
    });
    return text_.substr(0, std::max<std::size_t>(static_cast<std::size_t>(end - text_.begin()), 1));
}

std::string RibRequests::takeString(RibRequest& request) {
    std::string result;
    std::size_t at = 1;
    // Stopping at the end of the line keeps one stray quote in a title from swallowing the file.
    for (; at < text_.size() && text_[at] != '"' && text_[at] != '\n'; ++at) {
        if (text_[at] != '\\' || at + 1 == text_.size()) {
            result += text_[at];
        } else if (text_[++at] == '\n') {
            ++line_;
        } else if (isDigit(text_[at])) {
            unsigned code = 0;
            for (const std::size_t end = std::min(at + 3, text_.size()); at < end && isDigit(text_[at]); ++at)
                code = 8 * code + static_cast<unsigned>(text_[at] - '0');
            --at;
            result += static_cast<char>(code);
        } else {
            const std::size_t known = std::string_view("nrtbf").find(text_[at]);
            result += known == std::string_view::npos ? text_[at] : "\n\r\t\b\f"[known];
        }
    }
    if (at < text_.size() && text_[at] == '"')
        ++at;
    else if (!request.problem)
        request.problem = ParseError(line_, "a string has no closing quote");
    text_.remove_prefix(at);
    return asUtf8(result);
}

std::optional<RibRequest> RibRequests::next() {
    RibRequest request{std::string(peek()), line_, {}, {}};
    if (request.name.empty())
        return std::nullopt;
    text_.remove_prefix(request.name.size());
    const auto complain = [&](const std::string& cause) {
        if (!request.problem)
            request.problem = ParseError(line_, cause);
    };
    bool inArray = false;
    std::string_view token = peek();
    for (; !token.empty() && !isLetter(token[0]); token = peek()) {
        if (!inArray)
            request.values.emplace_back();
        RibValue& value = request.values.back();
        if (token == "\"") {
            std::string text = takeString(request);
            if (!value.text)
                value.text = std::move(text);
            continue;
        }
        text_.remove_prefix(token.size());
        if (token == "[" || token == "]") {
            if (inArray == (token == "["))
                complain("the brackets do not match");
            inArray = token == "[";
            continue;
        }
        std::optional<double> number = toNumber(token);
        if (!number) {
            std::string plain = plainSpacing(token.substr(0, token.size() - (token.ends_with(',') ? 1 : 0)));
            std::replace(plain.begin(), plain.end(), ',', '.');
            number = toNumber(plain);
        }
        if (number)
            value.numbers.push_back(*number);
        else
            complain(inQuotes(token) + " is not a finite number" +
                     (token.find(',') == std::string_view::npos ? "" : ", even with a decimal comma"));
    }
    if (inArray)
        complain(token.empty() ? "the file ends inside an array"
                               : inQuotes(token) + " is not a finite number");
    return request;
}

} // namespace loftsman
