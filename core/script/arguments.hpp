#pragma once

#include "core/base/names.hpp"
#include "core/base/vec.hpp"

#include <optional>

namespace loftsman {

/// The words of a command line, taken in turn. Whatever is missing or malformed throws.
class Arguments {
public:
    /// Words are set apart by spaces. Double quotes keep one together, and # outside them starts a comment.
    explicit Arguments(std::string_view line);

    [[nodiscard]] bool empty() const { return next_ == words_.size(); }
    [[nodiscard]] std::size_t left() const { return words_.size() - next_; }
    /// The next word, or nothing, without taking it.
    [[nodiscard]] std::string_view peek() const { return empty() ? std::string_view() : words_[next_].text; }

    /// The words that are left, without taking them.
    [[nodiscard]] std::vector<std::string> rest() const;

    std::string word(std::string_view what);
    double number(std::string_view what);
    std::size_t whole(std::string_view what, std::size_t low, std::size_t high);
    /// Three numbers.
    Vec3 vector(std::string_view what);
    /// One word: x,y or x,y,z.
    Vec3 point();
    int axis();

    template <class Enum, std::size_t Count>
    Enum choice(const Names<Enum, Count>& names) {
        return names.parse(word(names.what));
    }

    /// These take an option out from wherever it stands.
    bool flag(std::string_view name);
    /// The words after the option: `count` of them, or all up to the next option.
    std::optional<Arguments> option(std::string_view name, std::size_t count = std::string::npos);

    void requireEnd() const;

private:
    struct Word {
        std::string text;
        bool quoted = false;
    };
    std::vector<Word> words_;
    std::size_t next_ = 0;
};

/// Throws unless the value is a whole number in that range.
std::size_t wholeWithin(double value, std::string_view what, std::size_t low, std::size_t high);

Vec3 parsePoint(std::string_view text);

/// A name, a number or a point as Arguments reads it back exactly.
std::string asWord(std::string_view text);
std::string asWord(const Vec3& point);
std::string asWords(const Vec3& vector);

} // namespace loftsman
