#include "core/sketch/lettering.hpp"
#include "tests/support/script.hpp"

namespace {

Box boxOfText(const std::string& words) {
    return hullOf(lettering({}, words, 10));
}

} // namespace

TEST_CASE("text is kerned") {
    // The V starts under the A, which it cannot by their widths alone.
    const std::vector<Profile> letters = lettering({}, "AV", 10);
    CHECK(letters.back().hull().min.x < letters.front().hull().max.x);
    CHECK(boxOfText("ToTo").max.x < boxOfText("TToo").max.x - 0.3);
}

TEST_CASE("a combining accent sits on its letter") {
    CHECK(lettering({}, "e\u0301", 10) == lettering({}, "\u00e9", 10));
    // No font has this one ready made.
    const Box plain = boxOfText("X");
    const Box accented = boxOfText("X\u0301");
    CHECK(accented.max.y > plain.max.y + 1);
    CHECK_NEAR(accented.max.x, plain.max.x, 1e-9);
}

TEST_CASE("Hebrew runs from right to left, and Arabic letters join") {
    // Lamed is the one letter that rises above the others, and it is typed first.
    const std::vector<Profile> letters = lettering({}, "\u05dc\u05d1\u05d1", 10);
    REQUIRE(letters.size() == 3);
    CHECK(letters[2].hull().max.y > letters[0].hull().max.y + 1);
    CHECK(letters[2].hull().min.x > letters[1].hull().max.x);
    CHECK(lettering({}, "\u0633\u0633\u0633", 10).size() == 1);
}

TEST_CASE("a long text has the outlines of its letters, and one beyond the limit is refused") {
    CHECK(lettering({}, std::string(2000, 'i'), 1).size() == 4000);
    CHECK_ERROR(lettering({}, std::string(2001, 'i'), 1), "the limit is 2000");
}

TEST_CASE("a parallel that is too near to work out is refused") {
    CHECK_ERROR(after("circle C 0,0 1\ncurve-offset C 1e-13"), "the distance must be from");
    CHECK(after("circle C 0,0 1\ncurve-offset C 1e-5").document().curves.size() == 1);
}
