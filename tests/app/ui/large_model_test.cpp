#include "core/view/guides.hpp"
#include "tests/app/ui/user.hpp"

#include "app/ui/shell/autosave.hpp"
#include "core/io/open.hpp"
#include "core/view/display_mesh.hpp"
#include <thread>

TEST_CASE("a large model is restructured on another thread, and shows its points once they can be picked") {
    const Home home;
    User user;
    Session& session = user.w.session;
    const Editor& editor = session.editor;
    user.does("key ctrl+n");
    session.run("add sheet 101 100");
    session.select({});
    user.does("key ctrl+4 key Home");
    CHECK(user.w.figures.tooDense);
    CHECK_EQ(user.w.figures.stats[static_cast<std::size_t>(Backend::Gpu)].triangles, 2 * 10'100);

    for (const auto& [line, size] : {std::pair("select patch 7\ndelete", 10'099),
                                     {"undo", 10'100},
                                     {"add box --size 0.1 0.1 0.1", 10'106}}) {
        session.run(line);
        CHECK(session.job != nullptr);
        user.does("mousemove 6 100");
        CHECK_EQ(user.model().size(), size);
        CHECK_EQ(user.w.figures.stats[static_cast<std::size_t>(Backend::Gpu)].triangles, 2 * size);
    }

    const PointId point = user.model().faces[2020].points[5];
    const Vec3 before = user.model().points[point];
    session.select({.patches = {2020}});
    user.does("key f");
    session.select({});
    user.does("mousemove 7 100");
    CHECK_FALSE(user.w.figures.tooDense);
    CHECK_LT(legiblePatches(editor.shape(), user.w.sight.projection, 45).size(), 100);
    user.drags(user.pixelOf(before), {15, 0});
    CHECK_GT(user.model().points[point].x, before.x);
}

namespace {

/// Ten thousand patches out of sight, which make any document large.
void addBallast(User& user) {
    user.w.session.run("add sheet 101 100\nmove 0 0 -50\nhide");
    user.does("mousemove 8 100");
    REQUIRE(isLarge(user.w.session.editor));
}

} // namespace

TEST_CASE("the CPU's adaptive mesh of a large model is made on another thread, and follows views and edits") {
    const Home home;
    User user;
    Session& session = user.w.session;
    addBallast(user);
    session.editor.display().tessellation.backend = Backend::Cpu;
    const auto checkCaughtUp = [&] {
        RateTable rates;
        rates.allowSliding(true);
        rates.update(session.editor.shape(), {true, {}});
        const Projection view(session.editor.camera(), glm::floor(user.w.sight.projection.size),
                              session.editor.bounds());
        CHECK_FALSE(user.w.figures.meshing);
        CHECK_EQ(user.w.figures.stats[static_cast<std::size_t>(Backend::Cpu)].triangles,
                 displayedTriangles(session.editor.shape(), rates, {}, view, Vec3(0)).triangles.size());
    };
    user.does("mousemove 640 400");
    checkCaughtUp();
    session.editor.camera().distance *= 0.7;
    REQUIRE_EQ(std::system("xdotool mousemove 9 100"), 0);
    while (!user.app.step(0.02)) {
    }
    CHECK(user.w.figures.meshing);
    user.settle();
    checkCaughtUp();
    for (const char* line : {"select patch 5\nmove 0 0 0.2", "select patch 20\ndelete", "undo"}) {
        session.run(line);
        session.select({});
        user.does("mousemove 10 100 mousemove 9 100");
        checkCaughtUp();
    }
}

TEST_CASE("the autosave of a large model is copied between frames, and has the edits made meanwhile") {
    const Home home;
    User user;
    Session& session = user.w.session;
    addBallast(user);
    Autosave autosave;
    const Stopwatch watch;
    while (autosave.update(session) > 0.2 || watch.milliseconds() < 4500)
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    const auto saved = [&] {
        std::vector<std::filesystem::path> files;
        std::error_code ignored;
        for (const auto& file :
             std::filesystem::directory_iterator(home.folder / "loftsman" / "autosave", ignored))
            files.push_back(file.path());
        std::erase_if(files, [](const auto& file) { return file.extension() != ".loft"; });
        return files;
    };
    CHECK(saved().empty());
    // One step takes the teapot's points, which then move.
    autosave.copyDuring(session, [] {});
    execute(session.editor, "select patch 5");
    execute(session.editor, "move 0 0 0.2");
    while (autosave.update(session) < infinity)
        autosave.copyDuring(session, [] { std::this_thread::sleep_for(std::chrono::milliseconds(5)); });
    REQUIRE_EQ(saved().size(), 1);
    const Model model = openModel(saved()[0]).document.model;
    REQUIRE_EQ(model.size(), user.model().size());
    std::size_t unlike = 0;
    for (std::size_t id = 0; id < model.size(); ++id)
        unlike += model.patch(id) == user.model().patch(id) ? 0 : 1;
    CHECK_EQ(unlike, 0);
}

TEST_CASE("in a large model an extrusion is drawn as lines, and made when the button is let go") {
    const Home home;
    User user;
    Session& session = user.w.session;
    user.does("key ctrl+n");
    session.run("add cage box");
    user.does("key ctrl+1 key Home key x");
    addBallast(user);
    const Editor before = session.editor;
    const Vec2 top = user.pixelOf({0, 0, 0.8});
    for (const bool cancelled : {true, false}) {
        user.does(user.to(top) + "mousedown 1" + user.to(top + Vec2(0, -20)) + user.to(top + Vec2(0, -60)));
        CHECK(session.postponing());
        CHECK(user.model() == before.model());
        user.does(cancelled ? "key Escape mouseup 1" : "mouseup 1");
        CHECK_FALSE(session.postponing());
        CHECK_EQ(session.editor.done(), before.done() + (cancelled ? 0 : 1));
        CHECK_EQ(session.editor.document().cages[0].faces.size(), cancelled ? 6 : 10);
    }
    user.does("key ctrl+z");
    CHECK(user.model() == before.model());
}

TEST_CASE("in a large model a part follows its curve as an outline, and as a surface on another thread") {
    const Home home;
    User user;
    Session& session = user.w.session;
    user.does("key ctrl+n");
    session.run("curve Profile bezier 1,0,0 1,0,1 1,0,2 1,0,3\nrevolve Profile z");
    user.settle();
    REQUIRE_EQ(session.editor.document().recipes.size(), 1);
    user.does("key ctrl+2 key Home");
    addBallast(user);
    session.select({.curves = {0}});
    const Editor before = session.editor;
    const auto reach = [&] { return boxAround(user.model().patch(0)).diagonal(); };
    const double start = reach();
    const Vec2 from = user.pixelOf({1, 0, 3});
    user.does(user.to(from) + "mousedown 1" + user.to(from + Vec2(20, 0)) + user.to(from + Vec2(60, 0)));
    CHECK(user.model() == before.model());
    CHECK_FALSE(session.followingOutlines().strokes.empty());
    user.does("mouseup 1");
    CHECK(session.followingOutlines().strokes.empty());
    const double dragged = reach();
    CHECK_GT(dragged, start + 0.05);

    session.run("move 0.5 0 0");
    CHECK(session.job != nullptr);
    user.does("mousemove 9 100");
    CHECK_GT(reach(), dragged + 0.05);
    CHECK_EQ(session.editor.done(), before.done() + 2);
    user.does("key ctrl+z");
    user.does("key ctrl+z");
    CHECK(user.model() == before.model());
    CHECK(session.editor.document().recipes == before.document().recipes);
}

TEST_CASE("a large model is previewed and tessellated by jobs, with each back end") {
    const Home home;
    User user;
    Session& session = user.w.session;
    user.does("key ctrl+n");
    session.run("add sheet 101 100");
    user.does("key Home");
    const Model before = user.model();
    const auto drawn = [&] { return user.w.figures.stats[static_cast<std::size_t>(Backend::Cpu)].triangles; };
    for (const Detail detail : {Detail::Uniform, Detail::Tolerance}) {
        session.editor.display().tessellation = {
            .backend = Backend::Cpu, .detail = detail, .level = 1, .tolerance = 0.1};
        for (const bool confirmed : {false, true}) {
            session.preview("add sheet 2 2");
            user.does("mousemove 6 100");
            CHECK_EQ(drawn(), 2 * 10'104);
            confirmed ? session.confirmPreview() : session.cancelGesture();
            user.does("mousemove 7 100");
            CHECK_EQ(drawn(), 2 * (confirmed ? 10'104 : 10'100));
        }
        user.does("key ctrl+z");
        CHECK(user.model() == before);
        CHECK_EQ(drawn(), 2 * 10'100);
    }
}

TEST_CASE("a drawing tool snaps to the corners of a large model, also after they have moved") {
    const Home home;
    User user;
    Session& session = user.w.session;
    user.does("key ctrl+n");
    session.run("add sheet 101 100");
    user.does("key ctrl+4 key Home key ctrl+p");
    user.types("polyline");
    for (std::size_t round = 0; round < 2; ++round) {
        const Box box = controlBox(user.model());
        for (const Vec3& corner : {box.min, box.max}) {
            user.does(user.to(user.pixelOf(corner) + Vec2(3, 2)));
            user.does("click 1");
        }
        user.does("key Return");
        REQUIRE_EQ(session.editor.document().curves.size(), round + 1);
        CHECK_NEAR(session.editor.document().curves.back().points.front(), box.min, 1e-6);
        CHECK_NEAR(session.editor.document().curves.back().points.back(), box.max, 1e-6);
        session.run("select all\nscale 0.8");
        user.does("mousemove 7 100");
        user.does("key ctrl+p");
        user.types("polyline");
    }
}
