#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace loftsman {

struct Streams {
    std::istream& in;
    std::ostream& out;
    std::ostream& err;
};

/// Returns the exit status: 0, 1 for bad input or a failed operation, 2 for wrong usage.
int runCli(std::vector<std::string> words, const Streams& streams);

} // namespace loftsman
