#include "tests/support/finishing.hpp"
#include "tests/support/support.hpp"

#include <fmt/core.h>

namespace {

/// Six holes of radius 1 in a row, each cut by itself.
std::string drilledBar() {
    std::string lines = "history on\nadd box --size 60 10 2\nrename P\n";
    for (int k = 0; k < 6; ++k)
        lines += fmt::format("add cylinder --height 4 --at {0} 0 0\nrename T{1}\ndifference P T{1}\n",
                             10 * k - 25, k);
    return lines;
}

std::ptrdiff_t skippedIn(const Editor& editor) {
    return std::ranges::count(editor.document().recipes, true, &Recipe::skipped);
}

} // namespace

TEST_CASE("a run of booleans is made again as one, and its steps when they are needed") {
    Editor editor = withFaces(drilledBar() + "set T0 radius 2");
    CHECK_EQ(skippedIn(editor), 5);
    CHECK_NEAR(volumeIn(checkSound(editor)), 1200 - 2 * pi * (4 + 5), 1e-6);
    const Scratch scratch;
    const std::string file = asWord((scratch.folder / "bar.loft").string());
    run(editor, fmt::format("save {0}\nopen {0}", file));
    CHECK_EQ(skippedIn(editor), 5);

    SUBCASE("a source that is shown is up to date") {
        run(editor, "sources P");
        // The bar with six holes, the one with five, and the last drill.
        CHECK_NEAR(volumeIn(surveyOf(Editor({editor.model()}))), 2400 - 2 * pi * (9 + 8) + 4 * pi, 1e-6);
    }
    SUBCASE("a step that is baked is up to date") {
        const Recipe& step = *std::ranges::find(editor.document().recipes, true, &Recipe::skipped);
        run(editor, fmt::format("bake step:{}\nset T5 radius 3", step.id));
        CHECK_NEAR(volumeIn(checkSound(editor)), 1200 - 2 * pi * (4 + 4 + 9), 1e-6);
    }
    SUBCASE("tools may come to overlap") {
        run(editor, "set T3 at -25 0 0");
        CHECK_NEAR(volumeIn(checkSound(editor)), 1200 - 2 * pi * (4 + 4), 1e-6);
    }
    SUBCASE("a later fillet stays on its hole") {
        run(editor, "select edge --near -4,0,1\nfillet 0.5\nset T2 at -5 1 0\nset T0 radius 1");
        Editor afresh = withFaces(drilledBar() + "select edge --near -4,0,1\nfillet 0.5");
        CHECK_NEAR(volumeIn(checkSound(editor)), volumeIn(surveyOf(afresh)), 1e-6);
        CHECK_EQ(skippedIn(editor), 5);
    }
    SUBCASE("the step that fails is named, and nothing changes") {
        const Document before = editor.document();
        CHECK_ERROR(run(editor, "set T2 radius 100"), "cannot follow");
        CHECK(editor.document().recipes == before.recipes);
    }
}
