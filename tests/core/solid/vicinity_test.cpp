// LOFTSMAN_RANDOM_SOLIDS sets how many chains are tried.
#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"
#include "core/surface/faces.hpp"
#include "tests/support/script.hpp"

namespace {

/// 60 × 60 × 5, with 36 holes of radius 2.
const std::string drilledPlate =
    "version 3\nadd box --size 60 60 5\nadd cylinder --radius 2 --height 9 --at -25 -25 0\n"
    "array cylinder 6 10 0 0 6 0 10 0\ndifference box cylinder\n";
constexpr double drilledVolume = 5 * (3600 - 36 * 4 * pi);

/// With round numbers half of the time.
std::string randomTool(Random& random, const Vec3& at, double size) {
    const bool round = random.below(2) == 0;
    const auto number = [&](double value) { return round ? std::round(value * 2 / size) * size / 2 : value; };
    const double radius = number(size * random.between(0.5, 1.5));
    const std::array shapes{
        fmt::format("sphere --radius {}", radius),
        fmt::format("cylinder --radius {} --height {}", radius, number(size * random.between(1, 5))),
        fmt::format("box --size {} {} {}", 2 * radius, number(size * random.between(1, 3)),
                    number(size * random.between(1, 5)))};
    return fmt::format("add {} --at {} {} {}\nrename T\n{}", shapes[random.below(3)], number(at.x),
                       number(at.y), number(at.z),
                       round ? "" : fmt::format("rotate x {}\n", random.between(0, 90)));
}

} // namespace

TEST_CASE("a cut in a large part changes little of it, in the model and in the history") {
    Editor editor = after(
        "version 3\nadd cage box\ncage-subdivide\ncage-subdivide\ncage-subdivide\nselect all\nrename P\n"
        "add sphere --radius 0.1 --at 0 0 0.85");
    const Model before = editor.model();
    REQUIRE_GT(before.size(), 1000);
    run(editor, "difference P sphere");
    CHECK(surveyOf(editor).closed());
    std::size_t moved = 0;
    for (std::size_t id = 0; id + 100 < before.size(); ++id)
        moved += editor.model().patch(id) == before.patch(id) ? 0 : 1;
    CHECK_LT(moved, before.size() / 4);
    CHECK_LT(editor.history().back().steps[0].size(), 2 * before.size());
    run(editor, "undo");
    CHECK(editor.model() == before);
}

TEST_CASE("far from most of a part, a tool is still known to be inside it, outside it, or flush with it") {
    const double ball = 4 * pi / 3;
    checkSolid(drilledPlate + "add sphere --radius 1\ndifference box sphere", drilledVolume - ball);
    checkSolid(drilledPlate + "add sphere --radius 1\nunion box sphere", drilledVolume);
    checkSolid(drilledPlate +
                   "add sphere --radius 1\ndifference box sphere\nadd sphere --radius 1.5\nunion box sphere",
               drilledVolume);
    checkSolid(drilledPlate +
                   "select part 0\nflip\nadd sphere --radius 1 --at 0 0 2.5\ndifference box sphere",
               drilledVolume - ball / 2);

    Editor editor = after(drilledPlate + "add sphere --radius 1 --at 5 5 0");
    CHECK_HAS(run(editor, "difference box sphere"), "takes nothing away");
    CHECK_HAS(run(editor, "add sphere --radius 1 --at 5 5 0\nunion box sphere"), "2 separate solids");

    // The plug's ends become one with the large faces, and its hole is gone.
    editor = after(drilledPlate);
    const std::size_t faces = faceCount(editor.model());
    checkSolid(editor, "add cylinder --radius 3 --height 5 --at 5 5 0\nunion box cylinder",
               drilledVolume + 20 * pi);
    CHECK_EQ(faceCount(editor.model()), faces - 1);
}

TEST_CASE("a plane cuts a prism, and a cone squarely, in exact curves") {
    for (const double degrees : {0.0, 20.0, 55.0})
        checkSolid(fmt::format("version 3\nadd box --size 10 10 2\nadd cylinder --radius 1 --height "
                               "20\nrotate x {}\ndifference box cylinder",
                               degrees),
                   200 - 2 * pi / std::cos(toRadians(degrees)), 1e-6);
    checkSolid("version 3\nadd box --size 10 10 2\nadd cone --radius 2 --height 4\ndifference box cone",
               200 - 2 * pi / 3 * (1.5 * 1.5 + 1.5 * 0.5 + 0.5 * 0.5), 1e-6);
}

TEST_CASE("chains of booleans on the vicinity of each tool agree with those on the whole part") {
    const std::array parts{
        drilledPlate + "rename P",
        std::string("version 3\nadd sphere --radius 30\nadd cylinder --radius 2 --height 70 --at -15 -15 0\n"
                    "array cylinder 5 7.5 0 0 5 0 7.5 0\ndifference sphere cylinder\nrename P"),
        std::string(
            "version 3\nadd cage box --size 50 50 50\ncage-subdivide\ncage-subdivide\nselect all\nrename P")};
    const char* given = std::getenv("LOFTSMAN_RANDOM_SOLIDS");
    const unsigned chains = given != nullptr ? std::stoul(given) : 6;
    unsigned refused = 0;
    for (unsigned seed = 0; seed < chains; ++seed) {
        Random random(seed);
        Editor editor = after(parts[seed % parts.size()]);
        Vec3 at = editor.model().patch(random.below(editor.model().size()))[0];
        for (int step = 0; step < 4; ++step, at += random.vector(3)) {
            const Model part = editor.model();
            const std::string tool = randomTool(random, at, 2.5);
            const bool joins = random.below(3) == 0;
            INFO("seed ", seed, ", step ", step, ": ", tool, joins ? "union" : "difference");
            Model whole;
            const std::string refusal = errorOf([&] {
                whole = combine(part, after("version 3\n" + tool).model(),
                                joins ? Boolean::Union : Boolean::Difference, 0, {}, CutFrom::TrueFaces);
            });
            const std::string said =
                errorOf([&] { run(editor, tool + (joins ? "union P T" : "difference P T")); });
            if (refusal != "no error" || said != "no error") {
                MESSAGE("on the whole part: ", refusal, "; on the vicinity: ", said);
                ++refused;
                break;
            }
            const Survey found = surveyOf(editor);
            CHECK(found.closed());
            CHECK(found.folded.empty());
            CHECK(found.flipped.empty());
            CHECK_NEAR(volumeOf(editor.model()), volumeOf(whole), 1e-5 * volumeOf(whole));
            CHECK_EQ(faceCount(editor.model()), faceCount(whole));
        }
    }
    CHECK_LE(refused, chains / 50);
}
