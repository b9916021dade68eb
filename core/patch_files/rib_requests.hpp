#pragma once

#include "core/file/source.hpp"

#include <optional>

namespace loftsman {

/// A number, a string, or an array of either.
struct RibValue {
    std::vector<double> numbers;
    std::optional<std::string> text; ///< of an array, the first
};

struct RibRequest {
    std::string name;
    std::size_t line = 0;
    std::vector<RibValue> values;
    /// The first thing wrong with its values. It matters only if the request is one that is read.
    std::optional<ParseError> problem;

    /// These throw where the value is missing or of another kind.
    [[nodiscard]] const std::string& text(std::size_t index) const;
    [[nodiscard]] double number(std::size_t index) const;
    [[nodiscard]] std::size_t whole(std::size_t index, std::size_t low, std::size_t high) const;
    [[nodiscard]] const std::vector<double>& array(std::size_t index) const;
    /// All its numbers, bracketed or not, of which there must be `count`.
    [[nodiscard]] std::vector<double> numbers(std::size_t count) const;
    /// The value after the token `token` in the parameter list, which may declare its type.
    [[nodiscard]] const RibValue* parameter(std::string_view token) const;
};

/// Cuts the text of a RenderMan file into requests.
class RibRequests {
public:
    explicit RibRequests(std::string_view text) : text_(text) {}

    std::optional<RibRequest> next();
    [[nodiscard]] std::size_t bytesLeft() const { return text_.size(); }

private:
    /// Moves on to the next token, and gives it without taking it: a word, a bracket or a quote.
    std::string_view peek();
    std::string takeString(RibRequest& request);

    std::string_view text_;
    std::size_t line_ = 1;
};

} // namespace loftsman
