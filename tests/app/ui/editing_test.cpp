#include "app/gl/gpu_session.hpp"
#include "app/ui/tools/gizmo.hpp"
#include "core/analysis/seam.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/measure.hpp"
#include "tests/app/ui/user.hpp"

TEST_CASE("dragging a control point with the mouse moves it under the cursor, on either back end") {
    const Home home;
    User user;
    for (const Backend backend : {Backend::Gpu, Backend::Cpu}) {
        user.w.session.editor.display().tessellation.backend = backend;
        const Patch before = user.model().patch(4);
        const Vec2 start = user.pixelOf(before[6]);
        user.does(user.to(start) + "mousedown 1" + user.to(start + Vec2(40, -25)));
        CHECK_NEAR(user.pixelOf(user.model().patch(4)[6]), start + Vec2(40, -25), 0.01);
        CHECK_EQ(user.w.figures.drawnBy, backend);
        CHECK(user.w.session.editor.takeChanges().empty());
        user.does("key Escape mouseup 1");
        CHECK(user.model().patch(4) == before);

        user.drags(start, {30, 20});
        CHECK_NEAR(user.pixelOf(user.model().patch(4)[6]), start + Vec2(30, 20), 0.01);
        CHECK_LT(seamDegrees(user.model(), user.w.session.editor.topology(),
                             user.w.session.editor.topology().edgeOf(4 * 4 + 1)),
                 0.01);
        CHECK_EQ(user.w.session.editor.done(), 1);
        user.does("key ctrl+z");
        CHECK(user.model().patch(4) == before);
    }
}

TEST_CASE("a pull, a gizmo drag, a box, undo and save work at a scale of 1 and of 2") {
    for (const double scale : {1.0, 2.0}) {
        INFO("scale ", scale);
        const Home home;
        User user("teapot", scale);
        const Model start = user.model();
        const Vec2 grabbed = glm::round(user.pixelOf(position(start.patch(4), {0.5, 0.5})));
        user.does("key p" + user.to(grabbed));
        const SurfaceHit hit = user.w.session.probe.value();
        user.drags(grabbed, scale * Vec2(35, 10));
        CHECK_NEAR(user.pixelOf(position(user.model().patch(hit.patch), hit.uv)),
                   grabbed + scale * Vec2(35, 10), 0.01);

        user.does("key ctrl+z key g key 5");
        user.clicks(user.pixelOf(position(start.patch(20), {0.5, 0.2})));
        CHECK_EQ(user.w.session.editor.selection.patches.size(), 8);
        user.drags(Gizmo::ofSelection(user.w.session, user.w.sight, user.w.tools, user.app.viewport.pointer())
                       ->tip(2),
                   {9, -30 * scale});
        const Vec3 lifted = user.model().patch(25)[3] - start.patch(25)[3];
        CHECK(Vec2(lifted) == Vec2(0));
        CHECK_GT(lifted.z, 0.2);

        user.does("key 1 key Escape");
        const Vec2 low = glm::round(user.pixelOf(start.patch(16)[15]) - 40 * scale);
        user.drags(low, Vec2(90 * scale));
        std::vector<PointId> inside;
        for (PointId id = 0; id < start.points.size(); ++id) {
            const Vec2 pixel = user.pixelOf(user.model().points[id]);
            if (pixel == glm::clamp(pixel, low, low + 90 * scale))
                inside.push_back(id);
        }
        CHECK_GT(inside.size(), 4);
        CHECK(user.w.session.editor.selection.points == inside);

        user.does("key ctrl+s");
        user.types(home / "pot");
        CHECK(openModel(home / "pot.loft").document.model == user.model());
        CHECK_FALSE(user.w.session.editor.modified());
        user.does("key ctrl+z");
        CHECK(user.model() == start);
        CHECK(user.w.session.editor.modified());
    }
}

TEST_CASE("drags follow the normal, the polygon, the grid and other points, and the gizmo turns and scales") {
    const Home home;
    User user;
    const Patch start = user.model().patch(4);
    ToolSettings& tools = user.w.tools;
    const auto dragged = [&](Vec2 by) {
        user.drags(user.pixelOf(start[6]), by);
        const Vec3 now = user.model().patch(4)[6];
        user.does("key ctrl+z key Escape");
        return now;
    };
    tools.drag = DragMode::Normal;
    CHECK_NEAR(std::abs(dot(normalize(dragged({0, -30}) - start[6]), normal(start, Vec2(2, 1) / 3.0))), 1.0,
               1e-9);
    tools.drag = DragMode::Polygon;
    CHECK_NEAR(normalize(dragged({0, 30}) - start[6]), normalize(start[10] - start[6]), 1e-9);
    tools.drag = DragMode::ViewPlane;
    tools.snapToGrid = true;
    const Vec3 steps = dragged({37, 23}) / gridStep(user.w.session.editor.camera());
    CHECK_NEAR(steps, glm::round(steps), 1e-9);
    tools.snapToGrid = false;
    tools.snapToPoints = true;
    CHECK_NEAR(dragged(user.pixelOf(start[10]) - user.pixelOf(start[6]) + Vec2(1, 0)), start[10], 1e-12);

    user.does("key ctrl+4 key s");
    user.w.session.run("select part 20");
    const Vec3 corner = user.model().patch(25)[15];
    const Vec2 middle = user.pixelOf(user.w.session.selectionBox().centre());
    const Vec2 tip =
        Gizmo::ofSelection(user.w.session, user.w.sight, user.w.tools, user.app.viewport.pointer())->tip(0);
    user.drags(tip, tip - middle);
    CHECK_NEAR(user.model().patch(25)[15], corner * Vec3(2, 1, 1), 0.03);
    user.does("key ctrl+z key r");
    // A quarter turn anticlockwise, seen from above.
    const double arm = 0.6 * distance(tip, middle);
    user.drags(middle + Vec2(arm, arm), {0, -2 * arm});
    CHECK_NEAR(user.model().patch(25)[15], Vec3(-corner.y, corner.x, corner.z), 0.03);
}

TEST_CASE("the mouse orbits, pans and zooms towards the cursor, and a click selects a patch") {
    const Home home;
    User user;
    const Camera start = user.w.session.editor.camera();
    user.drags({300, 300}, {60, 0}, 3);
    CHECK_LT(user.w.session.editor.camera().yaw, start.yaw - 5);
    const Vec2 before = user.pixelOf(start.target);
    user.does("keydown shift");
    user.drags({300, 300}, {40, 20}, 2);
    user.does("keyup shift key n");
    CHECK_NEAR(user.pixelOf(start.target), before + Vec2(40, 20), 0.01);
    const Vec3 point = position(user.model().patch(5), {0.4, 0.5});
    const Vec2 pixel = user.pixelOf(point);
    user.does(user.to(pixel) + "click 4 click 4");
    CHECK_LT(user.w.session.editor.camera().distance, 0.75 * start.distance);
    CHECK_NEAR(user.pixelOf(point), pixel, 0.5);
    user.clicks(pixel);
    CHECK(user.w.session.editor.selection.patches == std::vector<PatchId>{5});
    CHECK_EQ(user.w.session.focus, 5);
}

TEST_CASE("the console completes and recalls commands, and the palette finds actions") {
    const Home home;
    User user;
    user.does("key ctrl+k");
    user.does("type subd");
    user.does("key Tab key Return");
    CHECK_EQ(user.model().size(), 128);
    user.does("key Up key Return");
    CHECK_EQ(user.model().size(), 512);
    user.does("key Escape");
    user.does("key ctrl+p");
    user.types("add torus");
    CHECK_EQ(user.model().size(), 512 + 64);
}

TEST_CASE("a long command runs as a job and is one step of the history, and Esc cancels a job") {
    const Home home;
    User user;
    user.w.session.run("add box");
    const Model before = user.model();
    user.w.session.run("smooth");
    user.settle();
    CHECK(user.model() != before);
    user.does("key ctrl+z");
    CHECK(user.model() == before);
    user.w.session.startJob("Waiting", [](Stage stage) -> Job::Finish {
        for (;;)
            stage.report(0);
    });
    user.does("key Escape");
    CHECK_EQ(user.w.session.status.value().text, "Cancelled");
}

TEST_CASE("every action and every panel works, or says why not, on an empty document and on the teapot") {
    for (const char* start : {"new", "open teapot"}) {
        const Home home;
        User user;
        for (const Action& action : makeActions(user.w, user.app.toolBox, user.app.files, [] {})) {
            if (action.menu == "File" || action.menu == "Examples")
                continue;
            INFO(action.menu, ": ", action.label);
            user.w.session.job.reset();
            execute(user.w.session.editor, start);
            if (!user.model().faces.empty())
                user.w.session.select({.sides = {0}, .patches = {4, 5}});
            user.w.session.editor.display().tessellation = {Backend::Gpu, Detail::Uniform, 1, 3};
            user.w.layout.measuring = false;
            user.w.layout.raiseSide = user.app.panels[1 + action.label.size() % 6].title;
            user.w.session.status.reset();
            CHECK_NOTHROW(action.run());
            glfwSetWindowSize(user.app.window.handle(),
                              800 + static_cast<int>(user.w.figures.framesDrawn % 2), 500);
            user.w.session.playhead.reset();
            for (int frame = 0; frame < 2; ++frame)
                user.app.step(0.01);
            if (user.w.session.status)
                CHECK_EQ(user.w.session.status->text.find("OpenGL"), std::string::npos);
            CHECK_EQ(glGetError(), GL_NO_ERROR);
        }
    }
}

TEST_CASE("a curve is drawn by clicks, and its points are dragged") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    user.does("key ctrl+2 key c");
    const std::vector<Vec3> points{{0, 0, -1}, {1, 0, -0.5}, {0.6, 0, 0.5}, {0, 0, 1}};
    for (const Vec3& point : points)
        user.clicks(user.pixelOf(point));
    user.does("key Return");
    REQUIRE_EQ(user.w.session.editor.document().curves.size(), 1);
    const auto drawn = [&](std::size_t k) { return user.w.session.editor.document().curves[0].points.at(k); };
    for (std::size_t k = 0; k < 4; ++k)
        CHECK_NEAR(drawn(k), points[k], 0.01);
    CHECK_EQ(drawn(3).x, 0);
    user.drags(user.pixelOf(points[1]), {30, 0});
    CHECK_GT(drawn(1).x, 1.1);
    user.w.session.preview("revolve Curve z");
    user.does("key Escape");
    CHECK(user.model().faces.empty());
}

TEST_CASE("each brush does its own thing under the mouse, a stroke is one step, and Esc takes it back") {
    const Home home;
    User user;
    execute(user.w.session.editor, "new");
    user.w.session.run("add sheet 8 8");
    user.does("key Escape key b key bracketright");
    CHECK_NEAR(user.w.tools.brushShare, 0.15 / 0.85, 1e-12);
    const Model flat = user.model();
    const Vec3 middle = controlBox(flat).centre();
    const auto heights = [&] { return Vec2(controlBox(user.model()).min.z, controlBox(user.model()).max.z); };
    const auto stroke = [&](Brush brush, Vec2 by) {
        user.w.tools.brush = brush;
        const std::size_t steps = user.w.session.editor.done();
        user.drags(user.pixelOf(middle), by);
        CHECK_EQ(user.w.session.editor.done(), steps + 1);
    };
    // The camera is above the sheet.
    stroke(Brush::Inflate, {40, 0});
    CHECK_GT(heights().y, -10 * heights().x);
    CHECK(user.model().patch(0)[0] == flat.patch(0)[0]);
    for (const Brush brush : {Brush::Smooth, Brush::Flatten}) {
        const double before = area(user.model());
        stroke(brush, {40, 0});
        CHECK_LT(area(user.model()), before);
        user.does("key ctrl+z");
    }
    user.does("key ctrl+z keydown ctrl");
    stroke(Brush::Inflate, {40, 0});
    user.does("keyup ctrl");
    CHECK_LT(heights().x, -10 * heights().y);
    user.does("key ctrl+z");
    stroke(Brush::Grab, {0, -40});
    CHECK_GT(heights().y, 0.02);
    user.does("key ctrl+z");

    user.w.tools.brush = Brush::Inflate;
    user.does(user.to(user.pixelOf(middle)) + "mousedown 1" + user.to(user.pixelOf(middle) + 30.0));
    CHECK(user.model() != flat);
    user.does("key Escape mouseup 1");
    CHECK(user.model() == flat);
}

TEST_CASE("the circle of a Grab stays at the cursor when the drag splits patches") {
    const Home home;
    User user;
    execute(user.w.session.editor, "new");
    for (const char* line : {"add box --size 2 2 2", "select all", "fillet 0.2", "select none"})
        execute(user.w.session.editor, line);
    user.does("key Escape key b");
    user.w.tools.brush = Brush::Grab;
    user.w.tools.brushShare = 0.05;
    const std::size_t patches = user.model().size();
    const Box box = controlBox(user.model());
    const Vec2 from = glm::round(user.pixelOf({box.centre().x + 0.2, box.centre().y - 0.3, box.max.z}));
    const Vec2 to = from + Vec2(0, -8);
    user.does(user.to(from) + "mousedown 1" + user.to(to));
    REQUIRE_GT(user.model().size(), patches);
    const SurfaceHit hit = user.w.session.probe.value();
    CHECK_NEAR(user.pixelOf(position(user.model().patch(hit.patch), hit.uv)), to, 1);
    user.does("mouseup 1");
}

TEST_CASE("a long line typed at once arrives whole, and none of it fires a shortcut") {
    const Home home;
    User user;
    user.clicks({20, 20});
    user.does("key ctrl+k");
    user.does("type --delay 0 'curve sharp natural 0,0,0 1,1,1 2,0,2 3,1,3 4,0,4 5,1,5 6,0,6 7,1,7' && "
              "xdotool key Return");
    REQUIRE_EQ(user.w.session.editor.document().curves.size(), 1);
    CHECK_EQ(user.w.session.editor.document().curves[0].points.size(), 8);
    CHECK(user.w.tools.tool == selectTool);
    CHECK(user.w.tools.pick == PickMode::Points);
}

TEST_CASE("with a French keyboard, Ctrl+A selects a field's text and Ctrl+Z undoes") {
    const Home home;
    const std::shared_ptr<void> restore(nullptr, [](void*) { CHECK_EQ(std::system("setxkbmap us"), 0); });
    REQUIRE_EQ(std::system("xdotool key Escape && setxkbmap fr"), 0);
    User user;
    REQUIRE_EQ(std::string(glfwGetKeyName(GLFW_KEY_Q, 0)), "a");
    user.does("key ctrl+k");
    user.does("type wrong");
    user.does("key ctrl+a");
    user.types("add box");
    CHECK_EQ(user.model().size(), 38);
    user.does("key Escape");
    user.does("key ctrl+z");
    CHECK_EQ(user.model().size(), 32);
}

TEST_CASE("without EGL, a hidden window gives a context that tessellates") {
    const HeadlessContext context(false);
    CHECK_EQ(glfwGetWindowAttrib(glfwGetCurrentContext(), GLFW_VISIBLE), GLFW_FALSE);
    const Editor editor({teapot()});
    GpuSession session(editor.shape(), context.driver);
    CHECK_EQ(session.mesh(GpuLevels::fixed(4, 4, Spacing::Equal)).triangles.size(), 32 * 32 - 8 * 4);
}
