#include "tests/support/finishing.hpp"

#include <random>

namespace {

/// A block with a boss or a pocket, some of its edges, and a blend. Half have round numbers, and so flush and
/// tangent faces.
std::array<std::string, 2> randomBlend(unsigned seed) {
    std::mt19937 random(seed);
    const auto below = [&](unsigned count) { return static_cast<unsigned>(random() % count); };
    const auto number = [&](double low, double high) {
        const double value = between(low, high, below(1000) / 1000.0);
        return seed % 2 == 0 ? value : std::round(2 * value) / 2;
    };
    Vec3 place{number(-4, 4), number(-3, 3), number(-3, 3)};
    place[static_cast<int>(below(3))] += 2;
    const std::array sizes{number(2, 7), number(2, 7), number(4, 9)};
    const std::array tools{fmt::format("box --size {} {} {}", sizes[0], sizes[1], sizes[2]),
                           fmt::format("cylinder --radius {} --height {}", sizes[0] / 2, sizes[2]),
                           fmt::format("sphere --radius {}", sizes[2] / 2)};
    const std::string& tool = tools[below(3)];
    const std::array near{place.x + number(-2, 2), place.y + number(-2, 2), place.z + number(-2, 2)};
    const char* kind = below(2) == 0 ? "union" : "difference";
    const char* pick = below(3) == 0 ? "face" : "edge";
    const char* command = below(4) == 0 ? "chamfer" : "fillet";
    return {fmt::format(
                "add box --size 10 8 6\nrename A\nadd {} --at {},{},{}\n{} A {}\nselect {} --near {},{},{}",
                tool, place.x, place.y, place.z, kind, tool.substr(0, tool.find(' ')), pick, near[0], near[1],
                near[2]),
            fmt::format("{} {}", command, 0.125 * (1 + below(4)))};
}

} // namespace

TEST_CASE("seeded blends are sound and near their edges, or are refused with nothing changed") {
    const char* asked = std::getenv("LOFTSMAN_RANDOM_BLENDS");
    const unsigned count = asked != nullptr ? static_cast<unsigned>(std::stoul(asked)) : 120;
    unsigned made = 0;
    for (unsigned seed = 0; seed < count; ++seed) {
        const auto lines = randomBlend(seed);
        const std::string& part = lines[0];
        const std::string& command = lines[1];
        INFO(part, "\n", command);
        Editor editor;
        if (errorOf([&] { run(editor, "version 3\n" + part); }) != "no error")
            continue;
        const Model before = editor.model();
        const Survey old = surveyOf(editor);
        if (errorOf([&] { run(editor, command); }) != "no error") {
            CHECK(editor.model() == before);
            continue;
        }
        ++made;
        const Survey found = checkSound(editor);
        // No blend of 0.5 moves the surface by more than that on average.
        CHECK(std::abs(volumeIn(found) - volumeIn(old)) < 0.5 * old.area / 4);
        CHECK(editor.model() != before);
    }
    MESSAGE(made << " of " << count << " were made");
    CHECK(made >= 0.8 * count);
}
