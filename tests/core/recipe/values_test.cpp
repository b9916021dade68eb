#include "core/io/open.hpp"
#include "core/solid/operand.hpp"
#include "tests/support/script.hpp"

#include <regex>

namespace {

Editor withHistory(const std::string& lines) {
    return after("version 3\nhistory on\n" + lines);
}

/// The same patches, in whatever order.
void checkSameShape(const Model& model, const Model& expected) {
    const auto centresOf = [](const Model& of) {
        Vec3 sum(0);
        for (PatchId id = 0; id < of.size(); ++id)
            sum += referencePoint(of.patch(id), Vec2(0.5));
        return sum;
    };
    CHECK(model.size() == expected.size());
    CHECK_NEAR(centresOf(model), centresOf(expected), 1e-9 * controlBox(expected).diagonal());
    CHECK_NEAR(volumeOf(model) / volumeOf(expected), 1.0, 1e-12);
}

} // namespace

TEST_CASE("changing a value of the enclosure gives what the script gives afresh, as one step of undo") {
    const std::string script = contentsOf(LOFTSMAN_ROOT "/assets/examples/enclosure.txt");
    Editor editor = after(script);
    const Document before = editor.document();
    const auto rounded = [](double width, double depth, double corner) {
        return width * depth - (4 - pi) * corner * corner;
    };
    // By Pappus: the chamfer, and the fillets round the bosses. The wall is too thick for a chamfer inside.
    const double chamfer = (2 * (68 + 36) + 2 * pi * (6 - 1 / 3.0)) / 2;
    const double boss = pi * (9 * 7 - 1.44 * 6) + 2 * pi * (1 - pi / 4) * (3 + (10 - 3 * pi) / (12 - 3 * pi));
    checkSolid(editor, "",
               rounded(80, 48, 6) * 32 - rounded(76, 44, 4) * 28 - chamfer + 4 * boss - pi * 25 * 2 +
                   rounded(75.6, 43.6, 3.8) * 2,
               1e-4);
    for (const auto& [name, value] : {std::pair("width", 120.0), {"height", 18}, {"wall", 3.5}}) {
        CAPTURE(name);
        const std::string line = fmt::format("let {} {}", name, value);
        CHECK(run(editor, line).empty());
        checkSameShape(
            editor.model(),
            after(std::regex_replace(script, std::regex(fmt::format("let {} .*", name)), line)).model());
        run(editor, "undo");
        CHECK(editor.model() == before.model);
        CHECK(editor.document().curves == before.curves);
        CHECK(editor.document().values == before.values);
    }
}

TEST_CASE("a value rebuilds only what uses it, and with history off nothing") {
    Editor editor = withHistory("let r 1\nlet other 2\nadd sphere --radius r\nadd box --at 5,0,0");
    const Snapshot box = editor.document().recipes[1].shape;
    checkSolid(editor, "let r other", 8 + 32 * pi / 3, 1e-4);
    CHECK(editor.document().recipes[1].shape.model == box.model);
    CHECK_HAS(run(editor, "recipe sphere"), "--radius r");
    CHECK(after("let r 1\nadd sphere --radius r\nlet r 2").model() == after("add sphere").model());
}

TEST_CASE("curves keep their dimensions") {
    const auto checkCurves = [](const std::string& changed, const std::string& afresh) {
        CAPTURE(changed);
        const std::vector<Curve> curves = withHistory(changed).document().curves;
        const std::vector<Curve> expected = after(afresh).document().curves;
        REQUIRE(curves.size() == expected.size());
        for (std::size_t k = 0; k < curves.size(); ++k)
            CHECK(curves[k].points == expected[k].points);
    };
    checkCurves("circle A 0,0 1 --axis x\nset A radius 3\nset A at 1,2,3", "circle A 1,2,3 3 --axis x");
    checkCurves("rectangle A 0,0 4 2\nset A width 6\nset A height 3\nset A round 0.5",
                "rectangle A 0,0 6 3 --round 0.5");
    checkCurves("arc A 0,0 1,1 2,0\nset A through 1,0.5", "arc A 0,0 1,0.5 2,0");
    checkCurves("helix A 1 2 3\nset A turns 5", "helix A 1 2 5");
    checkCurves("text A I 5\nset A words OH\nset A height 2", "text A OH 2");
    checkCurves("circle A 0,0 1\nmove 2 0 0\nset A radius 3", "circle A 2,0 3");

    Editor editor = withHistory("rectangle A 0,0 4 2\nextrude A 0 0 3 --cap");
    checkSolid(editor, "set A width 5", 30);
    CHECK_ERROR(run(editor, "set A round 7"), "set: ");
    run(editor, "select curve A 0\nmove 0.1 0 0");
    CHECK_ERROR(run(editor, "set curve:A width 6"), "has no dimensions");
    checkSolid(editor, "undo\nset A height 1", 15);
    editor = withHistory("text A I 5\nextrude A 0 0 1 --cap\nset A words OH");
    checkSameShape(editor.model(), after("text A OH 5\nextrude A 0 0 1 --cap").model());
}

TEST_CASE("copies and the pieces of a cut follow what they came from") {
    Editor editor = withHistory("add box\nduplicate\nmove 5 0 0");
    checkSolid(editor, "set step:1 size 1 2 3", 12);
    CHECK(controlBox(editor.model()).max == Vec3(5.5, 1, 1.5));
    editor = withHistory("let r 1\nadd box --size 4 4 2\nadd cylinder --radius r --height 3\ncut box "
                         "cylinder --cap\nlet r 1.5");
    checkSameShape(
        editor.model(),
        after("version 3\nadd box --size 4 4 2\nadd cylinder --radius 1.5 --height 3\ncut box cylinder --cap")
            .model());
    const PatchId plug = castRay(editor.shape(), {0.1, 0.2, 0}, {0, 0, 1}, true)->patch;
    run(editor, fmt::format("select part {}\nmove 0 0 10", plug));
    CHECK(run(editor, "let r 0.5").find("baked") == std::string::npos);
    CHECK(castRay(editor.shape(), {0.4, 0, 20}, {0, 0, -1}, true)->point.z > 10);
    CHECK(castRay(editor.shape(), {0.6, 0, 20}, {0, 0, -1}, true)->point.z < 2);
}

TEST_CASE("set says which step it changed, and in version 3 prefers one that has the option") {
    const std::string lines =
        "history on\nadd box\nadd sphere --radius 0.6 --at 1,0,0\ndifference box sphere --fillet 0.1\n"
        "add cylinder --radius 0.3 --height 3 --at -0.5,0,0\ndifference box cylinder\n";
    Editor now = after("version 3\n" + lines);
    CHECK_HAS(run(now, "set box fillet 0.05"), "changed step:3 box: difference step:1 step:2 --fillet 0.05");
    Editor released = after(lines);
    CHECK_HAS(run(released, "set box fillet 0.05"), "changed step:5");
}

TEST_CASE("the history of a drilled plate costs little in its file, which opens as it was") {
    std::string lines = "add box --size 60 60 2\n";
    for (int k = 0; k < 25; ++k)
        lines += fmt::format("add cylinder --radius 2 --height 4 --at {} {} 0\ndifference box cylinder\n",
                             k % 5 * 10 - 20, k / 5 * 10 - 20);
    const Scratch scratch;
    Editor editor = withHistory(lines + "save " + scratch / "with.loft");
    after("version 3\n" + lines + "save " + scratch / "without.loft");
    CHECK(contentsOf(scratch / "with.loft").size() < 3 * contentsOf(scratch / "without.loft").size());
    const Document opened = openModel(scratch / "with.loft").document;
    REQUIRE(opened.recipes.size() == editor.document().recipes.size());
    for (std::size_t k = 0; k < opened.recipes.size(); ++k)
        CHECK(opened.recipes[k].shape == editor.document().recipes[k].shape);
}

TEST_CASE("a document of version 3 opens whole") {
    Editor editor(openModel(LOFTSMAN_ROOT "/tests/data/version3.loft").document);
    editor.recipeMode.on = true;
    CHECK(run(editor, "values") == "width = 4\nhalf = width/2 = 2\n");
    checkSolid(editor, "", 2 * 4 * 2 * 1);
    checkSolid(editor, "let width 6", 2 * 6 * 3 * 1);
    checkSolid(editor, "set A height 1", 2 * 6 * 1 * 1);
}
