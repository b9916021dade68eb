#include "core/solid/operand.hpp"
#include "tests/app/ui/user.hpp"
#include "tests/support/script.hpp"

TEST_CASE("a box is drilled with a preview, whose fillet and place can be changed, and is one step of undo") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    run(user.w.session.editor, "add cylinder --radius 0.4 --height 3\nadd box\nselect none");
    const Model before = user.model();
    user.does("key Home key n key 5");
    // The part that is clicked first is the one that is drilled.
    user.clicks(user.pixelOf({0.7, -1, 0.3}));
    user.does("keydown shift" + user.to(user.pixelOf({0, 0, 1.5})) + "click 1 keyup shift");
    user.does("mousemove 1175 110 click 1");
    user.does("mousemove 1000 215 click 1");
    REQUIRE(user.w.session.previewing());
    CHECK_NEAR(volumeOf(user.model()), 8 - 0.32 * pi, 1e-3);
    user.does("mousemove 965 262 click 1");
    CHECK(volumeOf(user.model()) < 8 - 0.32 * pi - 0.005);
    user.does("mousemove 1090 234 mousedown 1 mousemove 1100 234 mousemove 1120 234 mouseup 1");
    user.does(user.to({20, 20}) + "key Return");
    CHECK(!user.w.session.previewing());
    CHECK(user.w.session.editor.topology().partCount() == 1);
    CHECK(user.model().nameOf(0) == "box");
    CHECK(castRay(user.w.session.editor.shape(), {-0.35, 0, 3}, {0, 0, -1}, true));
    CHECK(!castRay(user.w.session.editor.shape(), {0.45, 0, 3}, {0, 0, -1}, true));
    user.does("key ctrl+z");
    CHECK(user.model() == before);
}

TEST_CASE("a bracket's fillet follows its handle, and edges are added and taken away while it shows") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    const std::string script = contentsOf(LOFTSMAN_ROOT "/assets/examples/bracket.txt");
    run(user.w.session.editor,
        script.substr(0, script.find("# The far corners")) + "select curves\nhide\nselect none");
    const Model before = user.model();
    const auto added = [&] { return volumeOf(user.model()) - volumeOf(before); };
    const auto spandrel = [&] { return (1 - pi / 4) * std::pow(user.handle().value, 2); };
    user.does("key Home key n key 3");
    user.clicks(user.pixelOf({5, -12, 5}));
    user.does("mousemove 1175 110 click 1");
    user.does("mousemove 1000 366 click 1");
    REQUIRE(user.w.session.grip);
    const double first = user.handle().value;
    CHECK_NEAR(added(), 18 * spandrel(), 0.01);
    user.dragsHandle(0, 2);
    CHECK_NEAR(user.handle().value, first + 2, 0.3);
    CHECK_NEAR(added(), 18 * spandrel(), 0.1);
    user.clicks(user.pixelOf({50, 0, 5}));
    CHECK_NEAR(added(), (18 - 40) * spandrel(), 0.3);
    user.clicks(user.pixelOf({5, -18, 5}));
    const double left = -40 * spandrel();
    CHECK_NEAR(added(), left, 0.2);
    user.does("key Return");
    CHECK(!user.w.session.previewing());
    CHECK_NEAR(added(), left, 0.2);
    user.does("key ctrl+z");
    CHECK(user.model() == before);
    // A refusal shows its edge.
    user.w.session.run("select all\nfillet 30");
    user.settle();
    REQUIRE(user.w.session.status);
    CHECK(user.w.session.status->place.size() > 2);
}
