#include "core/solid/operand.hpp"
#include "tests/app/ui/user.hpp"
#include "tests/support/script.hpp"

namespace {

void checkReplays(const User& user) {
    CAPTURE(user.w.session.transcript.script());
    CHECK(after(user.w.session.transcript.script()).model() == user.model());
}

} // namespace

TEST_CASE("what is done with the mouse replays as a script, on cages and on patches") {
    const Home home;
    User user;
    Session& session = user.w.session;
    user.does("key ctrl+n");
    session.run("add cage box");
    session.run("select none");
    user.does("key Home");
    const Model box = user.model();
    for (const unsigned vertex : {4U, 5U})
        user.drags(user.pixelOf(session.editor.document().cages[0].vertices[vertex]), {25, -20});
    REQUIRE(user.model() != box);
    CHECK_HAS(session.transcript.script(), "cage-select vertex 5 --cage 0\nmove ");
    checkReplays(user);
}

TEST_CASE("the undo of a stroke is as many in the script as it had dabs") {
    const Home home;
    User user;
    Session& session = user.w.session;
    user.drags(user.pixelOf(user.model().patch(4)[0]), {20, 10});
    const Model dragged = user.model();
    for (const double x : {1.9, 1.8, 1.7})
        session.adjust([&] { return fmt::format("brush inflate {} 0 1.2 1 0.5", x); }, false);
    session.endGesture();
    REQUIRE(user.model() != dragged);
    user.does("key ctrl+z");
    CHECK(user.model() == dragged);
    checkReplays(user);
}

TEST_CASE("a value is dragged in the outliner as one step, and a field takes an expression") {
    const Home home;
    User user;
    Session& session = user.w.session;
    user.does("key ctrl+n");
    for (const char* line : {"let side 2", "let tall 1", "add box --size side side tall", "select none"}) {
        session.run(line);
        user.settle();
    }
    REQUIRE(session.editor.document().values.size() == 2);
    user.does("mousemove 5 100");
    const std::size_t steps = session.editor.done();
    user.does("mousemove 120 287 mousedown 1 mousemove 140 287 mousemove 170 287 mouseup 1");
    const double side = session.editor.document().values[0].number;
    CHECK(side > 2.3);
    CHECK(session.editor.done() == steps + 1);
    CHECK_NEAR(volumeOf(user.model()), side * side, 1e-9);
    // Tab leads from the first value to the second.
    user.does("mousemove 120 287 keydown ctrl click 1 keyup ctrl");
    user.does("type 3");
    user.does("key Tab");
    user.types("side / 2");
    CHECK(session.editor.document().values[1].expression == "side/2");
    CHECK_NEAR(volumeOf(user.model()), 13.5, 1e-9);
    user.does("keydown ctrl click 1 keyup ctrl");
    user.types("wide");
    CHECK_HAS(session.status->text, "'wide'");
    checkReplays(user);
}
