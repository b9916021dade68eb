#include "core/build/outline.hpp"
#include "core/build/ruler.hpp"
#include "tests/support/script.hpp"

namespace {

Profile drawn(const std::string& lines) {
    return Profile::of(toSpline(after(lines).document().curves.back()));
}

} // namespace

TEST_CASE("circles, arcs and helices are round within 5e-6 of their radius") {
    const Profile circle = drawn("circle c 1,2,3 7 --axis x");
    const Profile arc = drawn("arc a 7,0 -7,0 0,-7");
    const Profile helix = drawn("helix h 7 2 2.5");
    CHECK(circle.closed);
    CHECK_NEAR(arc.at(1.0 / 3), Vec3(0, 7, 0), 1e-12);
    CHECK_NEAR(helix.end(), Vec3(-7, 0, 5), 1e-12);
    for (int k = 0; k <= 997; ++k) {
        CHECK_NEAR(distance(circle.at(k / 997.0), Vec3(1, 2, 3)), 7.0, 35e-6);
        CHECK_NEAR(circle.at(k / 997.0).x, 1.0, 1e-12);
        CHECK_NEAR(length(arc.at(k / 997.0)), 7.0, 35e-6);
        const Vec3 point = helix.at(k / 997.0);
        CHECK_NEAR(length(Vec2(point)), 7.0, 35e-6);
        CHECK_NEAR(std::remainder(point.z - std::atan2(point.y, point.x) / pi, 2), 0.0, 5e-4);
    }
    CHECK_ERROR(after("arc a 0,0 1,1 2,2"), "in a line");
    CHECK_ERROR(after("circle a 0,0 0"), "radius must be above 0");
    CHECK_ERROR(after("rectangle a 0,0 4 2 --round 1.5"), "from 0 to 1");
    CHECK_ERROR(after("circle a 0,0 1\ncircle a 0,0 2"), "already");
    checkSolid("rectangle a 1,1 4 2 --round 1 --axis y\nextrude a 0 1 0 --cap", 4 + pi);
}

TEST_CASE("rounding and offsetting change an area as Steiner's formula says") {
    const auto check = [](const std::string& change, double area) {
        checkSolid("curve a polyline 0,0 0,3 1,3 1,1 2,1 2,3 3,3 3,0 --closed\n" + change +
                       "\nextrude a 0 0 1 --cap",
                   area);
    };
    check("curve-round a 0.5", 7 - (1 - pi / 4));
    check("curve-offset a 0.25", 11 + (1.5 * pi - 2) / 16);
    check("curve-offset a 0.25 --sharp", 11.25);
    check("curve-offset a -0.25", 3 + (6 - pi / 2) / 16);
    check("curve-offset a 0.6 --sharp", 4.2 * 4.2);
    checkSolid("circle a 0,0 1\ncurve-offset a 1 --copy\nextrude a a2 0 0 1 --cap", 3 * pi);
    checkSolid("rectangle a 0,0 6 4 --round 1\ncurve-offset a -1.5\nextrude a 0 0 1 --cap", 3);
    CHECK_ERROR(after("rectangle a 0,0 4 2\ncurve-round a 1.1"), "does not fit the corner at");
    CHECK_ERROR(after("circle a 0,0 1\ncurve-offset a -1.5"), "nothing is left");
    CHECK_ERROR(after("helix a 1 1 1\ncurve-offset a 0.1"), "flat");
    CHECK_NEAR(drawn("curve a polyline 0,0 2,0 2,2\ncurve-offset a -0.5").at(0.5), Vec3(1.5, 0.5, 0), 1e-12);
    CHECK_NEAR(Ruler(drawn("curve r polyline 0,0,0 0,0,2 2,0,2 2,2,2\ncurve-round r 0.5")).total(),
               4 + pi / 2, 1e-5);
}

TEST_CASE("the parallels of seeded random curves keep their distance, and leave nothing out") {
    // Very slight corners, loops too small to be cut off, and ends that come near.
    std::vector<unsigned> seeds{60, 341, 600, 1830, 1890, 3300, 3438, 5382};
    for (unsigned seed = 0; seed < 40; ++seed)
        seeds.push_back(seed);
    for (const unsigned seed : seeds) {
        Random random(seed);
        std::string line = seed % 2 == 0 ? "curve a bspline" : "curve a polyline";
        for (int k = 0; k < 9; ++k)
            line += " " + asWord(random.between(1, 4) * Vec3(std::cos(0.68 * k), std::sin(0.68 * k), 0));
        const double offset = random.between(0.05, 0.9) * (seed % 3 == 0 ? -1 : 1);
        INFO("seed ", seed);
        const Editor editor = after(
            fmt::format("{} {}\ncurve-offset a {} --copy", line, seed % 5 == 0 ? "" : "--closed", offset));
        const Profile original = Profile::of(toSpline(editor.document().curves[0]));
        Profile all;
        for (const Curve& curve : std::span(editor.document().curves).subspan(1)) {
            const Profile parallel = Profile::of(toSpline(curve));
            CHECK((parallel.closed || !original.closed));
            for (int k = 0; k <= 101; ++k)
                CHECK_NEAR(distanceTo(original, parallel.at(k / 101.0)), std::abs(offset), 1e-4);
            all.cubics.insert(all.cubics.end(), parallel.cubics.begin(), parallel.cubics.end());
        }
        for (const Cubic& cubic : original.cubics) {
            for (const double t : {0.1, 0.3, 0.7, 0.9}) {
                const Vec3 point = pointAt(cubic, t) + offset * cross(directionAt(cubic, t), Vec3(0, 0, 1));
                if (distanceTo(original, point) > std::abs(offset) - 1e-9)
                    CHECK_LE(distanceTo(all, point), 1e-4);
            }
        }
    }
}

TEST_CASE("the parallel of an open curve stops where it comes too near the curve's other end") {
    // The end (1, 0.8) is 0.3 from the line y = 0.5, which is so cut for 0.4 on either side of x = 1.
    const Editor editor = after("curve a polyline 0,0 5,0 5,4 1,4 1,0.8\ncurve-offset a -0.5");
    REQUIRE_EQ(editor.document().curves.size(), 2);
    double total = 0;
    for (const Curve& curve : editor.document().curves)
        total += Ruler(Profile::of(toSpline(curve))).total();
    CHECK_NEAR(total, 0.6 + 3.1 + 3 + 3 + 2.7, 1e-3);
}

TEST_CASE("the distance to a hairpin is that to its nearer branch") {
    const Cubic hairpin{Vec3(0, 0, 0), Vec3(9, 0, 0), Vec3(7, 0.05, 0), Vec3(1, 0.05, 0)};
    for (int k = 0; k <= 60; ++k) {
        const double t = k < 30 ? k / 80.0 : 1 - (k - 30) / 80.0;
        CHECK_LE(distanceTo(Profile{{hairpin}}, pointAt(hairpin, t)), 1e-9);
    }
}

TEST_CASE("curves are joined in any order and direction") {
    Editor editor = after("circle x 9,9 1\ncurve a polyline 0,0 2,0\ncurve b polyline 0,0 0,2\narc c 0,2 2,2 "
                          "2,0\ncurve-join b c a");
    REQUIRE_EQ(editor.document().curves.size(), 2);
    CHECK_EQ(editor.document().curves[editor.selection.curves.at(0)].name, "b");
    checkSolid(editor, "extrude b 0 0 1 --cap", 2 + pi);
    CHECK_ERROR(after("curve a polyline 0,0 2,0\ncurve b polyline 2.5,0 3,2\ncurve-join a b"),
                "gap of 0.5 at (2, 0, 0)");
}

TEST_CASE("text has capitals of the height asked for, and letters with holes") {
    const Editor letter = after("text t H 10 --at 5,5");
    CHECK_NEAR(letter.bounds().min.y, 5.0, 1e-9);
    CHECK_NEAR(letter.bounds().max.y, 15.0, 1e-9);
    Editor editor;
    CHECK_EQ(run(editor, "text t \"B8 iü\" 10\nextrude t 0 0 1 --cap"), "");
    CHECK_EQ(editor.document().curves.size(), 3 + 3 + 2 + 3);
    CHECK_EQ(editor.topology().partCount(), 1 + 1 + 2 + 3);
    CHECK(surveyOf(editor).closed());
    std::string ascii;
    for (char c = '!'; c <= '~'; ++c)
        ascii += c;
    CHECK_EQ(run(editor, "new\ntext t " + asWord(ascii) + " 10\nextrude --selected 0 0 1 --cap"), "");
    CHECK(surveyOf(editor).closed());
    CHECK_ERROR(after("text t \" \" 10"), "no letters");
    CHECK_ERROR(after("text t a 10 --font " + asWord(LOFTSMAN_ROOT "/README.md")), "is not a font");
}
