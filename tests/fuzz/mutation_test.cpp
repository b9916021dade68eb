#include "tests/fuzz/reading.hpp"
#include "tests/support/support.hpp"

TEST_CASE("truncated and mutated files give a sound model or an error") {
    constexpr std::array pieces{"0",  "-1", "1e308", "nan", "4294967296", "31", "1e-320", ",",     "\n", " ",
                                "\"", "[",  "]",     "{",   "\\",         "#",  "\xFF",   "group", "end"};
    for (const std::filesystem::directory_entry& entry :
         std::filesystem::directory_iterator(LOFTSMAN_ROOT "/tests/data")) {
        const std::string text = contentsOf(entry.path());
        Random random(static_cast<unsigned>(text.size()));
        for (std::size_t end = 0; end < text.size(); end += 1 + text.size() / 200)
            CHECK_MESSAGE(readsSoundlyOrFails(text.substr(0, end)), text.substr(0, end));
        for (int round = 0; round < 200; ++round) {
            std::string bytes = text;
            for (unsigned edits = 1 + random.below(3); edits > 0; --edits) {
                const std::size_t at = random.below(bytes.size());
                const std::string piece = random.below(4) == 0 ? text.substr(random.below(text.size()), 12)
                                                               : pieces[random.below(pieces.size())];
                bytes.replace(at, random.below(4), piece);
            }
            CHECK_MESSAGE(readsSoundlyOrFails(bytes), bytes);
        }
    }
}
