#include "core/base/embedded.hpp"
#include "tests/support/script.hpp"

namespace {

/// A circle from 16 Hermite points, in the plane of two unit vectors.
std::string circle(const std::string& name, const Vec3& centre, const Vec3& a, const Vec3& b, int count = 16,
                   double phase = 0) {
    std::string line = "curve " + name + " hermite --closed";
    for (int k = 0; k < count; ++k) {
        const double t = 2 * pi * (k + phase) / count;
        line += " " + asWord(centre + std::cos(t) * a + std::sin(t) * b) + " " +
                asWord(4 * std::tan(pi / 2 / count) * (std::cos(t) * b - std::sin(t) * a));
    }
    return line + "\n";
}

const Vec3 x(1, 0, 0);
const Vec3 y(0, 1, 0);
const Vec3 z(0, 0, 1);

} // namespace

TEST_CASE("closed input gives solids with the volumes of the closed forms") {
    checkSolid("curve p bspline 0,0,0 1,0,0 0,0,3 --degree 1\nrevolve p z", pi, 2e-5);
    checkSolid(circle("p", 3.0 * x, x, y) + "revolve p y", 6 * pi * pi, 2e-5);
    checkSolid(circle("p", Vec3(0), x, y) + "extrude p 1 0 2 --cap", 2 * pi, 1e-6);
    checkSolid(circle("a", Vec3(0), x, y) + circle("b", 3.0 * z, 2.0 * x, 2.0 * y) + "loft a b --cap", 7 * pi,
               1e-6);
    checkSolid(circle("p", Vec3(0), 0.5 * x, 0.5 * y) + circle("r", z, 3.0 * x, 3.0 * z, 8) + "sweep p r",
               1.5 * pi * pi, 2e-4);
    checkSolid(circle("p", Vec3(0), x, y) + "curve r bezier 0,0,0 4,0,3\nsweep p r --cap", 5 * pi, 1e-6);
}

TEST_CASE("a revolved surface is as circular as asked, through any angle, with clean poles") {
    for (const double tolerance : {1e-3, 1e-7}) {
        const Editor editor =
            after(fmt::format("curve p bezier 2,0,0 2,0,1\nrevolve p z 250 --tolerance {}", tolerance));
        for (std::size_t id = 0; id < editor.model().size(); ++id) {
            for (int k = 0; k <= 20; ++k)
                CHECK_NEAR(length(Vec2(position(editor.model().patch(id), Vec2(k / 20.0)))) / 2, 1.0,
                           tolerance);
        }
        CHECK_NEAR(surveyOf(editor).area / (2 * toRadians(250)), 1.0, tolerance);
    }
    const Editor pear = after("curve p bezier 0,0,0 2,0,0 1,0,2 1e-9,0,2\nrevolve p z");
    CHECK_EQ(pear.topology().count(EdgeKind::Collapsed), 16);
    CHECK(surveyOf(pear).closed());
}

TEST_CASE("a loft passes through sections of any point count and direction, and is C² between them") {
    const Editor editor = after("curve a natural 0,0,0 1,1,0 2,0,0\ncurve b natural 2,0,1 1.5,0.5,1 "
                                "0.5,0.7,1 0,0,1\ncurve c bezier 0,0,2 1,2,2 2,0,2\nloft a b c");
    REQUIRE_EQ(editor.model().size(), 8);
    CHECK_EQ(leastContinuity(editor), Continuity::Curvature);
    CHECK(surveyOf(editor).folded.empty());
    CHECK_NEAR(position(editor.model().patch(0), {1, 1}), Vec3(0.5, 0.7, 1), 1e-12);
    const Editor tube = after(circle("a", Vec3(0), x, y, 8) + circle("b", z, x, -y, 8, 3) + "loft a b");
    CHECK_NEAR(surveyOf(tube).area, 2 * pi, 1e-4);
}

TEST_CASE("a sweep along a closed rail in space closes smoothly, without a twist at the end") {
    const Editor editor = after("curve p bspline 0.3,0.1 -0.3,0.1 -0.3,-0.1 0.3,-0.1 --closed\ncurve r "
                                "natural 3,0,0 0,3,2 -3,1,-1 -1,-3,2 2,-3,0 --closed\nsweep p r");
    CHECK(surveyOf(editor).closed());
    CHECK(surveyOf(editor).folded.empty());
    CHECK_LT(worstAngle(editor), 1e-6);
}

TEST_CASE("a fill of four straight sides is the bilinear surface, in whatever order they come") {
    const Editor editor =
        after("curve a bezier 0,0,0 1,0,0\ncurve b natural 1,1,1 0.5,1,0.5 0,1,0\ncurve c bezier 1,1,1 "
              "1,0,0\ncurve d catmull-rom 0,0,0 0,0.25,0 0,0.5,0 0,0.75,0 0,1,0\nfill a b c d");
    CHECK_EQ(editor.model().size(), 8);
    for (std::size_t id = 0; id < 8; ++id) {
        const Vec3 p = position(editor.model().patch(id), {0.3, 0.6});
        CHECK_NEAR(p.z, p.x * p.y, 1e-12);
    }
}

TEST_CASE("a grid of points becomes the surface of its kind") {
    std::string points;
    for (int k = 0; k < 16; ++k)
        points += fmt::format(" {},{},{}", k % 4, k / 4, k == 5 ? 36 : 0);
    CHECK_NEAR(after("grid bspline --columns 4" + points).model().patch(0)[0], Vec3(1, 1, 16), 1e-12);
    for (const char* kind : {"catmull-rom", "natural"})
        CHECK(after(fmt::format("grid {} --columns 4{}", kind, points)).model().patch(4)[0] ==
              Vec3(1, 1, 36));
    const Patch hermite = after("grid hermite --columns 4 0,0 1,0 1,0 1,0  0,1 0,0,1 0,1,1 0,0,1  0,1 1,0,1 "
                                "1,1,1 1,0,1  0,1 0,0,1 0,1,1 0,0,1")
                              .model()
                              .patch(0);
    CHECK_NEAR(position(hermite, {0.3, 0.8}), Vec3(0.3, 0.8, 0.24), 1e-12);
}

TEST_CASE("curves that make no surface say why") {
    CHECK_ERROR(after("curve a bezier 0,0,0 0,0,1\nrevolve a z"), "without area");
    CHECK_ERROR(after("curve a bezier 0,0 1,0\ncurve b bezier 1,0 1,1\ncurve c bezier 1,1 0,1\ncurve d "
                      "bezier 0,1 0,0.5\nfill a b c d"),
                "do not meet: there is a gap of 0.5");
    CHECK_ERROR(after("curve a bezier 0,0 1,0\nloft a"), "at least 2 curves");
    CHECK_ERROR(after("curve a bezier 0,0 1,0\ncurve r bspline 0,0,0 0,0,1 0,0,0.5 --degree 1\nsweep a r"),
                "turns back on itself at (0, 0, 1)");
    CHECK_ERROR(after("extrude nothing 0 0 1"), "no curve named 'nothing'");
}

TEST_CASE("the example scripts make sound models") {
    int count = 0;
    for (const EmbeddedFile& file : embeddedAssets()) {
        if (!file.name.ends_with(".txt"))
            continue;
        INFO(std::string(file.name));
        const Survey found = surveyOf(after(std::string(file.contents)));
        CHECK_EQ(found.closed(), file.name != "hull.txt");
        CHECK(found.folded.empty());
        CHECK(found.flipped.empty());
        CHECK(found.nearMisses.empty());
        ++count;
    }
    CHECK_EQ(count, 11);
}
