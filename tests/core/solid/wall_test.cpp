#include "tests/support/script.hpp"

#include <regex>

namespace {

void checkWall(const std::string& lines, double volume, double share = 3e-4) {
    INFO(lines);
    CHECK_EQ(errorOf([&] { checkSolid(lines, volume, share); }), "no error");
}

} // namespace

TEST_CASE("walls on smooth parts match closed forms") {
    checkWall("add sphere\nthicken sphere 0.2", 4 * pi / 3 * (1.728 - 1));
    checkWall("add sphere\nthicken sphere -0.2", 4 * pi / 3 * (1 - 0.512));
    checkWall("add sphere\nflip\nthicken sphere 0.2", 4 * pi / 3 * (1.728 - 1));
    checkWall("add torus --radius 1 --tube 0.4\nthicken torus -0.1", 2 * pi * pi * (0.16 - 0.09));
    checkWall("add sheet 2 3\nthicken sheet 0.25", 1);
    checkWall("add sphere\nslice sphere z 0\nthicken sphere -0.1", 2 * pi / 3 * (1 - 0.729));
    // A spherical sector, less a smaller one.
    checkWall("add sphere\nslice sphere x 0.3\nthicken sphere 0.1", 2 * pi / 3 * 1.3 * 0.331);
}

TEST_CASE("walls cross sharp edges") {
    checkWall("add box\nthicken box -0.1", 8 - 1.8 * 1.8 * 1.8, 1e-9);
    checkWall("add box\nthicken box 0.1", 2.2 * 2.2 * 2.2 - 8, 1e-9);
    checkWall("add cylinder\nthicken cylinder -0.1", pi * (2 - 0.81 * 1.8));
    checkWall("add cylinder\nthicken cylinder 0.3", pi * (1.69 * 2.6 - 2));
    checkWall("add box\nslice box z 0.5\nthicken box -0.1", 6 - 1.8 * 1.8 * 1.4, 1e-9);
    checkWall("add box\nslice box z 0.5\nthicken box 0.1", 2.2 * 2.2 * 1.6 - 6, 1e-9);
    checkWall("add cylinder\nslice cylinder z 0.5\nthicken cylinder -0.1", pi * (1.5 - 0.81 * 1.4));
    checkWall("add box\nadd cylinder --radius 0.4 --height 3\ndifference box cylinder\nthicken box -0.1",
              8 - 0.32 * pi - 1.8 * (3.24 - 0.25 * pi));
    checkWall("add box\nrename A\nadd box --at 1,1,1\ndifference A box\nthicken A -0.1", 7 - (5.832 - 1),
              1e-9);
    checkWall("add sphere\nslice sphere z 0 --cap\nthicken sphere -0.1",
              2 * pi / 3 - pi * 0.64 * (2.7 - 0.8) / 3);
    // A cone's offsets are scaled about the centre of the ball inside it.
    const double inradius = (std::sqrt(5.0) - 1) / 2;
    checkWall("add cone\nthicken cone -0.1", 2 * pi / 3 * (1 - std::pow(1 - 0.1 / inradius, 3)));
    checkWall("add cone\nthicken cone 0.1", 2 * pi / 3 * (std::pow(1 + 0.1 / inradius, 3) - 1));
    // Two balls of radius r, 1 apart, share a lens.
    const auto pair = [](double r) {
        return 8 * pi / 3 * r * r * r - pi * (4 * r + 1) * (2 * r - 1) * (2 * r - 1) / 12;
    };
    checkWall("add sphere\nrename A\nadd sphere --at 0.6,0,0.8\nunion A sphere\nthicken A 0.1",
              pair(1.1) - pair(1), 1e-3);
}

TEST_CASE("a wall that is too thick is refused with the place, and a thickness that works") {
    for (const char* part : {"add sphere\nthicken 0 -1.5", "add torus\nthicken 0 0.8",
                             "add box\nthicken 0 -1.2", "add cylinder --radius 3\nthicken 0 -1.1"}) {
        const std::string lines = part;
        const std::string said = errorOf([&] { after(lines); });
        std::smatch found;
        INFO(said);
        REQUIRE(std::regex_search(said, found, std::regex(R"(too thick: .* at \(.*\); (\S+) would work)")));
        const Survey result = surveyOf(after(lines.substr(0, lines.rfind(' ') + 1) + found[1].str()));
        CHECK(result.closed());
        CHECK(result.intersections.empty());
    }
    CHECK_ERROR(after("add cone\nscale 1 2 1\nthicken cone 0.1"), "comes to a point at (0, 0, 1)");
    CHECK_ERROR(after("add box\nthicken box 0"), "must be above 0");
}
