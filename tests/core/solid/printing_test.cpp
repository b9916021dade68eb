#include "core/analysis/thickness.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/surface/ray_cast.hpp"
#include "tests/support/script.hpp"

TEST_CASE("the thickness of walls is measured, and a wedge is no thin wall") {
    const ThicknessMap hollow = measureThickness(after("add sphere\nthicken sphere -0.125").model());
    for (const ThicknessMap::Grid& grid : hollow.grids) {
        REQUIRE(!grid.values.empty());
        CHECK_NEAR(std::ranges::min(grid.values), 0.125F, 3e-4F);
        CHECK_NEAR(std::ranges::max(grid.values), 0.125F, 3e-4F);
    }
    CHECK_NEAR(hollow.median, 0.125, 3e-4);
    const Printability off = printabilityOf(
        after("add box\nrename A\nadd box --size 1 1 1 --at 0.45,0,0\ndifference A box").model());
    CHECK(off.printable());
    CHECK_NEAR(off.thinnest.value_or(ThinnestWall()).thickness, 0.05, 1e-9);
    CHECK(off.thinnest.value_or(ThinnestWall()).place.x > 0.94);
    CHECK(!printabilityOf(after("add cone").model()).thinnest);
}

TEST_CASE("open and crossing models are not printable") {
    const Printability open = printabilityOf(after("add sphere\nslice sphere z 0.5").model());
    CHECK_NEAR(open.opening.value_or(Vec3(0)).z, 0.5, 1e-4);
    CHECK(!open.printable());
    CHECK(!open.thinnest);
    const Printability crossing = printabilityOf(after("add sphere\nadd sphere --at 1,0,0").model());
    CHECK_NEAR(crossing.crossing.value_or(Vec3(0)).x, 0.5, 1e-3);
    CHECK(!crossing.printable());
}

TEST_CASE("the teapot that pours is a hollow pot with an open spout, and a lid that fits") {
    Editor editor;
    const std::string said = run(editor, contentsOf(LOFTSMAN_ROOT "/assets/examples/teapot-that-pours.txt"));
    CHECK_MESSAGE(said.find("warning") == std::string::npos, said);
    REQUIRE(editor.topology().partCount() == 2);
    const Printability found = printabilityOf(editor.model());
    CHECK(found.printable());
    CHECK(found.thinnest.value_or(ThinnestWall()).thickness > 0.02);
    // The lid is a ball, and the pot has one tunnel under its handle and another through its spout.
    CHECK(factsOf(meshAtLevel(editor.model(), editor.topology(), 2)).euler == 2 - 2);
    const std::optional<SurfaceHit> floor = castRay(editor.shape(), {0.1, 0.1, 1}, {0, 0, -1}, true);
    CHECK_NEAR(floor.value_or(SurfaceHit()).point.z, 0.12, 0.01);
}

TEST_CASE("the mug is one solid whose handle is blended in") {
    const Editor editor = after(contentsOf(LOFTSMAN_ROOT "/assets/examples/mug.txt"));
    CHECK(editor.topology().partCount() == 1);
    CHECK(leastContinuity(editor) == Continuity::Tangent);
    CHECK(worstAngle(editor) < 1.1);
}

TEST_CASE("a result is sculpted, hollowed, saved and undone like any other part") {
    const Scratch scratch;
    Editor editor =
        after("add box\nrename A\nadd cylinder --radius 0.5 --at 0,0,1\nunion A cylinder --fillet 0.2");
    const Model made = editor.model();
    run(editor, fmt::format("pull {} 0.5 0.5 0.02 0.01 0.02", made.size() - 1));
    CHECK(editor.model() != made);
    CHECK(surveyOf(editor).closed());
    run(editor, "thicken A -0.08\nadd cylinder --radius 0.2 --at 0,0,-1 --height 1\ndifference A cylinder");
    CHECK(printabilityOf(editor.model()).printable());
    const Survey before = surveyOf(editor);
    CHECK(before.volumes.size() == 1);
    run(editor, "save " + asWord(scratch / "a.loft"));
    CHECK(surveyOf(after("open " + asWord(scratch / "a.loft"))).volumes == before.volumes);
    run(editor, "undo\nundo\nundo\nundo");
    CHECK(editor.model() == made);
}
