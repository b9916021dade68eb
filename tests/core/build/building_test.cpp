#include "core/surface/measure.hpp"
#include "tests/support/script.hpp"

namespace {

const std::string letterU = "curve u polyline 0,0 3,0 3,3 2,3 2,1 1,1 1,3 0,3 --closed\n";

std::string saidBy(const std::string& lines) {
    Editor editor;
    return run(editor, lines);
}

} // namespace

TEST_CASE("a loft pairs corners with corners, and the rest by length") {
    checkSolid("curve a bspline -8,-1,0 8,-1,0 8,1,0 -8,1,0 --degree 1 --closed\n"
               "curve b bspline -8,-1,3 -6,-1,3 -4,-1,3 -2,-1,3 8,-1,3 8,1,3 -8,1,3 --degree 1 "
               "--closed\nloft a b --cap",
               96, 1e-12);
    checkSolid(
        letterU +
            "curve b polyline 3,3,2 3,0,2 1,0,2 0,0,2 0,3,2 1,3,2 1,1,2 2,1,2 2,3,2 --closed\nloft u b --cap",
        14, 1e-12);
    checkSolid("circle a 0,0,0 1\ncircle b 0,0,1 1\nrotate z 20\nloft a b --cap", pi);
    checkSolid("circle a 0,0,0 1\ncircle b 0,0,1 1\ncurve-knot b 0.2\ncurve-knot b 0.4\ncurve-knot b "
               "0.6\ncurve-reverse b\nloft a b --cap",
               pi);
    const Editor bent = after("curve a polyline 0,0,0 1,0,0 4,0,0 4,1,0\ncurve b polyline 4,1,2 4,0.7,2 "
                              "4,0.5,2 4,0,2 0,0,2\nloft a b");
    CHECK_NEAR(area(bent.model()), 10.0, 1e-9);
    CHECK_LT(worstAngle(after("circle a 0,0,0 1\ncurve b catmull-rom 1,0,2 0.9,0.4,2 0.7,0.7,2 0,1,2 -1,0,2 "
                              "0,-1,2 --closed\nloft a b")),
             1e-6);
}

TEST_CASE("sections that pair well keep their own segments") {
    const Editor editor = after("curve a catmull-rom 0,0,0 1,0,1 2,0,0 3,0,1\ncurve b catmull-rom 0,1,0 "
                                "1.5,1,0 2,1,1 3,1,0\nloft a b");
    REQUIRE_EQ(editor.model().size(), 3);
    CHECK(editor.model().patch(1)[0] == Vec3(1, 0, 1));
    CHECK(editor.model().patch(1)[12] == Vec3(1.5, 1, 0));
}

TEST_CASE("a loft spaces its sections by their distance") {
    const std::string circles = "circle a 0,0,0 1\ncircle b 0,0,1 1\ncircle c 0,0,10 1\n";
    checkSolid(circles + "loft a b c --cap", 10 * pi);
    CHECK_NEAR(surfaceBounds(after(circles + "loft a b c").model()).min.z, 0.0, 1e-9);
    CHECK_HAS(saidBy(circles + "loft a b c --uniform"), "warning: the surface folds at");
    checkSolid("circle a 0,0,0 1\ncircle b 0,0,1 1.1\ncircle c 0,0,10 2\nloft a b c --cap", 70 * pi / 3);
    checkSolid("circle a 0,0 1\ncircle b 0,0,1 2\ncircle c 0,0,4 1\nloft a b c --straight --cap",
               28 * pi / 3);
}

TEST_CASE("a loft leaves its ends in a direction, or as the surface whose edge they are") {
    const Editor editor = after("circle a 0,0 1\ncircle b 0,0,2 2\nloft a b --start 0 0 1 --end normal");
    for (const double v : {0.0, 1.0})
        CHECK_NEAR(normalize(partials(editor.model().patch(3), {0.3, v}).dv), Vec3(0, 0, 1), 1e-12);
    for (const char* far : {"circle b 4,0,6 1 --axis x\nextrude b 2 0 0",
                            "rectangle b 1,0,5 3 2 --round 0.5\nextrude b 0 0 2"}) {
        Editor pipe = after(fmt::format("circle a 0,0 1\nextrude a 0 0 2\n{}", far));
        CHECK_EQ(run(pipe, "loft rim:0:2 rim:8:0 --start tangent --end tangent"), "");
        CHECK_EQ(pipe.topology().partCount(), 1);
        CHECK_LT(worstAngle(pipe), 0.1);
        run(pipe, "cap");
        CHECK(surveyOf(pipe).closed());
        CHECK(surveyOf(pipe).flipped.empty());
    }
    CHECK_ERROR(after("circle a 0,0 1\ncircle b 0,0,2 2\nloft a b --start tangent"),
                "nothing to be tangent to");
}

TEST_CASE("what folds, crosses itself or encloses nothing is refused, or named with its place") {
    CHECK_ERROR(after("circle a 0.5,0 1 --axis y\nrevolve a z"), "crosses the axis at (0, 0, 0.866)");
    CHECK_ERROR(after("curve a polyline 0,0,0 -1,0,0.5 1,0,1 0,0,2\nrevolve a z"),
                "crosses the axis at (0, 0, 0.75)");
    CHECK_HAS(saidBy("curve a polyline -1,0,0 0,0,0.5 1,0,1\nrevolve a z"),
              "warning: the curve crosses the axis at (0, 0, 0.5)");
    CHECK_HAS(saidBy("circle a 0,0 1\narc r 0,0,0 0.5,0,0.5 1,0,0\nsweep a r --cap"),
              "warning: the surface folds at (");
    CHECK_HAS(saidBy("helix h 5 0.5 2\ncircle p 5,0,0 0.4 --axis y\nsweep p h --cap"),
              "warning: the surface crosses itself at (");
    CHECK_HAS(saidBy("helix h 5 1 2\nrectangle p 5,0,0 1 1.5 --axis y\nsweep p h --upright z --cap"),
              "crosses itself");
    CHECK_HAS(saidBy("circle a 0,0 1\ncurve r polyline 0,0,0 0,0,5 0.5,0,5 0.5,0,0\nsweep a r"),
              "crosses itself");
    CHECK_HAS(saidBy("curve a polyline 0,0 2,2 2,0 0,2\nextrude a 0 0 1"), "crosses itself at (1, 1, ");
    CHECK_ERROR(after("circle a 0,0 1\nextrude a 1 0 0 --cap"), "enclose nothing");
    CHECK_HAS(saidBy("circle a 0,0 1\nextrude a 1 0 0"), "encloses nothing");
    CHECK_HAS(saidBy("arc a -1,0 0,1 1,0\nextrude a 1 0 0"), "folds");
    CHECK_ERROR(after("circle a 0,0 1\ncircle b 0,0 2\nloft a b --cap"), "enclose nothing");
    CHECK_ERROR(after("circle a 3,0 1\nrevolve a z"), "enclose nothing");
    CHECK_ERROR(after("curve a polyline 0,0 2,2 2,0 0,2 --closed\nextrude a 0 0 1 --cap"),
                "crosses itself at (1, 1, 0)");
    CHECK_ERROR(after("curve a polyline 0,10 6,-8 -9.5,3 9.5,3 -6,-8 --closed\nextrude a 0 0 1 --cap"),
                "crosses itself");
    CHECK_ERROR(after("circle a 0,0 1\ncircle b 1,0 1\nextrude a b 0 0 1 --cap"),
                "two outlines cross at (0.5, ");
    CHECK_ERROR(after("circle a 0,0 1\ncircle b 0,0 1\nextrude a b 0 0 1 --cap"), "lie on each other");
    CHECK_ERROR(after("arc a -1,0 0,1 1,0\nextrude a 0 0 1 --cap"), "open from (1, 0, 0) to (-1, 0, 0)");
}

TEST_CASE("any flat outline is capped, with holes and islands") {
    checkSolid(letterU + "extrude u 0 0 2 --cap", 14, 1e-12);
    checkSolid(letterU + "rotate x 40\nextrude u 0 0 -2 --cap", 14 * std::cos(toRadians(40)), 1e-12);
    checkSolid("rectangle a 0,0 60 40 --round 5\ncircle b 15,0 4\ncircle c -15,0 8\ncircle d -15,0 3\nselect "
               "curves\nextrude --selected 0 0 2 --cap",
               2 * (2400 - (4 - pi) * 25 - pi * (16 + 64 - 9)));
    checkSolid("arc a -1,0 0,1 1,0\ncurve b polyline -1,0 1,0\nextrude a b 0 0 2 --cap", pi);
    checkSolid("rectangle a 0,0 2 2\nrectangle b 2,2 2 2\nrectangle c 2,0 2 1\nextrude a b c 0 0 1 --cap", 10,
               1e-12);
    checkSolid("circle a 0,0 1000\ncircle b 900,0 1\nextrude a b 0 0 1 --cap", pi * (1e6 - 1));
    checkSolid(letterU + "curve r polyline 0,0,0 0,0,3\nsweep u r --cap", 21, 1e-9);
}

TEST_CASE("seeded random outlines with holes give closed solids of the right volume") {
    for (unsigned seed = 0; seed < 60; ++seed) {
        Random random(seed);
        Editor editor;
        double expected = 0;
        const auto addLoop = [&](Vec2 centre, double least, double most, double sign) {
            const unsigned count = 8 + random.below(12);
            std::string line = fmt::format("curve c{} {}", editor.document().curves.size(),
                                           random.below(2) == 0 ? "polyline" : "bspline");
            const double way = random.below(2) == 0 ? 1 : -1;
            for (unsigned k = 0; k < count; ++k) {
                const double angle = way * 2 * pi * (k + random.between(0, 0.8)) / count;
                line +=
                    " " +
                    asWord(Vec3(centre + random.between(least, most) * Vec2(std::cos(angle), std::sin(angle)),
                                0));
            }
            run(editor, line + " --closed");
            // The shoelace formula, on a fine polygon.
            const Spline spline = toSpline(editor.document().curves.back());
            double twice = 0;
            for (unsigned k = 0; k < 500 * count; ++k)
                twice += cross(spline.at(k / 500.0), spline.at((k + 1) / 500.0)).z;
            expected += sign * std::abs(twice) / 2;
        };
        addLoop(Vec2(0), 7.5, 16, 1);
        for (const Vec2 centre : {Vec2(-2, -2), Vec2(2, -2), Vec2(2, 2), Vec2(-2, 2)}) {
            const unsigned kind = random.below(4);
            if (kind > 0)
                addLoop(centre, kind == 1 ? 0.3 : 1.2, 1.99, -1);
            if (kind == 3)
                addLoop(centre, 0.2, 0.8, 1);
        }
        INFO("seed ", seed);
        checkSolid(editor, "select curves\nextrude --selected 0.3 0 1 --cap", expected);
    }
}

TEST_CASE("a partial revolve is capped, by Pappus's theorem") {
    checkSolid("circle a 2,0 1 --axis y\nrevolve a z 90 --cap", pi * pi);
    checkSolid("arc a 0,0,-1 1,0,0 0,0,1\nrevolve a z 270 --cap", pi);
    checkSolid("curve a polyline 1,0,0 1,0,2\nrevolve a z 180 --cap", pi);
    checkSolid(letterU + "move 1 0 0\nrevolve u y -90 --cap", 7 * 2.5 * pi / 2);
    checkSolid("curve a polyline 0,0,0 3,0,0 3,0,3 2.8,0,3 2.8,0,0.2 0,0,0.2\nrevolve a z 120 --cap",
               pi / 3 * (27 - 2.8 * 2.8 * 2.8));
}

TEST_CASE("corners of a rail are mitred, so the volume is the section times the length") {
    checkSolid("circle a 0,0 0.3\ncurve r polyline 0,0,0 0,0,5 4,0,5\nsweep a r --cap", 0.81 * pi);
    checkSolid("circle a 0,0 0.3\nrectangle r 0,0 4 6\nsweep a r", 0.09 * pi * 20);
    checkSolid(
        "rectangle a 0,0 0.4 0.4\ncurve r polyline 0,0,0 0,0,2 2,0,2 2,2,2 2,2,0 0,2,0 --closed\nsweep a r",
        0.16 * 12);
    checkSolid("circle a 0,0 0.3\narc r 0,0 3,3 6,0\ncurve l polyline 6,0 0,0\ncurve-join r l\nsweep a r",
               0.09 * pi * (6 + 3 * pi));
    CHECK_ERROR(after("circle a 0,0 0.3\ncurve r polyline 0,0,0 0,0,5 0,0,2\nsweep a r"),
                "turns back on itself at (0, 0, 5)");
}

TEST_CASE("an upright sweep along a helix is a screw thread") {
    const std::string thread =
        "helix h 5 2 3\ncurve p polyline 5,0,-0.5 6,0,0 5,0,0.5 --closed\nsweep p h --upright z --cap";
    checkSolid(thread, 0.5 * 2 * pi * (5 + 1.0 / 3) * 3);
    const Box box = surfaceBounds(after(thread).model());
    CHECK_NEAR(box.min, Vec3(-6, -6, -0.5), 1e-4);
    CHECK_NEAR(box.max, Vec3(6, 6, 6.5), 1e-4);
}

TEST_CASE("a sweep between two rails follows both") {
    const Editor tunnel =
        after("arc r 1,0 0,1 -1,0\narc s -3,0 0,3 3,0\narc p 1,0,0 2,0,1 3,0,0\nsweep p r s");
    CHECK_NEAR(area(tunnel.model()), 2 * pi * pi, 1e-3);
    CHECK_LT(worstAngle(tunnel), 1e-6);
    checkSolid(
        "curve r polyline -1,0 -2,4\ncurve s polyline 1,0 2,4\ncircle p 0,0 1 --axis y\nsweep p r s --cap",
        28 * pi / 3);
}

TEST_CASE("a fill spans any number of curves") {
    const auto areaOf = [](const std::string& lines) {
        Editor editor;
        CHECK_EQ(run(editor, lines), "");
        return area(editor.model());
    };
    CHECK_NEAR(areaOf("arc a -1,0 0,1 1,0\ncurve b polyline -1,0 1,0\nfill a b"), pi / 2, 2e-5);
    CHECK_NEAR(
        areaOf("curve a polyline 0,0 1,0\ncurve b polyline 1,0 0,1\ncurve c polyline 0,0 0,1\nfill a b c"),
        0.5, 1e-9);
    CHECK_NEAR(areaOf("curve a polyline 0,0 4,0\ncurve b polyline 4,0 1,1\ncurve c polyline 1,1 0,4\ncurve d "
                      "polyline 0,4 0,0\nfill a b c d"),
               4.0, 1e-9);
    for (const int count : {2, 3, 5, 6}) {
        // Arcs that lie about on the saddle z = xy / 2.
        const auto pointAt = [&](double k) {
            const double angle = 2 * pi * std::fmod(k, count) / count + 0.3;
            return asWord(Vec3(std::cos(angle), std::sin(angle),
                               std::sin(2 * angle) / 4 + (count == 2 ? 0.3 * std::fmod(k, 1) : 0)));
        };
        std::string lines;
        for (int k = 0; k < count; ++k)
            lines += fmt::format("arc c{} {} {} {}\n", k, pointAt(k), pointAt(k + 0.5), pointAt(k + 1));
        Editor editor;
        CHECK_EQ(run(editor, lines + "select curves\nfill --selected"), "");
        CHECK_LT(worstAngle(editor), 0.5);
        CHECK_NEAR(area(editor.model()), 1.1 * pi, 0.12 * pi);
        CHECK_EQ(editor.topology().partCount(), 1);
    }
    CHECK_LT(worstAngle(after(
                 "curve a polyline 1,0,0 0.3,1,0.4 -0.8,0.6,0 -0.8,-0.6,0.4 0.3,-1,0 --closed\nfill a")),
             0.1);
    CHECK_ERROR(after("curve a polyline 0,0 1,0\ncurve b polyline 1,0 0,1\nfill a b"), "there is a gap of 1");
}

TEST_CASE("holes are capped flat, or tangent to their neighbours") {
    const std::string tube = "circle a 0,0 1\nextrude a 0 0 2\n";
    checkSolid(tube + "cap", 2 * pi);
    checkSolid(letterU + "extrude u 0 0 2\ncap", 14, 1e-12);
    checkSolid("add box\nselect patch 2\ndelete\ncap", 8, 1e-12);
    checkSolid("add box\nselect patch 1\ndelete\nfill rim:1:2", 8, 1e-12);
    checkSolid("curve a polyline 1,0,0 1,0,2 2,0,2 2,0,0\nrevolve a z\ncap", 6 * pi);
    CHECK_NEAR(area(after("add sheet 4 4\nselect patch 5 6 9\ndelete\ncap").model()), 4.0, 1e-9);
    for (const auto& [lines, volume] : std::vector<std::pair<std::string, double>>{
             {tube, 10 * pi / 3},
             {"add sphere\nselect patch 9\ndelete\n", 4 * pi / 3},
             {"add sphere\nselect patch 0\ndelete\n", 4 * pi / 3},
             {"add sphere\nselect patch 9 10 17\ndelete\n", 4 * pi / 3},
             {"add torus\nselect patch 9 10 17 18\ndelete\n", 0.32 * pi * pi}}) {
        Editor editor = after(lines);
        const Model before = editor.model();
        checkSolid(editor, "cap --smooth", volume, 3e-3);
        CHECK_LT(worstAngle(editor), 0.1);
        run(editor, "undo");
        CHECK(editor.model() == before);
    }
    CHECK_HAS(saidBy("rectangle a 0,0 6 3\nextrude a 0 0 2\ncap --smooth"), "cannot be tangent");
    CHECK_ERROR(after("add sheet 2 2\ncap"), "no hole");
}

TEST_CASE("primitives have a size and a place") {
    checkSolid("add box --size 1 2 3", 6, 1e-12);
    checkSolid("add sphere --radius 2", 32 * pi / 3);
    checkSolid("add cylinder --radius 2 --height 3 --normal 1 1 0", 12 * pi);
    checkSolid("add torus --radius 3 --tube 1", 6 * pi * pi);
    checkSolid("add cone --radius 2 --height 3", 4 * pi);
    CHECK_NEAR(surfaceBounds(after("add cone --radius 2 --height 3 --at 1 2 3").model()).min,
               Vec3(-1, 0, 1.5), 1e-7);
    CHECK_ERROR(after("add torus --radius 1 --tube 1"), "thinner");
    CHECK_ERROR(after("add sphere --radius -1"), "above 0");
    CHECK_ERROR(after("add sphere --tube 1"), "has no --tube");
}
