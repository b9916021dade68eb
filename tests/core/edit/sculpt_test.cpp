#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "core/solve/brush.hpp"
#include "core/solve/deform.hpp"
#include "core/solve/sweeps.hpp"
#include "core/surface/differential.hpp"
#include "tests/support/script.hpp"

namespace {

std::size_t patchesChanged(const Model& before, const Model& now) {
    std::size_t count = 0;
    for (std::size_t id = 0; id < now.size(); ++id)
        count += before.patch(id) != now.patch(id) ? 1 : 0;
    return count;
}

double asymmetry(const Model& model, int axis) {
    double most = 0;
    for (Vec3 point : model.points) {
        point[axis] *= -1;
        double nearest = infinity;
        for (const Vec3& other : model.points)
            nearest = std::min(nearest, distance(point, other));
        most = std::max(most, nearest);
    }
    return most;
}

} // namespace

TEST_CASE(
    "moving any control point of the teapot puts it there, keeps smooth seams smooth, and stays local") {
    Editor editor({teapot()});
    const Survey before = surveyOf(editor);
    for (SlotId slot = 0; slot < 16 * 32; ++slot) {
        INFO("patch ", slot / 16, ", point ", slot % 16);
        const Vec3 offset(0.02, -0.03, 0.025);
        run(editor,
            fmt::format("select {} {} {}\nmove {}", slot / 16, slot % 4, slot % 16 / 4, asWords(offset)));
        CHECK_NEAR(editor.model().patch(slot / 16)[slot % 16], teapot().patch(slot / 16)[slot % 16] + offset,
                   1e-12);
        CHECK_LE(patchesChanged(teapot(), editor.model()), 8);
        for (const SeamReport& seam : before.seams) {
            if (seam.degrees < 0.01)
                CHECK_LT(seamDegrees(editor.model(), editor.topology(), seam.edge), 0.01);
        }
        editor.undo();
    }
}

TEST_CASE("without constraints one point moves and the seam creases; with c1 the seam stays C1") {
    CHECK_GT(worstAngle(after("add torus\nkeep none\nselect 0 1 1\nmove 0 0 0.1")), 5);
    for (const SeamReport& seam :
         surveyOf(after("add torus\nkeep c1\nselect 0 1 1\nmove 0 0 0.1\npull 9 0.2 0.9 0.1 0 0")).seams)
        CHECK_GE(seam.parametric, Continuity::Tangent);
}

TEST_CASE("a pulled point of the surface arrives, by the least change") {
    Random random(50);
    for (const Model& model : {teapot(), sphere(), box()}) {
        for (int round = 0; round < 30; ++round) {
            Editor editor({model});
            const PatchId id = random.below(model.size());
            const Vec2 uv = glm::clamp(Vec2{random.between(-0.2, 1.2), random.between(-0.2, 1.2)}, 0.0, 1.0);
            const Vec3 offset = random.vector(0.1);
            CHECK_EQ(run(editor, fmt::format("pull {} {} {} {}", id, uv.x, uv.y, asWords(offset))), "");
            CHECK_NEAR(position(editor.model().patch(id), uv), position(model.patch(id), uv) + offset, 1e-9);
        }
    }
    // ΔP = B d / ΣB², with ΣB² = (20/64)² in the middle.
    CHECK_NEAR(after("add sheet 1 1\npull 0 0.5 0.5 0 0 1").model().patch(0)[5].z,
               9.0 / 64 / std::pow(20.0 / 64, 2), 1e-9);
}

TEST_CASE("a pole stays smooth while the points around it move") {
    for (const char* edit :
         {"select 0 1 1\nmove 0.02 0 0.1", "select 0 0 1\nmove 0 0 0.1", "pull 0 0.3 0.1 0 0.1 -0.2"}) {
        const Editor editor = after(std::string("add sphere\n") + edit);
        for (PatchId id = 0; id < 8; ++id)
            CHECK_NEAR(normal(editor.model().patch(id), {0.4, 0}), normal(editor.model().patch(0), {0.7, 0}),
                       1e-6);
        CHECK_LT(worstAngle(editor), 1e-4);
    }
}

TEST_CASE("creases stay creases, marked seams may bend, and pinned points stay") {
    CHECK_EQ(patchesChanged(box(), after("add box\nselect 0 1 1\nmove -0.3 0 0").model()), 1);
    CHECK_GT(worstAngle(after("add sheet 2 1\nselect edge 0 1\ncrease\nselect 0 2 1\nmove 0 0 0.2")), 5);
    Editor editor = after("add sheet 2 1\nselect 1 1 1\npin\nselect 0 2 1\nmove 0 0 0.2");
    CHECK_EQ(editor.model().patch(1)[5].z, 0);
    CHECK_EQ(editor.model().patch(0)[6].z, 0.2);
    CHECK_LT(worstAngle(editor), 1e-6);
    CHECK_ERROR(run(editor, "select 1 1 1\nmove 0 0 1"), "pinned");
}

TEST_CASE("a pull beside a pinned border is damped, and says so") {
    Editor editor = after("add sheet 1 1\nselect edge 0 0\nselect edge 0 3 --add\npin");
    CHECK_HAS(run(editor, "pull 0 0.02 0.02 0 0 0.01"), "short of its goal");
    for (const Vec3& point : editor.model().points)
        CHECK_LE(point.z, 0.1201);
}

TEST_CASE("soft selection falls off with distance") {
    const Model model = after("add sheet 4 4\nkeep none\nsoft 1\nselect 5 3 3\nmove 0 0 1").model();
    for (const Vec3& p : model.points)
        CHECK_NEAR(p.z, std::pow(std::max(0.0, 1 - p.x * p.x - p.y * p.y), 2), 1e-12);
}

TEST_CASE("each brush does what its name says") {
    const auto radius = [](const std::string& lines) {
        return position(after("add sphere\nsubdivide\n" + lines).model().patch(16), Vec2(0)).x;
    };
    CHECK_NEAR(radius("brush grab 1 0 0 0.8 1 0.2 0 0"), 1.2, 0.02);
    CHECK_NEAR(radius("brush inflate 1 0 0 0.8 1"), 1.08, 0.01);
    CHECK_NEAR(radius("select all\nflip\nbrush inflate 1 0 0 0.8 -1\nflip"), 0.92, 0.01);
    CHECK_LT(radius("brush flatten 1 0 0 0.8 1"), 0.95);
    const std::string bump = "select 16 0 0\nmove 0.2 0 0\n";
    CHECK_LT(radius(bump + "brush smooth 1.2 0 0 0.6 1"), radius(bump) - 0.01);
}

TEST_CASE("live symmetry keeps a model symmetric and smooth through every tool") {
    Editor editor = after("add sphere\nsymmetry x");
    for (const char* edit :
         {"select 9 1 2\nmove 0.1 0.2 0", "select 10 0 0\nmove 0.1 0.1 0.1", "select 10 1 1\npush 0.1",
          "pull 17 0.9 0.4 0.1 0.1 0.1", "pull 18 0 0.5 0.1 0.1 0", "brush inflate 0.2 1 0 0.9 1",
          "select row 9 u 2\nscale 1.1", "select patch 8\nrotate z 5"}) {
        INFO(std::string(edit));
        const Model before = editor.model();
        run(editor, edit);
        CHECK(editor.model() != before);
        CHECK_LT(asymmetry(editor.model(), 0), 1e-12);
        CHECK_LT(worstAngle(editor), 1e-4);
    }
}

TEST_CASE("half a model stays on its mirror plane, and smooth across it") {
    Editor editor = after("curve p bezier 0,0,0 2,0,0 1,0,2 0,0,2\nrevolve p z 180\nsymmetry y\nselect 0 1 "
                          "1\nmove 0.1 0.1 0.1\npull 0 0 0.5 0.1 0.1 0\nselect none\nmirror y");
    CHECK(surveyOf(editor).closed());
    CHECK_LT(worstAngle(editor), 1e-4);
}

TEST_CASE("seams whose handles have no constant ratio stay smooth too") {
    Random random(51);
    Model model = sheet(4, 4);
    for (Vec3& point : model.points)
        point += Vec3(Vec2(random.vector(0.02)), 0);
    Editor editor({model});
    run(editor, "select 5 3 3\nmove 0 0 0.1\npull 6 0.3 0.6 0 0 -0.1\nselect 9 1 2\nmove 0 0 0.05");
    CHECK_LT(worstAngle(editor), 0.01);
    CHECK_GT(editor.model().patch(5)[15].z, 0.01);
}

TEST_CASE("a drag that is factored once gives at each step what a fresh edit gives") {
    for (const char* start : {"soft 0.8", "soft 0.8\nsymmetry y", "soft 0.5\nkeep g2",
                              "select 21 0 0\npin\nsoft 1", "keep none\nsoft 1"}) {
        const Editor original =
            after(fmt::format("open teapot\nselect all\nsubdivide\n{}\nselect 20 3 3", start));
        Editor editor = original;
        editor.beginGesture();
        for (const char* line : {"move 0 0 0", "move 0.1 0 0", "move -0.02 0.1 0.05", "rotate z 20",
                                 "brush grab 1.5 -1 1 0.9 1 0 0 0.1", "brush grab 1.5 -1 1 0.9 1 0.1 0 0",
                                 "pull 20 0.3 0.3 0 0 0.1", "move 0 0 0.1"}) {
            INFO(std::string(start), ": ", std::string(line));
            editor.rewindGesture();
            run(editor, line);
            Editor fresh = original;
            run(fresh, line);
            CHECK(editor.model() == fresh.model());
        }
    }
}

TEST_CASE("a stroke factors each corner once, and gives what its dabs give one by one") {
    for (const char* start :
         {"", "symmetry y", "keep g2", "keep none\nsymmetry y", "select 84 0 0\npin",
          "select patch 80\ndelete", "select edge 80 0\ncrease", "select patch 64 65 66 67\nhide"}) {
        Editor editor = after(fmt::format("open teapot\nselect all\nsubdivide\nsubdivide\n{}", start));
        Editor alone = editor;
        editor.beginGesture();
        for (int dab = 0; dab < 9; ++dab) {
            const std::string line =
                fmt::format("brush {} {} {} {} 1.1 0.2", std::array{"inflate", "smooth", "flatten"}[dab % 3],
                            1.9 - 0.15 * dab, -0.1 * dab, 1 + 0.25 * dab);
            INFO(std::string(start), ": ", line);
            // Anything else that is done meanwhile may change the conditions.
            for (Editor* each : {&editor, &alone})
                run(*each, (dab == 5 ? "select 70 3 3\npin\n" : "") + line);
            double most = 0;
            for (std::size_t k = 0; k < alone.model().points.size(); ++k)
                most = std::max(most, distance(alone.model().points[k], editor.model().points[k]));
            CHECK_LT(most, 1e-9);
        }
    }
    Editor editor = after("add sheet 20 20");
    const double radius = 0.2 * editor.bounds().diagonal();
    editor.beginGesture();
    run(editor, fmt::format("brush inflate 0 0 0 {} 0.2", radius));
    const std::shared_ptr<DragMemory> memory = editor.gestureMemory();
    Motion again = dabMotion(editor.shape(), editor.inward(), {Brush::Inflate, Vec3(0), 0.8 * radius, 0.2});
    CHECK_GT(again.size(), 500);
    CHECK_LT(memory->stroke.settle(again).size(), again.size() / 4);
}

TEST_CASE("sweeps find the motion that factoring finds, and a wide brush stays C2 by them") {
    Editor editor = after("add sheet 6 6");
    Random random(3);
    MotionProblem problem;
    for (EdgeId edge = 0; edge < editor.topology().edgeCount(); ++edge) {
        if (editor.topology().kind(edge) != EdgeKind::Seam)
            continue;
        std::ranges::copy(keepSeam(editor.model(), editor.topology(), edge).rows,
                          std::back_inserter(problem.rows));
        std::ranges::copy(keepCurvature(editor.model(), editor.topology(), edge),
                          std::back_inserter(problem.rows));
    }
    problem.rows.push_back({{{{7, 1}}, Vec3(0.5)}, {true, false, true}});
    for (PointId point = 0; point < editor.model().points.size(); ++point) {
        problem.wanted[point] = random.vector();
        if (point > 0)
            problem.stiffness[point] = 1 + random.below(8);
    }
    const Motion swept = solveBySweeps(problem, 1e-10).value();
    for (const auto& [point, step] : problem.solve())
        CHECK_NEAR(swept.at(point), step, 1e-7);
    problem.rows.push_back({{{{7, 1}}, Vec3(0)}});
    CHECK_FALSE(solveBySweeps(problem, 1e-10));

    editor = after("add sheet 26 26\nkeep g2");
    const double radius = 0.3 * editor.bounds().diagonal();
    run(editor, fmt::format("brush inflate 0 0 0 {} 1", radius));
    CHECK_NEAR(controlBox(editor.model()).max.z - controlBox(editor.model()).min.z, 0.1 * radius,
               0.002 * radius);
    CHECK(leastContinuity(editor) == Continuity::Curvature);
}
