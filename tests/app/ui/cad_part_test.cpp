#include "app/ui/tools/gizmo.hpp"
#include "core/commands/face_commands.hpp"
#include "tests/app/ui/user.hpp"
#include "tests/support/script.hpp"
#include "tests/support/step_facts.hpp"

TEST_CASE("a STEP part has a hole widened, a face raised and a fillet healed, and is saved as valid STEP") {
    const Home home;
    const std::string start = home / "start.step";
    const std::string saved = home / "saved.step";
    after("version 3\nadd box --size 40 30 10\nselect edge --near 20,-15,0\nfillet 6\n"
          "add cylinder --radius 7 --height 20 --at -8 0 0\ndifference box cylinder\nsave " +
          asWord(start));
    User user(start);
    const auto gizmo = [&] {
        return Gizmo::ofSelection(user.w.session, user.w.sight, user.w.tools, user.app.viewport.pointer())
            .value();
    };
    const auto measured = [&](const std::string& name) {
        const std::vector<Measurement> facts = measureSelection(user.w.session.editor);
        const auto found = std::ranges::find(facts, name, &Measurement::name);
        REQUIRE(found != facts.end());
        return std::stod(found->value);
    };
    const Vec3 inHole = Vec3(-8, 0, 3) - 7.0 * normalize(Vec3(Vec2(user.w.sight.projection.back), 0));
    user.clicks(user.pixelOf(inHole));
    user.drags(gizmo().tip(7), 0.3 * (gizmo().root(7) - gizmo().tip(7)));
    const double radius = measured("radius");
    CHECK(radius > 7.5);
    user.does("key Escape");
    user.clicks(user.pixelOf({12, 8, 5}));
    user.drags(gizmo().tip(2), {0, -30});
    const double height = user.w.session.editor.bounds().max.z + 5;
    CHECK(height > 11);
    user.does("key Escape");
    user.clicks(user.pixelOf({14 + 3 * std::sqrt(2), -9 - 3 * std::sqrt(2), -2}));
    user.chooses("Heal");
    user.does("key Return");
    user.w.session.run("save " + asWord(saved));
    user.settle();
    const StepFacts found(saved);
    CHECK(found.valid);
    CHECK(found.kinds == decltype(found.kinds){6, 1});
    CHECK_NEAR(found.volume, (1200 - pi * radius * radius) * height, 0.05);
}
