#include "core/solid/shells.hpp"
#include "core/surface/placed_error.hpp"
#include "tests/support/finishing.hpp"

#include <regex>

namespace {

/// What a ball of radius 1 leaves of a square corner: its area, and how far its centroid is from each face.
constexpr double spandrel = 1 - pi / 4;
constexpr double spandrelInset = (10 - 3 * pi) / (12 - 3 * pi);

/// The area of a disc of radius r that is beyond a chord at d from its centre.
double segmentArea(double r, double d) {
    return r * r * std::acos(d / r) - d * std::sqrt(r * r - d * d);
}

} // namespace

TEST_CASE("a fillet on an open chain is trimmed by the faces at its ends") {
    CHECK(kindsOf(finished(cubeOfTen + "select edge --near 5,5,0\nfillet 2", 1000 - 40 * spandrel).model()) ==
          KindCounts{6, 1});
    finished(letterL + "select edge --near 5,5,20\nfillet 4", 17000 + 40 * 16 * spandrel);
    // At the inner corner of the L, the wall grows to meet it.
    finished(letterL + "select edge --near 20,5,40\nfillet 2", 17000 - 45 * 4 * spandrel);
}

TEST_CASE("three fillets meet in a piece of a ball, and two in a mitre") {
    const Editor box = finished("add box --size 40 30 20\nfillet 3.1", roundedBoxVolume({40, 30, 20}, 3.1));
    CHECK(kindsOf(box.model()) == KindCounts{6, 12, 0, 8});
    CHECK(worstAngle(box) < 0.5);
    // The top is then a stack of squares.
    const double mitre = 8 * (5 / 3.0 - pi / 2);
    CHECK(kindsOf(
              finished(cubeOfTen + "select face --facing 0 0 1\nfillet 2", 1000 - 160 * spandrel + 4 * mitre)
                  .model()) == KindCounts{6, 4});
}

TEST_CASE("a face that is used up goes, and fillets that meet on one surface become one face") {
    CHECK(kindsOf(finished(cubeOfTen + "fillet 5", 500 * pi / 3).model()) == KindCounts{0, 0, 0, 1});
    CHECK(
        kindsOf(finished(cubeOfTen + "select edge --near 5,0,5 -5,0,5\nfillet 5", 500 + 125 * pi).model()) ==
        KindCounts{5, 1});
    CHECK(kindsOf(finished("add cylinder --radius 5 --height 20\nselect edge --near 5,0,10\nfillet 5",
                           375 * pi + 250 * pi / 3)
                      .model()) == KindCounts{1, 1, 0, 1});
}

TEST_CASE("fillets that overlap cut each other, and one that is wider than its face is cut by the next") {
    // Each takes a spandrel but for the part beyond the middle of the top, which is 2 from the ball's centre.
    const double beyond = 14 - (49 * pi / 4 - segmentArea(7, 2) / 2);
    finished(cubeOfTen + "select edge --near 5,0,5 -5,0,5\nfillet 7", 1000 - 20 * (49 * spandrel - beyond));
    finished("add box --size 20 10 1\nselect edge --near 10,0,0.5\nfillet 2",
             200 - 10 * (2 - segmentArea(2, 1) / 2));
    finished(cubeOfTen + "select face --facing 0 0 1\nfillet 6");
    finished("add cylinder --radius 5 --height 10\nrename A\nadd cylinder --radius 4 --height 20\ndifference "
             "A cylinder\nfillet 0.7");
}

TEST_CASE("both rims of a rounded rectangle take any radius up to that of its corners, by Pappus") {
    for (const double r : {1.5, 2.0, 4.0, 5.0}) {
        const double way = 2 * (70 + 40) + 2 * pi * (5 - r * spandrelInset);
        const Editor editor =
            finished(fmt::format("rectangle A 0,0 80 50 --round 5\nextrude A 0 0 25 --cap\nfillet {}", r),
                     25 * (4000 - 100 * spandrel) - 2 * way * r * r * spandrel);
        CHECK(kindsOf(editor.model()) == KindCounts{6, 12, 0, r == 5 ? 8U : 0U, r == 5 ? 0U : 8U});
        CHECK(worstAngle(editor) < 0.5);
    }
    finished("rectangle A 0,0 80 50 --round 5\nextrude A 0 0 25 --cap\nfillet 6");
}

TEST_CASE("a convex fillet turns round a concave one on a torus") {
    // The L is the rounded outline, less its two rims.
    const double outline = 425 - 4 * spandrel;
    const double way = 180 - 12 + 3 * pi - 2 * pi * spandrelInset;
    const Editor editor = finished(letterL + "fillet 1", 40 * outline - 2 * way * spandrel);
    CHECK(kindsOf(editor.model()) == KindCounts{8, 18, 0, 10, 2});
    CHECK(worstAngle(editor) < 0.5);
    finished(letterL + "select edge --near 5,5,20 20,5,40\nfillet 1");
    CHECK(worstAngle(finished("add box --size 30 20 2 --at 5,3,-1\ntext T HI 8\nextrude T 0 0 1 --cap\nunion "
                              "box T\nfillet 0.2")) < 0.5);
}

TEST_CASE("a fillet runs over a hole, whether that cuts its track or is wholly under it") {
    const double whole = 6400 + 225 * pi + 2 * pi * 9 * spandrel * (5 + 3 * spandrelInset);
    for (const auto& [radius, away] : {std::pair(1.5, 8.0), {0.7, 6.5}}) {
        const std::string boss = "add box --size 40 40 4 --at 0,0,-2\nadd cylinder --radius 5 --height 10 "
                                 "--at 0,0,4\nunion box cylinder";
        const std::string hole = fmt::format(
            "\nadd cylinder --radius {} --height 30 --at {},0,0\ndifference box cylinder", radius, away);
        const std::string fillet = "\nselect edge --near -5,0,0\nfillet 3";
        finished(boss + fillet, whole);
        const Editor drilledLast = withFaces(fmt::format("{}{}{}", boss, fillet, hole));
        finished(fmt::format("{}{}{}", boss, hole, fillet), volumeIn(surveyOf(drilledLast)), 2e-6);
    }
}

TEST_CASE("a boss that is as wide as its plate is blended all round") {
    const std::string boss = "add box --size 40 30 20\nadd cylinder --radius 15 --height 10 --at 0 0 12\n"
                             "union box cylinder\nselect edge --near 15,0,10\n";
    // Rings, each as high as the blend is there, and without their arcs beyond the plate.
    const auto volumeWith = [](const auto& heightAt) {
        constexpr int rings = 20'000;
        double sum = 24'000 + 225 * 7 * pi;
        for (int k = 0; k < rings; ++k) {
            const double out = 2 * (k + 0.5) / rings;
            sum += heightAt(out) * (15 + out) * (2 * pi - 4 * std::acos(15 / (15 + out))) * 2 / rings;
        }
        return sum;
    };
    finished(boss + "chamfer 2", volumeWith([](double out) { return 2 - out; }));
    finished(boss + "fillet 2", volumeWith([](double out) { return 2 - std::sqrt(out * (4 - out)); }));
}

TEST_CASE("where convex and concave edges can have no corner, the concave ones are blended first") {
    const Editor editor = finished(letterL + "curve W polyline 5,5,18 50,5,18 5,40,18 --closed\n"
                                             "extrude W 0 0 4 --cap\nunion A W\nselect all\nfillet 1");
    // The L has 18 edges, and the gusset has six that are long.
    CHECK_GT(kindsOf(editor.model())[static_cast<std::size_t>(SurfaceKind::Cylinder)], 23);
    // The fillet round this boss cuts the edge that it touches in two. Neither half may stay sharp.
    const Editor boss = finished("add box --size 40 30 20\nadd cylinder --radius 5 --height 10 --at 15 0 12\n"
                                 "union box cylinder\nselect all\nfillet 1");
    CHECK_EQ(windingNumber(boss.model(), {19.9, -9, 9.9}) + windingNumber(boss.model(), {19.9, 9, 9.9}), 0);
}

TEST_CASE("a fillet goes across an earlier one, and on top of it") {
    const std::string first = cubeOfTen + "select edge --along 0 0 1\nfillet 2\n";
    finished(first + "select face --facing 0 0 1\nselect face --facing 0 0 -1 --add\nfillet 2",
             roundedBoxVolume(Vec3(10), 2));
    for (const char* radius : {"0.5", "1", "1.5", "2", "3", "6"})
        finished(cubeOfTen + "select edge --near 5,5,0\nfillet 1\nselect edge --near 5,0,5\nfillet " +
                 radius);
}

TEST_CASE("a fillet runs out where its faces become tangent") {
    finished("add cylinder --radius 2 --height 10\nrename A\nrotate x 90\nadd cylinder --radius 2 --height 5 "
             "--at 0,0,2.5\n"
             "union A cylinder\nselect edge --near 0,2,2 0,-2,2\nfillet 0.4");
}

TEST_CASE("chamfers are even or uneven, and three meet in a triangle") {
    finished(cubeOfTen + "select edge --near 5,0,5\nchamfer 2", 980);
    Editor uneven = finished(cubeOfTen + "select edge --near 5,0,5\nchamfer 3 1", 985);
    CHECK_HAS(run(uneven, "select face --facing 0 0 1\nmeasure"), "area 70 ");
    CHECK(kindsOf(finished(cubeOfTen + "chamfer 1", 1000 - 12 * 4 - 8 * 5 / 6.0).model()) == KindCounts{26});
    CHECK(kindsOf(finished("add cylinder\nchamfer 0.3", 2 * pi - 2 * pi * 0.9 * 0.09).model()) ==
          KindCounts{2, 1, 2});
    finished("add box\nadd cylinder --radius 0.4 --height 3\ndifference box cylinder --chamfer 0.15",
             8 - 0.32 * pi - 2 * pi * 0.45 * 0.0225);
    finished(letterL + "chamfer 1");
}

TEST_CASE("a radius that varies is at each end what was asked") {
    Editor editor = finished(cubeOfTen + "select edge --near 5,5,0\nfillet 1 3");
    // Each track runs from 1 to 3 from the edge.
    CHECK_HAS(run(editor, "select face --facing 1 0 0\nmeasure"), "area 80 ");
    CHECK_HAS(run(editor, "select edge --near 5,0,-5\nmeasure"), "length 9 ");
    finished(cubeOfTen + "fillet 1 2");
}

TEST_CASE("a g2 fillet has the tracks of a ball, and there the curvature of its faces") {
    Editor editor = finished("add cylinder --radius 5 --height 10\nselect edge --near 5,0,5\nfillet 2 --g2");
    CHECK_HAS(run(editor, "select face --facing 0 0 1\nmeasure"), fmt::format("area {:.5g}", 9 * pi));
    run(editor, "select face --near 4.5,0,4.5");
    const TrueSurface& surface = *surfaceUnder(editor.model(), editor.selection.patches[0]);
    for (const auto& [point, mean] : {std::pair(Vec3(3, 0, 5), 0.0), {Vec3(5, 0, 3), 0.1}}) {
        const Foot foot =
            surface.nearestFrom(between(surface.domain().min, surface.domain().max, 0.5), point);
        const Foot track = surface.at({foot.uv.x, std::round(foot.uv.y)});
        CHECK_NEAR(std::abs(surface.curvatureAt(track)->mean), mean, 2e-3);
    }
    CHECK(worstAngle(finished(cubeOfTen + "fillet 2 --g2")) < 0.5);
}

TEST_CASE("cages, sculpted faces and parts of version 2 are filleted too") {
    finished(
        "add cage box\nrename C\nadd cylinder --radius 0.3 --height 5\ndifference C cylinder\nfillet 0.08");
    finished("add box\nbrush grab 0.8 0 1 0.5 1 0 0 0.1\nselect edge --near 1,0,1\nfillet 0.1");
    checkSolid("add box\nfillet 0.2", roundedBoxVolume(Vec3(2), 0.2));
}

TEST_CASE("the faces that a fillet does not touch keep their patches") {
    Editor editor = withFaces(drilledBox + "select face --near 0.9,0.2,0");
    std::vector<Patch> hole;
    hole.reserve(editor.selection.patches.size());
    for (const PatchId id : editor.selection.patches)
        hole.push_back(editor.model().patch(id));
    run(editor, "select edge --near 2,1.5,0\nfillet 0.3\nselect face --near 0.9,0.2,0");
    REQUIRE(editor.selection.patches.size() == hole.size());
    for (std::size_t k = 0; k < hole.size(); ++k)
        CHECK(editor.model().patch(editor.selection.patches[k]) == hole[k]);
}

TEST_CASE("a refusal names the edge, shows it, changes nothing, and gives a radius that works") {
    for (const auto& [part, radius] : {std::pair(cubeOfTen, "7"),
                                       {"add cylinder\n", "1.2"},
                                       {letterL + "select edge --near 0,0,20\n", "25"}}) {
        Editor editor = withFaces(part);
        const Model before = editor.model();
        std::string message;
        try {
            execute(editor, std::string("fillet ") + radius);
        } catch (const PlacedError& error) {
            message = error.what();
            CHECK(error.line.size() > 2);
        }
        CHECK(editor.model() == before);
        std::smatch found;
        REQUIRE_MESSAGE(
            std::regex_search(message, found, std::regex("on the edge (from|through) \\(.*; (.*) works")),
            message);
        finished(part + "fillet " + found.str(2));
    }
    CHECK_ERROR(withFaces("add box\nchamfer 0"), "distance must be above 0");
    CHECK_ERROR(withFaces("add box\nfillet 1e-9"), "must be at least");
}

TEST_CASE("the bracket's fillets follow their edges when its outline changes") {
    const std::string script = contentsOf(LOFTSMAN_ROOT "/assets/examples/bracket.txt");
    Editor editor = after(script);
    for (const double thickness : {7.0, 4.0}) {
        const std::string line = fmt::format("let thickness {}", thickness);
        run(editor, line);
        const Editor afresh = after(std::regex_replace(script, std::regex("\nlet thickness 5"), "\n" + line));
        CHECK(kindsOf(editor.model()) == kindsOf(afresh.model()));
        CHECK_NEAR(volumeIn(checkSound(editor)) / volumeIn(surveyOf(afresh)), 1.0, 1e-7);
    }
}
