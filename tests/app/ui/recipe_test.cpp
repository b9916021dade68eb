#include "core/document/recipes.hpp"
#include "core/solid/operand.hpp"
#include "tests/app/ui/user.hpp"
#include "tests/support/script.hpp"

TEST_CASE("the mug's filleted handle follows a drag of its curve, as one step of undo") {
    const Home home;
    User user;
    const Editor& editor = user.w.session.editor;
    CHECK(user.w.session.log.front().text == "version 3\nhistory on");
    user.does("key ctrl+p");
    user.types("mug");
    user.does("key ctrl+2 key ctrl+k");
    user.types("select curve Path");
    user.types("show --selected");
    user.does("key Escape mousemove 5 100 key ctrl+j");
    user.w.session.select({.curves = {1}});
    user.does("key Home");
    const Document before = editor.document();
    const std::size_t steps = editor.done();
    const Vec2 from = user.pixelOf(before.curves[1].points[3]);
    user.does(user.to(from) + "mousedown 1" + user.to(from + Vec2(15, 0)) + user.to(from + Vec2(30, 0)));
    // The button is still down.
    const double reach = controlBox(before.model).max.x;
    CHECK(controlBox(user.model()).max.x > reach + 0.05);
    user.does(user.to(from + Vec2(45, 5)) + "mouseup 1");
    CHECK(editor.done() == steps + 1);
    CHECK(editor.topology().partCount() == 1);
    CHECK(leastContinuity(editor) == Continuity::Tangent);
    Editor afresh(Document{.curves = editor.document().curves});
    run(afresh, "version 3\nrevolve Body z\nsweep Handle Path --cap\nunion Body Handle --fillet 0.07");
    CHECK_NEAR(volumeOf(user.model()), volumeOf(afresh.model()), 1e-9);
    user.does("key ctrl+z");
    CHECK(user.model() == before.model);
    CHECK(editor.document().recipes == before.recipes);
}
