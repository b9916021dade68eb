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
