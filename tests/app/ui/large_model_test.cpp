#include "core/view/guides.hpp"
#include "tests/app/ui/user.hpp"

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
