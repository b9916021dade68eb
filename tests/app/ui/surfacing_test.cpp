#include "tests/app/ui/user.hpp"
#include "tests/support/finishing.hpp"

TEST_CASE("the tutorial's mouse is made by mouse and keys") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    user.chooses("millimetres");
    for (const auto& [view, radii] : {std::pair("4", "56x31"), {"2", "56x32"}, {"3", "31x32"}}) {
        user.does(std::string("key ctrl+") + view);
        user.chooses("ellipse");
        user.does(user.to(user.pixelOf(Vec3(0)) + Vec2(60, -60)));
        user.types("0");
        user.types(radii);
    }
    user.does("key Escape key ctrl+1 key ctrl+shift+a");
    user.chooses("network");
    user.does("key Return key Home");
    const auto volume = [&] { return volumeIn(surveyOf(user.w.session.editor)); };
    CHECK_NEAR(volume() / (4 * pi / 3 * 56 * 31 * 32), 1.0, 0.01);

    const double whole = volume();
    user.chooses("taper");
    const double tapered = volume();
    CHECK(tapered < 0.8 * whole);
    user.dragsHandle(0, 0.1);
    CHECK_NEAR(user.handle().value, 0.8, 0.02);
    CHECK(volume() > 1.05 * tapered);
    user.does("key Return");

    user.chooses("slice");
    user.dragsHandle(0, -6);
    user.does("mousemove 965 253 click 1" + user.to({20, 20}) + "key Return");
    CHECK_NEAR(surfaceBounds(user.model()).min.z, -6.0, 0.6);
    user.chooses("thicken");
    user.does("key Return");

    user.does("key ctrl+2 key l");
    for (const char* point : {"-70,8", "70,0", ""})
        user.types(point);
    user.chooses("trim");
    user.does("key Return key ctrl+4 key e");
    user.types("10,-0.4,40");
    user.types("36x0.8");
    user.does("key ctrl+1");
    user.chooses("emboss");
    user.dragsHandle(0, -1.5);
    REQUIRE(user.handle().value < 0);
    user.does("key Return");
    checkSound(user.w.session.editor);
    CHECK(user.w.session.editor.topology().partCount() == 2);
    CHECK(user.w.session.editor.document().recipes.back().command == "emboss");
}

TEST_CASE("a blend's bulge is dragged at each end") {
    const Home home;
    User user;
    user.does("key ctrl+n");
    run(user.w.session.editor, "add sheet 2 2\nadd sheet 3 3 --at 5 0 2\nselect edge --near 1,0,0 4,0,2");
    user.does("key Home");
    user.chooses("blend");
    const double before = area(user.model());
    user.dragsHandle(1, 0.8);
    CHECK(user.handle(0).value == 1);
    CHECK_NEAR(user.handle(1).value, 1.8, 0.1);
    user.does("key Return");
    CHECK(area(user.model()) > before + 0.05);
    CHECK(user.w.session.editor.topology().partCount() == 1);
}
