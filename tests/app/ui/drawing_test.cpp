#include "core/analysis/survey.hpp"
#include "core/build/profile.hpp"
#include "core/curve/spline.hpp"
#include "tests/app/ui/user.hpp"
#include "tests/support/script.hpp"

#include <cstring>
#include <set>

namespace {

Box hullOfLastCurve(const User& user) {
    return Profile::of(toSpline(user.w.session.editor.document().curves.back())).hull();
}

/// By the divergence theorem, from the file's own bytes.
double volumeOfStl(const std::string& bytes) {
    double volume = 0;
    for (std::size_t at = 84; at + 50 <= bytes.size(); at += 50) {
        std::array<glm::vec3, 3> corners{};
        std::memcpy(corners.data(), bytes.data() + at + 12, sizeof corners);
        volume += dot(Vec3(corners[0]), cross(Vec3(corners[1]), Vec3(corners[2]))) / 6;
    }
    return volume;
}

} // namespace

TEST_CASE("a 60 × 40 mm plate with round corners and two holes is drawn, extruded and exported") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    user.does("key ctrl+p");
    user.types("millimetres");
    REQUIRE_EQ(user.w.session.editor.document().unit, Unit::Millimetre);

    user.does("key ctrl+4 key shift+e");
    user.clicks(user.pixelOf(Vec3(0)) + Vec2(2, -2));
    user.does(user.to(user.pixelOf({1, 1, 0})));
    for (const char* typed : {"60", "40", "5"})
        user.types(typed);
    CHECK_NEAR(hullOfLastCurve(user).min, Vec3(0), 1e-9);
    CHECK_NEAR(hullOfLastCurve(user).max, Vec3(60, 40, 0), 1e-9);

    // One hole snaps to the centre of a corner's arc, and the other is typed.
    user.does("key shift+c");
    user.clicks(user.pixelOf({5, 5, 0}) + Vec2(3, 2));
    user.types("2");
    CHECK_NEAR(hullOfLastCurve(user).centre(), Vec3(5, 5, 0), 1e-4);
    user.does("key shift+c");
    user.types("40,20");
    user.types("8");
    REQUIRE_EQ(user.w.session.editor.document().curves.size(), 3);

    user.does("key ctrl+shift+a mousemove 1125 110 click 1");
    user.does("mousemove 990 212 click 1");
    REQUIRE(user.w.session.previewing());
    user.does("mousemove 1150 165 keydown ctrl click 1 keyup ctrl");
    user.types("3");
    user.does(user.to({50, 50}) + "key Return");
    REQUIRE_FALSE(user.w.session.previewing());
    const double volume = 3 * (60 * 40 - (4 - pi) * 25 - pi * (4 + 64));
    checkSolid(user.w.session.editor, "", volume);

    user.does("key ctrl+e");
    user.types(home / "plate.stl");
    CHECK_NEAR(volumeOfStl(contentsOf(home / "plate.stl")) / volume, 1.0, 2e-3);
}

TEST_CASE("the cursor snaps to ends, midpoints, surfaces and the grid, and Ctrl suspends that") {
    const Home home;
    User user;
    user.w.session.run("new");
    user.w.session.run("add box --size 2 2 2 --at 0.13 0.17 0.19");
    user.does("key Home");
    const Vec3 corner = Vec3(0.13, 0.17, 0.19) + glm::sign(user.w.sight.projection.back);
    const Vec3 midpoint(0.13, corner.y, corner.z);
    const auto line = [&](const std::string& held, Vec2 from, Vec2 to) {
        user.does("key l " + held);
        user.clicks(from);
        user.clicks(to);
        user.does("keyup ctrl key Return");
        return user.w.session.editor.document().curves.back().points;
    };
    const std::vector<Vec3> snapped =
        line("", user.pixelOf(corner) + Vec2(4, 3), user.pixelOf(midpoint) + Vec2(-3, 3));
    CHECK_NEAR(snapped.at(0), corner, 1e-9);
    CHECK_NEAR(snapped.at(1), midpoint, 1e-9);

    user.w.tools.snapToSurfaces = true;
    user.w.tools.snapToGrid = true;
    const std::vector<Vec3> loose = line("", user.pixelOf({0.1, 0.1, corner.z}), {30, 500});
    CHECK_NEAR(loose.at(0).z, corner.z, 1e-9);
    const Vec2 steps = Vec2(loose.at(1)) / gridStep(user.w.sight.projection.camera);
    CHECK_NEAR(steps, glm::round(steps), 1e-9);

    CHECK_EQ(line("keydown ctrl", user.pixelOf(corner) + Vec2(4, 3), {30, 500}).at(0).z, 0);
}

TEST_CASE("a circle is drawn on a picked face, and the tape gives distances and angles") {
    const Home home;
    User user;
    for (const char* line : {"new", "add box --size 2 2 2", "rotate x 20"})
        user.w.session.run(line);
    user.does("key Home");
    const Vec3 up(0, -std::sin(toRadians(20)), std::cos(toRadians(20)));
    user.w.tools.tool = planeTool;
    user.clicks(user.pixelOf(up));
    user.does("key shift+c");
    user.clicks(user.pixelOf(up + Vec3(0.1, 0, 0)));
    user.types("0.5");
    REQUIRE_EQ(user.w.session.editor.document().curves.size(), 1);
    for (const Vec3& point : user.w.session.editor.document().curves[0].points)
        CHECK_NEAR(dot(point, up), 1.0, 1e-9);

    user.does("key m");
    user.types("1,1,1");
    user.types("4,5,1");
    CHECK_EQ(user.w.session.status.value().text, "The distance is 5 units");
    user.types("4,5,9");
    CHECK_EQ(user.w.session.status.value().text, "The angle is 90°");
}

TEST_CASE("each of four views draws in its own plane") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    const Vec2 corner = user.app.viewport.corner();
    const Vec2 size = user.w.sight.projection.size;
    user.does("key F4");
    std::multiset<int> normals;
    for (const Vec2 share : {Vec2(0.3, 0.3), Vec2(0.8, 0.3), Vec2(0.3, 0.8), Vec2(0.8, 0.8)}) {
        const Vec2 at = corner + share * size;
        user.does(fmt::format("mousemove {:.0f} {:.0f}", at.x, at.y));
        user.does("key shift+c click 1");
        user.types("0.5");
        for (int axis = 0; axis < 3; ++axis) {
            if (hullOfLastCurve(user).min[axis] == hullOfLastCurve(user).max[axis])
                normals.insert(axis);
        }
    }
    CHECK(normals == std::multiset{0, 1, 2, 2});
}
