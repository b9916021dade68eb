#include "core/document/recipes.hpp"
#include "tests/support/script.hpp"

namespace {

bool says(Editor& editor, const std::string& lines, const std::string& words) {
    return run(editor, lines).find(words) != std::string::npos;
}

} // namespace

TEST_CASE("a mirror image of one part of a recipe follows it, and no other part is mirrored") {
    const Scratch folder;
    Editor editor = after("history on\nadd cylinder --radius 3 --height 10 --at 20 10 5\nmirror x\nmirror y");
    checkSolid(editor, "set cylinder radius 4", 480 * pi);
    CHECK(editor.topology().partCount() == 3);
    const std::string file = folder / "bosses.loft";
    checkSolid(editor, "save " + file + "\nopen " + file + "\nset cylinder height 5", 240 * pi);
    CHECK_NEAR(editor.bounds().min.y, -14.0, 0.2);
}

TEST_CASE("a mirror image of some patches of a recipe says that it does not follow") {
    Editor editor = after("history on\nadd box --at 5,0,0\nselect patch 0");
    CHECK(says(editor, "mirror x", "does not follow"));
    run(editor, "set box size 4 4 4");
    CHECK(editor.model().size() == 7);
}

TEST_CASE("a rebuild that changes the number of parts warns") {
    Editor editor = after(
        "history on\nadd box --size 6 2 2\nadd cylinder --radius 0.5 --height 4\ndifference box cylinder");
    CHECK(!says(editor, "set cylinder radius 0.8", "warning"));
    CHECK(says(editor, "set cylinder radius 1.5", "warning: 'box' is now 2 parts, where it was 1"));
}

TEST_CASE("an edit under symmetry warns if its points have no mirror image") {
    const std::string lost = "has no mirror image in x";
    for (const char* edit : {"select patch 3\nmove 0 0 0.1", "select patch 3\npush 0.1",
                             "pull 3 0.5 0.5 0 0 0.1", "brush inflate 0.5 0 0.87 0.5 0.5"}) {
        CAPTURE(edit);
        Editor even = after("add sphere\nsymmetry x");
        CHECK_FALSE(says(even, edit, lost));
        Editor uneven = after("add sphere --at 0.1,0,0\nsymmetry x");
        CHECK(says(uneven, edit, lost));
    }
    for (const char* edit : {"move 0 0 0.1", "cage-extrude 0.5", "cage-inset 0.3"}) {
        CAPTURE(edit);
        Editor even = after("add cage box 3\nsymmetry x\ncage-select face 0");
        CHECK_FALSE(says(even, edit, lost));
        Editor uneven = after("add cage box 3 --at 0.1,0,0\nsymmetry x\ncage-select face 0");
        CHECK(says(uneven, edit, lost));
    }
}

TEST_CASE("a mesh of a model with near misses warns of its cracks") {
    const Scratch folder;
    const std::string line = "export " + (folder / "box.stl");
    Editor editor = after("add box");
    CHECK_FALSE(says(editor, line, "warning"));
    CHECK(says(editor, "select patch 0\ndetach\nmove 0 0 0.001\n" + line, "warning: the mesh has cracks"));
}
