#include "core/analysis/section.hpp"
#include "core/build/primitives.hpp"
#include "core/solve/repair.hpp"
#include "tests/support/script.hpp"

namespace {

Editor roof(const std::function<double(double, double)>& right) {
    return Editor(
        {modelOf({translated(graphOf([](double, double) { return 0; }), {-1, 0, 0}), graphOf(right)})});
}

Patch turned(Patch patch, unsigned turns) {
    for (; turns > 0; --turns)
        patch = turns % 2 == 0 ? flipped(patch) : transposed(patch);
    return patch;
}

} // namespace

TEST_CASE("a C² torus is G2 and C2 throughout, however its patches are numbered") {
    Random random(40);
    const Survey found = surveyOf(Editor({scrambled(torus(), random)}));
    CHECK_EQ(found.seams.size(), 128);
    for (const SeamReport& seam : found.seams) {
        CHECK_EQ(seam.geometric, Continuity::Curvature);
        CHECK_EQ(seam.parametric, Continuity::Curvature);
        CHECK_LT(seam.gap + seam.curvatureJump, 1e-10);
    }
}

TEST_CASE("a jump in curvature is measured, and a split is G2 without being C1") {
    const SeamReport bent = surveyOf(roof([](double x, double) { return 1.5 * x * x; })).seams.at(0);
    CHECK_NEAR(bent.curvatureJump, 3.0, 1e-9);
    CHECK_EQ(bent.geometric, Continuity::Tangent);
    CHECK_EQ(bent.parametric, Continuity::Tangent);
    const SeamReport cut = surveyOf(after("add sheet 1 1\npull 0 0.3 0.4 0 0 1\nsplit 0 u 0.3")).seams.at(0);
    CHECK_EQ(cut.geometric, Continuity::Curvature);
    CHECK_EQ(cut.parametric, Continuity::Position);
}

TEST_CASE("a crease of known angle is reported at that angle, and then repaired") {
    for (const double degrees : {0.5, 20.0, 75.0}) {
        for (const char* repair : {"smooth", "match 0 1 g1", "match 0 1 g1 --both"}) {
            INFO(std::string(repair), " at ", degrees);
            Editor editor = roof([&](double x, double) { return x * std::tan(toRadians(degrees)); });
            CHECK_NEAR(worstAngle(editor), degrees, 1e-9);
            CHECK_EQ(leastContinuity(editor), Continuity::Position);
            CHECK_HAS(run(editor, repair), fmt::format("{:.3g}°", degrees));
            CHECK_LT(worstAngle(editor), 0.001);
        }
    }
}

TEST_CASE("matching works for all pairings of edges and directions, and leaves the other patch alone") {
    Random random(41);
    for (unsigned pairing = 0; pairing < 64; ++pairing) {
        const Patch a = turned(translated(random.patch(0.08), {1.2, 0, 0.1}), pairing % 8);
        const Patch b = turned(random.patch(0.08), pairing / 8);
        for (const Continuity wanted : {Continuity::Position, Continuity::Tangent, Continuity::Curvature}) {
            Editor editor({modelOf({a, b})});
            run(editor, fmt::format("match 0 1 {}", continuityWords[wanted]));
            REQUIRE_EQ(surveyOf(editor).seams.size(), 1);
            CHECK_EQ(leastContinuity(editor), wanted);
            CHECK(editor.model().patch(1) == b);
            run(editor, fmt::format("undo\nmatch 0 1 {} --both", continuityWords[wanted]));
            CHECK_EQ(leastContinuity(editor), wanted);
            CHECK(editor.model().patch(1) != b);
        }
    }
}

TEST_CASE("matching says when it disturbs another seam") {
    Editor editor = after("add sheet 1 2\nadd sheet 1 1\nscale 1 0.5 1\nrotate y 30\nmove 2.2 -0.5 0");
    CHECK_HAS(run(editor, "match 0 2 g1"), "warning: this disturbs the seam between patches 0 and 1");
}

TEST_CASE("smoothing a roughened model makes it G1 with less movement than the roughening") {
    Random random(42);
    Model model = torus();
    for (Vec3& point : model.points)
        point += random.vector(0.01);
    Editor editor({model});
    CHECK_GT(worstAngle(editor), 5);
    run(editor, "smooth");
    CHECK_LT(worstAngle(editor), 0.01);
    double moved = 0;
    double roughened = 0;
    const Model original = torus();
    for (std::size_t k = 0; k < model.points.size(); ++k) {
        moved += lengthSquared(editor.model().points[k] - model.points[k]);
        roughened += lengthSquared(original.points[k] - model.points[k]);
    }
    CHECK_LT(moved, roughened);
}

TEST_CASE("a box is smoothed, also if its handles lie on its edges, and its corners of three patches then "
          "stay smooth") {
    for (const bool doubled : {false, true}) {
        Model model = box();
        for (Vec3& point : model.points)
            point = doubled ? glm::sign(point) : point;
        Editor editor({model});
        run(editor, "smooth");
        CHECK_LT(worstAngle(editor), 0.01);
        run(editor, "select 0 0 0\nmove 0.1 0.2 0\npull 3 0.2 0.3 0.1 0 0.1");
        CHECK_LT(worstAngle(editor), 0.1);
        CHECK(surveyOf(editor).folded.empty());
    }
}

TEST_CASE("fairing takes a bump out of a plane, and leaves everything outside the region") {
    CHECK_NEAR(bendingEnergy(graphOf([](double x, double y) { return x * y + x * x; })), 6.0, 1e-10);
    Editor editor = after("add sheet 4 4\nselect 5 3 3\nmove 0 0 0.3\nselect patch 5 6 9 10");
    CHECK_HAS(run(editor, "fair"), "the bending energy was");
    for (const Vec3& point : editor.model().points)
        CHECK_NEAR(point.z, 0.0, 1e-6);
    Editor ring = after("add torus\nselect patch 9 10 11 17 18 19 25 26 27\nfair");
    CHECK(ring.model().patch(18) != torus().patch(18));
    CHECK(ring.model().patch(8) == torus().patch(8));
    CHECK_EQ(leastContinuity(ring), Continuity::Curvature);
}

TEST_CASE("folded patches and edges of three patches are listed") {
    const Patch flat = graphOf([](double, double) { return 0; });
    Patch folded = flat;
    folded[5].x = 4;
    CHECK(surveyOf(Editor({modelOf({translated(flat, {0, 0, 5}), folded})})).folded ==
          std::vector<PatchId>{1});
    const Model fan = modelOf(
        {flat, graphOf([](double x, double) { return x; }), graphOf([](double x, double) { return -x; })});
    CHECK_EQ(surveyOf(Editor({fan})).branching.size(), 1);
}

TEST_CASE("a section of a paraboloid is a circle, with the circle's curvature") {
    const Patch bowl = graphOf([](double x, double y) { return x * x + y * y; }, -1, 1);
    double total = 0;
    for (const std::array<Vec2, 2>& ends : section(bowl, 2, 0.25)) {
        const Vec3 point = position(bowl, ends[0]);
        total += distance(point, position(bowl, ends[1]));
        CHECK_NEAR(sectionCurvature(bowl, ends[0], 2), -4.0 * Vec3(point.x, point.y, 0), 1e-5);
    }
    CHECK_NEAR(total, pi, 0.02);
}
