#include "core/edit/cage_selection.hpp"
#include "tests/app/ui/user.hpp"
#include "tests/support/script.hpp"

TEST_CASE("a box gets four legs by mouse") {
    const Home home;
    User user;
    const Editor& editor = user.w.session.editor;
    user.does("key ctrl+n");
    user.does("key ctrl+p");
    user.types("add a box cage");
    REQUIRE(editor.document().cages.size() == 1);
    const auto cage = [&] { return editor.document().cages[0]; };
    user.does("key Tab key ctrl+5 key Home");
    REQUIRE(editor.document().display.boxes);

    // Two loops each way leave a face at each corner of the underside.
    user.does("key ctrl+r");
    for (const Vec3& place : {Vec3(-0.4, 1, -1), Vec3(0.65, 1, -1), Vec3(1, -0.4, -1), Vec3(1, 0.65, -1)})
        user.clicks(user.pixelOf(place));
    REQUIRE(cage().faces.size() == 30);
    user.does("key Escape key Escape key x");
    for (const Vec2 corner : {Vec2(-1, -1), Vec2(1, -1), Vec2(1, 1)})
        user.does("keydown shift" + user.to(user.pixelOf(Vec3(0.85 * corner, -1))) + "click 1 keyup shift");
    user.does("keydown shift" + user.to(user.pixelOf({-0.85, 0.85, -1})) + "click 1 keyup shift");
    user.drags(user.pixelOf({-0.85, 0.85, -1}), {0, -150});
    CHECK(cage().faces.size() == 30 + 16);
    CHECK(selectedBox(editor).max.z < -1.4);
    user.does("key i");
    user.drags(user.pixelOf({-0.75, 0.75, -1}), {40, 0});
    CHECK(cage().faces.size() == 30 + 32);

    // One vertex is dragged, in the smooth view.
    user.does("key Escape key Tab key 1 key ctrl+1 key Home");
    const Cage before = cage();
    user.drags(user.pixelOf(before.vertices[5]), {20, -30});
    CHECK(cage().vertices[5].z > before.vertices[5].z + 0.05);
    CHECK(cage().vertices[4] == before.vertices[4]);

    Editor legs(editor.document());
    CHECK(surveyOf(legs).closed());
    CHECK(worstAngle(legs) < 0.1);
    run(legs, "slice 0 z -1.2 --cap");
    CHECK(legs.topology().partCount() == 4);
}
