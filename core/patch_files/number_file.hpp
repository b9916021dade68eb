#pragma once

#include "core/file/source.hpp"

namespace loftsman {

/// A text file that is a list of numbers, perhaps with a title, a header word and `group` lines.
/// Its text must outlive it.
class NumberFile {
public:
    /// Throws at the first token that is not a number.
    explicit NumberFile(std::string_view text, Stage stage = {});

    struct Group {
        std::size_t first; ///< the index of the first number after the line
        std::string name;
    };

    std::vector<double> numbers;
    std::vector<Group> groups;
    std::string header; ///< BEZ, a Geomview keyword, or the "y" or "n" after two counts

    /// The line of a number; past the end, that of the last one.
    [[nodiscard]] std::size_t lineOf(std::size_t index) const;
    /// Whether the number exists and is whole and within the range.
    [[nodiscard]] bool isWhole(std::size_t index, double low, double high) const;
    /// The first line among these numbers that is a pair of degrees after a line of whole points; 0 if none
    /// is.
    [[nodiscard]] std::size_t degreesAmong(std::size_t first, std::size_t count) const;
    /// How many numbers each line has, for the lines that have any.
    [[nodiscard]] std::vector<std::size_t> lineLengths() const;
    /// Whether commas stand between digits in a file without any decimal point, so that they could be either
    /// kind.
    [[nodiscard]] bool commasAreDoubtful() const { return commaLists_ && !decimalPoints_; }

private:
    void readLine(std::string_view line, std::size_t number);
    bool readPreamble(const std::vector<std::string_view>& tokens, std::size_t& skip);
    void removeBlockComments(std::string& line);
    void settleCommas(std::string& line);

    struct Line {
        std::uint32_t first;
        std::uint32_t number;
    };
    std::vector<Line> lines_;
    std::vector<std::string_view> tokens_;
    bool inComment_ = false;
    bool decimalPoints_ = false;
    bool commaLists_ = false;
    std::size_t decimalCommaLine_ = 0;
};

/// Walks through a NumberFile. Every failure is a ParseError at the line reached.
class NumberCursor {
public:
    explicit NumberCursor(const NumberFile& file, std::size_t start = 0) : file_(file), at_(start) {}

    [[nodiscard]] std::size_t position() const { return at_; }
    [[nodiscard]] std::size_t left() const { return file_.numbers.size() - at_; }
    /// The line of the number read last.
    [[nodiscard]] std::size_t line() const { return file_.lineOf(at_ == 0 ? 0 : at_ - 1); }
    [[noreturn]] void fail(const std::string& cause) const { throw ParseError(line(), cause); }

    /// Fails unless that many numbers are left for `what`, which is number `index` of its kind.
    void require(std::size_t count, std::string_view what, std::size_t index) const;
    /// Also fails where those numbers run into the next patch's degrees, as they do after a missing point.
    void requirePoints(std::size_t count, std::size_t patch) const;
    /// After require().
    double next() { return file_.numbers[at_++]; }
    void skip(std::size_t count) { at_ += count; }
    std::size_t whole(std::string_view what, std::size_t low, std::size_t high);

private:
    const NumberFile& file_;
    std::size_t at_;
};

} // namespace loftsman
