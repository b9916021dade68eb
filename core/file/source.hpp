#pragma once

#include "core/base/progress.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace loftsman {

/// What is wrong with a file's contents. Line 0 stands for the file as a whole.
class ParseError : public Error {
public:
    ParseError(std::size_t where, const std::string& cause) : Error(cause), line(where) {}

    std::size_t line;
};

/// Runs `work`, and gives its errors a line; `lineOf` is called only then.
template <class LineOf, class Work>
void atLine(const LineOf& lineOf, const Work& work) {
    try {
        work();
    } catch (const ParseError&) {
        throw;
    } catch (const Cancelled&) {
        throw;
    } catch (const Error& error) {
        throw ParseError(lineOf(), error.what());
    }
}

/// Throws for a folder, a missing or unreadable file, and one beyond limits::fileBytes.
std::string readFile(const std::filesystem::path& path, Stage stage = {});

/// UTF-8 with \n for line ends, from UTF-8, UTF-16 or Windows-1252 with any line ends. Throws for binary
/// data.
std::string decodeText(std::string bytes);

/// Takes the first line off the text.
std::string_view takeLine(std::string_view& text);

/// Turns the no-break spaces and the minus signs of word processors into plain ones.
std::string plainSpacing(std::string_view line);

/// A name as the rest of one line: whatever would end it, or start a comment, becomes %XX.
std::string escapeName(std::string_view name);
std::string unescapeName(std::string_view text);

} // namespace loftsman
