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
