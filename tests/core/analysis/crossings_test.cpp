#include "tests/support/script.hpp"

TEST_CASE("parts that only touch have no intersections, and parts that overlap have") {
    for (const char* other :
         {"box --at 2 0 0", "box --at 2 2 0", "box --at 2 2 2", "box --at 2 0.5 0.3",
          "box --size 1 1 1 --at 0 0 1.5", "sphere --at 0 0 2", "sphere", "cone --at 0 0 -2",
          "cylinder --at 0.3 0 2", "cylinder --normal 1 0 0 --at 0 0 2", "sphere --radius 0.5",
          "sheet 1 1 --size 4 4 1 --at 0 0 1", "sheet 1 1 --normal 1 0 0 --at 0 0 2"})
        CHECK_MESSAGE(surveyOf(after(fmt::format("add box\nadd {}", other))).intersections.empty(),
                      std::string(other));
    for (const char* other : {"box --at 1 0 0", "box", "box --at 1 1 1", "sphere --at 0.1 0.2 1.999",
                              "cylinder --radius 0.5", "sheet 1 1 --size 4 4 1", "cone --at 0 0 -1.99"})
        CHECK_MESSAGE(!surveyOf(after(fmt::format("add box\nadd {}", other))).intersections.empty(),
                      std::string(other));
    CHECK(surveyOf(after("circle a 0,0 1\ncircle b 0,0 2\nextrude a b 0 0 1 --cap\nadd cylinder --height "
                         "5\nrotate z 10"))
              .intersections.empty());
    // They cross along seams of both.
    CHECK_FALSE(surveyOf(after("add sphere\nadd sheet 2 2 --size 4 4 1")).intersections.empty());
    CHECK_FALSE(surveyOf(after("add sheet 2 2\nadd sheet 2 2 --normal 1 0 0")).intersections.empty());
}

TEST_CASE("two balls intersect just when they are nearer than their radii, on the circle that they share") {
    Random random(5);
    for (int round = 0; round < 30; ++round) {
        const double radius = random.between(0.2, 1);
        const double depth = round % 3 == 0 ? 0 : std::pow(10, random.between(-3, -0.7));
        const Vec3 centre = (1 + radius - depth) * normalize(random.vector());
        const Survey found =
            surveyOf(after(fmt::format("add sphere\nadd sphere --radius {} --at {} --normal {}", radius,
                                       asWords(centre), asWords(random.vector()))));
        CHECK_EQ(found.intersections.empty(), depth == 0);
        for (const Intersection& each : found.intersections) {
            CHECK((each.patches[0] < 32 && each.patches[1] >= 32));
            for (const Vec3& point : each.curve) {
                CHECK_NEAR(length(point), 1.0, 5e-5);
                CHECK_NEAR(distance(point, centre), radius, 5e-5);
            }
        }
    }
}

TEST_CASE(
    "a loose handle crosses its body, one patch can cross itself, and sound models have no intersections") {
    const std::string script = contentsOf(LOFTSMAN_ROOT "/assets/examples/mug.txt");
    const Editor mug = after(script.substr(0, script.find("union")));
    const Survey found = surveyOf(mug);
    CHECK_FALSE(found.intersections.empty());
    for (const Intersection& each : found.intersections)
        CHECK_NE(mug.model().nameOf(each.patches[0]), mug.model().nameOf(each.patches[1]));
    const Survey loop = surveyOf(after("curve a bezier -1,0 3,2 -3,2 1,0\nextrude a 0 0 1"));
    REQUIRE_EQ(loop.intersections.size(), 1);
    CHECK_NEAR(loop.intersections[0].point.x, 0.0, 1e-9);
    for (const ClosedModel& each : closedModels())
        CHECK_MESSAGE(findIntersections(each.model, Topology(each.model)).empty(), each.name);
    for (const char* name : {"goblet", "hull", "knot", "mug"})
        CHECK(surveyOf(after(contentsOf(fmt::format("{}/assets/examples/{}.txt", LOFTSMAN_ROOT, name))))
                  .intersections.empty());
}
