#include "core/build/ruler.hpp"
#include "core/script/parts.hpp"
#include "tests/support/finishing.hpp"

namespace {

Profile curveCalled(const Editor& editor, const std::string& name) {
    const auto found = std::ranges::find(editor.document().curves, name, &Curve::name);
    REQUIRE(found != editor.document().curves.end());
    return Profile::of(toSpline(*found));
}

const std::string drum = "add cylinder --radius 10 --height 20\nrectangle R 0,-12,0 10 5 --axis y\n";

} // namespace

TEST_CASE("a circle projected on a sphere is a circle on its near side, and follows both") {
    Editor editor =
        withFaces("history on\nadd sphere --radius 5\ncircle C 0,0,20 3\nproject P C sphere 0 0 -1");
    CHECK(curveCalled(editor, "P").closed);
    CHECK_NEAR(Ruler(curveCalled(editor, "P")).total(), 6 * pi, 1e-3);
    CHECK_NEAR(curveCalled(editor, "P").centre().z, 4.0, 1e-3);
    run(editor, "set C radius 4");
    CHECK_NEAR(curveCalled(editor, "P").centre().z, 3.0, 1e-3);
    run(editor, "set sphere radius 8.5\nproject Q C sphere 0 0 -1 --through");
    CHECK_NEAR(curveCalled(editor, "P").centre().z, 7.5, 1e-3);
    CHECK_NEAR(curveCalled(editor, "Q.1").centre().z + curveCalled(editor, "Q.2").centre().z, 0.0, 1e-3);
    CHECK_ERROR(run(editor, "project X C sphere 1 0 0.1"), "misses the part");
}

TEST_CASE("two spheres intersect in a circle") {
    const Editor editor =
        withFaces("add sphere --radius 5\nrename A\nadd sphere --radius 5 --at 8 0 0\nintersect X A sphere");
    CHECK_NEAR(Ruler(curveCalled(editor, "X")).total(), 6 * pi, 1e-3);
    CHECK_ERROR(withFaces("add box\nadd sphere --at 5 0 0\nintersect X box sphere"), "do not cross");
}

TEST_CASE(
    "a part is cut by a short line, a closed curve, a curve on it and an open sheet, into named pieces") {
    finished(cubeOfTen + "curve K polyline -1,0,1 1,0,1\ncut box K --cap\nselect solid box.2\ndelete", 600);
    finished(cubeOfTen + "circle K 1,0,5 2\ncut box K --cap\nselect solid box.1\ndelete", 40 * pi);
    finished("add cylinder --radius 2 --height 6\ncircle C 0,0,1 2\ncut cylinder C --cap\nselect solid "
             "cylinder.1\ndelete",
             8 * pi);
    finished("add sphere --radius 2\nadd sheet 1 1 --size 6 6 1 --at 0 0 1\ncut sphere sheet --cap\nselect "
             "solid sphere.1\nselect solid sheet --add\ndelete",
             5 * pi / 3);
    CHECK_ERROR(withFaces(cubeOfTen + "curve K polyline -1,0,9 1,0,9\ncut box K"), "does not cut");
    CHECK_ERROR(withFaces(cubeOfTen + "helix K 9 1 1\ncut box K"), "give the direction with --along");
    CHECK_ERROR(withFaces("add torus\nadd sheet 1 1 --at 1.2 0 0 --normal 0 1 0\ncut torus sheet --cap"),
                "does not pass right through");
    CHECK(after("add box\nadd sphere --at 1 0 0\ncut box sphere --cap").model().names[0] == "box");
}

TEST_CASE("both halves of a hollow body follow its cage and the line that parts them") {
    Editor editor = finished("history on\nadd cage box --size 10 6 4\nthicken cage -0.3\ncurve K catmull-rom "
                             "-4,0,-0.5 0,0,0.4 4,0,0\ncut cage K --cap");
    const auto heightOf = [&](const char* name) {
        Box box;
        for (const PatchId id : patchesNamed(editor, name))
            box.add(position(editor.model().patch(id), Vec2(0)));
        return Vec2(box.min.z, box.max.z);
    };
    const Vec2 before(heightOf("cage.1").x, heightOf("cage.2").y);
    run(editor, "cage-select face 0 1 2 3 4 5\nscale 1 1 1.5");
    CHECK_NEAR(heightOf("cage.1").x / before.x, 1.5, 0.03);
    CHECK_NEAR(heightOf("cage.2").y / before.y, 1.5, 0.03);
    const double seam = heightOf("cage.1").y;
    run(editor, "select curve K\nmove 0 0 0.25");
    CHECK_NEAR(heightOf("cage.1").y - seam, 0.25, 0.03);
}

TEST_CASE("seeded curves part solids into pieces whose volumes add up") {
    const std::array parts{cubeOfTen, cubeOfTen + "fillet 2\nselect all\nshell 1\n",
                           std::string("add torus --radius 4 --tube 2\n"),
                           std::string("add cylinder --radius 5 --height 8\n")};
    Random random(2803);
    for (int k = 0; k < 12; ++k) {
        const auto height = [&] {
            return k < 8 ? std::round(random.between(-1.5, 1.5)) : random.between(-1.5, 1.5);
        };
        Editor editor = withFaces(parts[k % parts.size()]);
        const double volume = volumeIn(surveyOf(editor));
        const std::string line =
            fmt::format("curve K {} -4,0,{} 0,0,{} 5,0,{}\ncut 0 K --cap --along 0 1 0",
                        k % 3 == 0 ? "polyline" : "natural", height(), height(), height());
        INFO(parts[k % parts.size()], line);
        run(editor, line);
        CHECK_NEAR(volumeIn(checkSound(editor)) / volume, 1.0, 2e-4);
    }
}

TEST_CASE("outlines are raised and sunk, projected or wrapped") {
    CHECK(kindsOf(finished(drum + "emboss cylinder R 1 --wrap", 2000 * pi + 52.5).model())[1] == 2);
    finished(drum + "emboss cylinder R -1 --wrap", 2000 * pi - 47.5);
    finished(drum + "emboss cylinder R -1", 2000 * pi - 50);
    finished("history on\nadd sphere --radius 20\ncircle O 2,1,25 6\ncircle I 2,1,25 3\nemboss sphere O I "
             "0.5\nset sphere depth 2",
             32000 * pi / 3 + 54 * pi, 1e-5);
    // On a cone, the area grows with the height by the cosine of its half angle over the radius.
    finished("add cone --radius 10 --height 20\nrectangle R 0,-12,-3 2 1 --axis y\nemboss cone R 0.5 --wrap",
             2000 * pi / 3 + 1 + 0.25 * 0.8944 / 6.5, 5e-6);
    finished(drum + "text T Boa 4 --at -5,-10,0 --axis y\nemboss cylinder T 0.5 --wrap");
    CHECK_ERROR(withFaces(drum + "rectangle W 0,-12,0 30 5 --axis y\nemboss cylinder W 1"), "at (");
    CHECK_ERROR(withFaces(drum + "rectangle W 0,-12,0 70 5 --axis y\nemboss cylinder W 1 --wrap"),
                "longer than the way round");
    CHECK_ERROR(withFaces(cubeOfTen + "circle C 0,0,6 1\nemboss box C 1 --wrap"), "face no cylinder or cone");
}
