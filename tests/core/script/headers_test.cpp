#include "tests/support/support.hpp"

#include <map>
#include <regex>
#include <set>
#include <sstream>

namespace {

std::set<std::string> headersIn(const std::string& text) {
    const std::regex path(R"(core/\w+/\w+\.hpp)");
    return {std::sregex_token_iterator(text.begin(), text.end(), path), {}};
}

} // namespace

TEST_CASE("the headers that are installed are those of the releases and those that the manual offers") {
    std::set<std::string> installed;
    std::set<std::string> listed;
    std::istringstream rows(contentsOf(LOFTSMAN_ROOT "/core/headers.txt"));
    for (std::string row; std::getline(rows, row);) {
        const std::set<std::string> named = row.starts_with('#') ? std::set<std::string>() : headersIn(row);
        installed.insert(named.begin(), named.end());
        if (!named.empty())
            listed.insert(row.substr(0, row.find(' ')));
    }
    const std::set<std::string> released = headersIn(contentsOf(LOFTSMAN_ROOT "/tests/released/headers.txt"));
    const std::set<std::string> offered = headersIn(contentsOf(LOFTSMAN_ROOT "/docs/library.md"));
    CHECK(released.size() == 205);
    for (const std::string& header : released)
        CHECK_MESSAGE(listed.contains(header), header);
    for (const std::string& header : offered)
        CHECK_MESSAGE(installed.contains(header), header);
    for (const std::string& header : listed)
        CHECK_MESSAGE((released.contains(header) || offered.contains(header)), header);
    // One that has moved has no file of its own.
    for (const std::string& header : installed) {
        const std::string text = contentsOf(LOFTSMAN_ROOT "/" + header);
        const std::regex include(R"(#include "([\w/.]+))");
        for (std::sregex_iterator found(text.begin(), text.end(), include); found != std::sregex_iterator();
             ++found)
            CHECK_MESSAGE(installed.contains((*found)[1]), header, " includes ", (*found)[1].str());
    }
}
