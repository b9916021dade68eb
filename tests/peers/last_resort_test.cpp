#include "core/commands/face_commands.hpp"
#include "core/commands/last_resort.hpp"
#include "tests/support/finishing.hpp"

TEST_CASE("the last resort's fillet has the volume of ours, and its faces keep their names and colours") {
    Editor editor =
        withFaces(cubeOfTen + "select face --facing 0 0 1\ncolour ff0000\nselect edge --near 5,0,5");
    const Editor made(
        {blendByCad(editor.model(), editor.selection.sides, {BlendShape::Round, Vec2(2)}, {}).value()});
    CHECK_NEAR(volumeIn(checkSound(made)), 1000 - 40 * (1 - pi / 4), 1e-3);
    CHECK(kindsOf(made.model()) == KindCounts{6, 1});
    const PatchId before = patchNear(editor, {0, 0, 5});
    const PatchId now = patchNear(made, {0, 0, 5});
    CHECK_EQ(made.model().faces[now].colour, 0xFF0000);
    CHECK_EQ(made.model().nameOf(now), "box");
    CHECK(made.model().trueFaceOf(now)->names == editor.model().trueFaceOf(before)->names);
    CHECK(!blendByCad(editor.model(), editor.selection.sides, {BlendShape::Round, Vec2(30)}, {}));
}

TEST_CASE("the last resort heals a hole, and gives nothing for a face that a box cannot lose") {
    Editor editor =
        withFaces(cubeOfTen + "add cylinder --height 20\ndifference box cylinder\nselect face --near 1,0,0");
    CHECK_NEAR(
        volumeIn(checkSound(Editor({healByCad(editor.model(), editor.selection.patches, {}).value()}))), 1000,
        1e-6);
    run(editor, "select face --facing 1 0 0");
    CHECK(!healByCad(editor.model(), editor.selection.patches, {}));
}
