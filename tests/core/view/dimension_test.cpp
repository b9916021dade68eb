#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/view/dimension_marks.hpp"
#include "tests/support/script.hpp"

namespace {

std::string dimensionTexts(const Editor& editor) {
    std::string all;
    for (const DimensionMark& mark : dimensionMarks(editor.shape(), editor.document()))
        all += mark.text + ";";
    return all;
}

const std::string dimensionedPlate = "version 3\nunits mm\nhistory on\nlet wide 40\nlet bore 4\n"
                                     "add box --size wide 30 10\nadd cylinder --radius bore --height 30\n"
                                     "difference box cylinder\nselect edge --near 0,-15,5\ndimension\n"
                                     "select face --near 4,0,0\ndimension\n";

} // namespace

TEST_CASE("dimensions give lengths, diameters and angles, and are undone and saved") {
    Editor editor = after(dimensionedPlate + "dimension 20,15,5 20,-15,5 20,-15,-5\ndimension 0,4,5");
    CHECK_EQ(dimensionTexts(editor), "40 mm;Ø 8 mm;90°;Ø 8 mm;");
    const Scratch scratch;
    saveDocument(scratch / "a.loft", editor.document());
    CHECK(openModel(scratch / "a.loft").document.dimensions == editor.document().dimensions);
    run(editor, "dimension remove 2\nundo\nundo\ndimension remove 0");
    CHECK_EQ(dimensionTexts(editor), "Ø 8 mm;90°;");
    CHECK_ERROR(run(editor, "dimension 10,10,5"), "no round edge");
    CHECK_ERROR(run(editor, "dimension remove 2"), "there are 2");
    CHECK_ERROR(run(editor, "select face --near 10,10,5\ndimension"), "select a straight or round edge");
    run(editor, "dimension remove\nselect edge --near 20,15,0\nfillet 3\nselect face --near "
                "19.12,14.12,0\ndimension");
    CHECK_EQ(dimensionTexts(editor), "R 3 mm;");
}

TEST_CASE("dimensions go along with their part, and come loose when it goes") {
    Editor editor = after(dimensionedPlate);
    const auto end = [&] { return editor.document().dimensions[0].points[0]; };
    run(editor, "let wide 50\nlet bore 6");
    CHECK_EQ(dimensionTexts(editor), "50 mm;Ø 12 mm;");
    const Vec3 before = end();
    // One end comes to lie where the other was.
    run(editor, "select all\nmove 50 0 0");
    CHECK_NEAR(end(), before + Vec3(50, 0, 0), 1e-9);
    run(editor, "rotate x 30\nadd sphere --at 0 0 90\nselect solid box\nscale 2");
    CHECK_EQ(dimensionTexts(editor), "100 mm;Ø 24 mm;");
    const Vec3 scaled = end();
    run(editor, "flip");
    CHECK_NEAR(end(), scaled, 1e-9);
    run(editor, "select solid box\ndelete");
    CHECK_EQ(dimensionTexts(editor), ";;");
    run(editor, "undo");
    CHECK_EQ(dimensionTexts(editor), "100 mm;Ø 24 mm;");
}

TEST_CASE("a material stays on its faces through edits, recipes and files") {
    Editor editor =
        after("version 3\nhistory on\nlet r 0.3\nadd box\nmaterial metal\n"
              "add cylinder --radius r --height 3\nmaterial metal\ndifference box cylinder\nfillet 0.1\n"
              "select face --near 1,0,0\nmaterial glass\nlet r 0.4\n"
              "add cage box\nmove 5 0 0\nmaterial matte\ncage-subdivide");
    const auto check = [](const Model& model) {
        for (PatchId id = 0; id < model.size(); ++id) {
            const double x = position(model.patch(id), Vec2(0.5)).x;
            REQUIRE(model.faces[id].material ==
                    (x > 2 ? Material::Matte : (x > 1 - 1e-9 ? Material::Glass : Material::Metal)));
        }
    };
    check(editor.model());
    const Scratch scratch;
    saveDocument(scratch / "a.loft", editor.document());
    Editor opened(openModel(scratch / "a.loft").document);
    check(opened.model());
    run(opened, "version 3\nlet r 0.25");
    check(opened.model());
    CHECK_ERROR(run(opened, "select all\nmaterial wood"), "wood");
}
