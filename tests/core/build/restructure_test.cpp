#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "tests/support/script.hpp"

TEST_CASE("a split changes no shape, and is carried on so that a closed model stays closed") {
    Random random(30);
    for (const ClosedModel& each : closedModels()) {
        INFO(std::string(each.name));
        Editor editor({scrambled(each.model, random)});
        const Patch first = editor.model().patch(0);
        const Survey before = surveyOf(editor);
        run(editor, "split 0 u 0.3\nsplit 0 v 0.8\nsplit 3 v 0.1");
        CHECK_NEAR(distanceToPatch(first, position(editor.model().patch(0), Vec2(0.5)), Vec2(0.2)), 0.0,
                   1e-9);
        const std::size_t count = editor.model().size();
        run(editor, "subdivide");
        CHECK_EQ(editor.model().size(), 4 * count);
        REQUIRE(surveyOf(editor).closed());
        CHECK_NEAR(*surveyOf(editor).volumes[0], *before.volumes[0], 1e-12);
    }
    CHECK_EQ(after("open teapot\nsplit 4 v 0.5").model().size(), 36);
}

TEST_CASE("grown and bridged patches are joined, smooth, and face as their neighbours do") {
    Editor editor = after(
        "add sheet 2 1\npull 0 0.7 0.5 0 0 0.4\nselect edge 0 2\nselect edge 1 2 --add\ngrow 0.5\ngrow");
    CHECK_EQ(surveyOf(editor).seams.size(), 7);
    run(editor, "add sheet 1 1\nrotate x 40\nmove 4 0 1\nselect edge 1 1\nselect edge 6 3 --add\nbridge");
    CHECK_EQ(editor.topology().partCount(), 1);
    CHECK_LT(worstAngle(editor), 1e-9);
    CHECK(surveyOf(editor).flipped.empty());
    CHECK_ERROR(run(editor, "select edge 0 1\ngrow"), "not an open edge");
}

TEST_CASE("detach parts patches, join closes them again, and orient turns them outward") {
    Editor editor = after("add sphere\nselect patch 9 10\ndetach\nflip\nmove 0.001 0 0");
    CHECK_EQ(surveyOf(editor).nearMisses.size(), 6);
    CHECK_HAS(run(editor, "select none\njoin"), "joined 6 seams");
    CHECK(surveyOf(editor).closed());
    CHECK_EQ(surveyOf(editor).flipped.size(), 6);
    CHECK_HAS(run(editor, "orient"), "turned over 2 patches");
    CHECK(surveyOf(editor).flipped.empty());
}

TEST_CASE("a mirrored half is joined along the plane, and is not inside out") {
    const Editor editor = after("curve p bezier 0,0,0 2,0,0 1,0,2 0,0,2\nrevolve p z 180\nmirror y");
    CHECK(surveyOf(editor).closed());
    CHECK(surveyOf(editor).flipped.empty());
}

CORPUS_TEST_CASE("the bunny's near misses are found and joined") {
    const std::filesystem::path folder = corpus();
    Editor editor(openModel(folder / "bez/bunny.bez").document);
    // Counted by comparing every pair of open edges: 75 are within 0.007, and 3 more within 0.0125.
    CHECK_EQ(surveyOf(editor).nearMisses.size(), 78);
    CHECK_HAS(run(editor, "join 0.007"), "joined 75 seams");
    CHECK_EQ(surveyOf(editor).nearMisses.size(), 3);
}
