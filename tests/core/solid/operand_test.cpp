#include "tests/support/script.hpp"

#include <fmt/core.h>

namespace {

/// Three by three cubes of 10 that touch, all named "cubes".
std::string nineCubes() {
    std::string lines;
    for (int k = 0; k < 9; ++k)
        lines += fmt::format("add box --size 10 10 10 --at {},{},0\nrename cubes\n", k % 3 * 10 - 10,
                             k / 3 * 10 - 10);
    return lines;
}

std::string saidBy(const std::string& lines) {
    Editor editor;
    return run(editor, lines);
}

bool warnsOf(const std::string& lines, const std::string& words) {
    const std::string said = saidBy(lines);
    return said.find("warning") != std::string::npos && said.find(words) != std::string::npos;
}

} // namespace

TEST_CASE("parts of one operand that touch are united first") {
    checkSolid(nineCubes() + "add cylinder --radius 8 --height 20\ndifference cubes cylinder",
               9000 - 640 * pi);
    checkSolid(nineCubes() + "add cylinder --radius 30 --height 8\ndifference cylinder cubes",
               7200 * pi - 7200, 1e-4);
    checkSolid(nineCubes() + "add sphere --radius 7 --at 5,5,5\nunion cubes sphere", 9000 + 2 * pi * 343 / 3);
    checkSolid(nineCubes() + "slice cubes z 2 --cap", 6300);
    checkSolid(
        nineCubes() +
            "add cylinder --radius 8 --height 20\ncut cubes cylinder --cap\nselect solid cylinder\ndelete",
        9000);
}

TEST_CASE("so are parts that overlap, or lie one in another") {
    const std::string tool = "add box --size 1 1 4\nrename tool\ndifference A tool";
    checkSolid("add box\nrename A\nadd box --at 1,0,0\nrename A\n" + tool, 12 - 2);
    checkSolid("add box\nrename A\nadd sphere --radius 0.8\nrename A\n" + tool, 8 - 2);
}

TEST_CASE("parts that touch only along an edge stay two") {
    const Editor editor = after("add box\nrename A\nadd box --at 2,2,0\nrename A\nadd sphere --radius 0.5 "
                                "--at -1,0,0\ndifference A sphere");
    CHECK(editor.topology().partCount() == 2);
}

TEST_CASE("an operand that crosses itself is refused with the place") {
    const std::string knot =
        "curve P catmull-rom 0,0,0 4,0,0 6,2,0 4,4,0 2,2,0.1 2,-3,0.2\ncircle C 0,0,0 0.5 --normal 1 0 0\n"
        "sweep C P --cap\nrename knot\nadd box --at 6,2,0\n";
    CHECK_ERROR(after(knot + "difference knot box"), "'knot' crosses itself at (");
    CHECK_ERROR(after(knot + "union box knot"), "'knot' crosses itself at (");
}

TEST_CASE("a hollow ball is cut into two shells") {
    Editor editor = after("add sphere\nthicken sphere -0.1\nadd box --size 4 4 2 --at 0,0,1.2");
    CHECK(run(editor, "cut sphere box --cap") == "2 pieces\n");
    checkSolid(editor, "select solid box\ndelete", 4 * pi / 3 * (1 - 0.729), 2e-4);
    CHECK(editor.topology().partCount() == 2);
}

TEST_CASE("a boolean that does nothing says so") {
    CHECK(warnsOf("add box\nadd sphere --at 5,0,0\ndifference box sphere", "takes nothing away from 'box'"));
    CHECK(warnsOf("add box\nadd sphere --at 2,0,0\ndifference box sphere", "takes nothing away"));
    CHECK(warnsOf("add box\nadd sphere --at 5,0,0\nunion box sphere", "do not meet"));
    CHECK(saidBy("add box\nadd sphere --radius 0.001\ndifference box sphere").empty());
    CHECK(
        saidBy(
            "add box\nadd sphere --at 4,0,0\nadd cylinder --radius 0.2 --height 4 --at 2,0,0 --normal 1 0 0\n"
            "union box sphere cylinder")
            .empty());
}

TEST_CASE("a sliced rim lies in its plane, so that its mirror image closes it") {
    const std::string half =
        "add cage sphere 2\ncage-select vertex 3\nmove -0.106 -0.029 -0.005\nslice 0 y 0";
    const Editor open = after(half);
    for (SideId side = 0; side < 4 * open.model().size(); ++side) {
        const Box box = boxAround(sideCurve(open.model(), side));
        CHECK((open.topology().kind(open.topology().edgeOf(side)) != EdgeKind::Open ||
               (box.min.y == 0 && box.max.y == 0)));
    }
    CHECK(controlBox(after(half + " --cap").model()).max.y == 0);
    const Survey found = surveyOf(after(half + "\nselect none\nmirror y"));
    CHECK(found.closed());
    CHECK(found.folded.empty());
}

TEST_CASE("a fillet takes along the cavities in what it removes, and fills those in what it adds") {
    // By Pappus: the corner has an area of (1 - π/4) r², and its centroid is (10 - 3π) r / (12 - 3π) from the
    // edge.
    const double area = 25 * (1 - pi / 4);
    const double inset = 5 * (10 - 3 * pi) / (12 - 3 * pi);
    Editor editor = after("add cylinder --radius 20 --height 20\nadd sphere --radius 0.4 --at 19.3,0,9.3\n"
                          "difference cylinder sphere");
    for (PatchId id = 0; id < editor.model().size(); ++id) {
        if (boxAround(editor.model().patch(id)).min.z > 9.99)
            editor.selection = {.patches = {id}};
    }
    checkSolid(editor, "fillet 5", 8000 * pi - area * 2 * pi * (20 - inset));
    CHECK(editor.topology().partCount() == 1);

    checkSolid(
        "add box --size 60 60 2 --at 0,0,-1\nrename A\nadd sphere --radius 0.4 --at 10.7,0,0.7\nrename A\n"
        "add cylinder --radius 10 --height 20 --at 0,0,9\nunion A cylinder --fillet 5",
        7200 + 1900 * pi + area * 2 * pi * (10 + inset));
}
