#include "core/surface/ray_cast.hpp"
#include "tests/support/finishing.hpp"

TEST_CASE("arrays of parts in rows, grids and circles follow their count") {
    finished("history on\nadd box\narray box 3 3 0 0 2 0 3 0\nset box count 4", 64);
    const Editor ring = finished(
        "history on\nadd box --at 5 0 0\narray box 6 --around z 180 --about 1,0,0\nset box count 3", 24);
    CHECK_NEAR(distance(surfaceBounds(ring.model()).min, Vec3(-4, -1, -1)), 0.0, 1e-9);
    CHECK_NEAR(surfaceBounds(ring.model()).max.y, 5.0, 1e-9);
    finished("history on\nadd box --size 20 20 2\nadd cylinder --height 4 --at 6 0 0\narray cylinder 4 "
             "--around z\ndifference box cylinder\nset box count 7",
             800 - 14 * pi);
    CHECK_ERROR(withFaces("add box\narray box 3 0 0 0"), "cannot be zero");
    CHECK_ERROR(withFaces("add box\narray box 9000 3 0 0 9000 0 3 0"), "at most 10000");
}

TEST_CASE("a gear is one tooth and a count, also after it has been saved") {
    const Scratch scratch;
    const std::string file = (scratch.folder / "gear.loft").string();
    finished("history on\nlet n 12\ncurve T polyline 10,0 12*cos(180/n),12*sin(180/n) "
             "10*cos(360/n),10*sin(360/n)\narray T n --around z\nextrude T 0 0 2 --cap\nsave " +
                 file + "\nopen " + file + "\nhistory on\nlet n 36",
             2 * 36 * 120 * std::sin(pi / 36));
    Editor editor = withFaces("history on\ncircle T 5,0,0 0.5\narray T 6 --around z\nextrude T 0 0 1 "
                              "--cap\nset T count 8\nset curve:T radius 1");
    CHECK_NEAR(volumeIn(checkSound(editor)), 8 * pi, 1e-6);
}

TEST_CASE("extrusions to both sides, with a taper, and into a cut or a join") {
    const std::string square = "rectangle A 0,0 10 10\n";
    finished(square + "extrude A 0 0 5 --cap --both", 1000);
    finished(square + "extrude A 1 0 2 --cap --taper 45", 392 / 3.0);
    finished("circle A 0,0 3 --normal 1 1 0\nextrude A sqrt(2) sqrt(2) 0 --cap --taper 45 --both",
             52 * pi / 3);
    // By Steiner's formula, with Ramanujan's perimeter.
    const double slope = std::tan(toRadians(10));
    finished("ellipse A 0,0 10 5\nextrude A 0 0 2 --cap --taper 10",
             100 * pi - 2 * slope * pi * (45 - std::sqrt(875)) + 8 * pi * slope * slope / 3, 1e-4);
    finished("text A So 10\nextrude A 0 0 1 --cap --taper 5");
    finished(cubeOfTen + "polygon C 0,0,5 2 6\nextrude C 0 0 3 --join box", 1000 + 18 * std::sqrt(3));
    CHECK_ERROR(withFaces(square + "extrude A 0 0 2 --cap\nextrude A 0 0 1 --cut A --join A"),
                "but not both");
}

TEST_CASE("a curve that is drawn on a face follows it, and what is made of the curve does too") {
    const std::string pocket = "history on\n" + cubeOfTen + "circle C 1,0,5 2\nextrude C 0 0 -3 --cut box\n";
    Editor editor = finished(pocket + "set box size 10 10 20", 2000 - 12 * pi);
    CHECK(castRay(editor.shape(), {1, 0, 20}, {0, 0, -1}, true)->point.z == doctest::Approx(7));
    run(editor, "set C radius 1\nset box size 10 10 8");
    CHECK_NEAR(volumeIn(checkSound(editor)), 800 - 3 * pi, 1e-6);
    run(editor, "undo\nundo\nundo");
    CHECK(editor.document().curves[0].points[0].z == 5);
    // One that a value places follows that alone.
    finished("history on\nlet h 10\nadd box --size 10 10 h\ncircle C 0,0,h/2 2\nextrude C 0 0 -3 --cut "
             "box\nlet h 20",
             2000 - 12 * pi);
}

TEST_CASE("the mouse, the hair dryer and the bottle of the examples are sound, and say nothing is wrong") {
    for (const auto& [name, parts] : {std::pair("mouse", 3U), {"hair-dryer", 1U}, {"bottle", 1U}})
        CHECK(finished(contentsOf(fmt::format("{}/assets/examples/{}.txt", LOFTSMAN_ROOT, name)))
                  .topology()
                  .partCount() == parts);
}

TEST_CASE("only the selected corners of a curve are rounded or chamfered") {
    finished("curve A polyline 0,0 10,0 10,10 0,10 --closed\nselect curve A 2\ncurve-chamfer A 2\nselect "
             "curve A 0\ncurve-round A 2\nextrude A 0 0 1 --cap",
             94 + pi);
    finished("rectangle A 0,0 10 10\ncurve-chamfer A 5\nextrude A 0 0 1 --cap", 50);
    CHECK_ERROR(withFaces("rectangle A 0,0 10 10\ncurve-chamfer A 6"), "a chamfer of 6 does not fit");
}
