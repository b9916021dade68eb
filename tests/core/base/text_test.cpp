#include "core/base/text.hpp"
#include "tests/support/support.hpp"

TEST_CASE("numbers read back exactly, with and without from_chars") {
    for (const auto read : {toNumber, toNumberPortably}) {
        Random random(3);
        for (int k = 0; k < 2000; ++k) {
            const double value =
                std::ldexp(random.between(-1, 1) / 3, static_cast<int>(random.below(2000)) - 1000);
            CHECK(read(fmt::format("{}", value)) == value);
        }
        CHECK(read(".5") == 0.5);
        CHECK(read("+5.") == 5);
        CHECK(read("-1.07D-4") == -1.07e-4);
        CHECK(read("0e999999999999999999999") == 0);
        for (const char* bad : {"", ".", "-", "+-1", "1e", "1e+", "e5", "1,5", "1.2.3", "0x10", "nan", "inf",
                                "1e999", "1e-999", " 1"})
            CHECK_MESSAGE(!read(bad), bad);
    }
}
