#include "core/analysis/seam.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"
#include "tests/support/script.hpp"

namespace {

constexpr double ballVolume = 4 * pi / 3;

std::string twoParts(const std::string& first, const std::string& second) {
    return first + "\nrename A\n" + second + "\nrename B\n";
}

/// All three operations, both ways round, from the volumes of the operands and of what they share.
void checkAllWays(const std::string& first, const std::string& second, Vec2 volumes, double shared) {
    const std::array<std::pair<const char*, double>, 6> cases{{{"union A B", volumes.x + volumes.y - shared},
                                                               {"union B A", volumes.x + volumes.y - shared},
                                                               {"difference A B", volumes.x - shared},
                                                               {"difference B A", volumes.y - shared},
                                                               {"intersection A B", shared},
                                                               {"intersection B A", shared}}};
    for (const auto& [line, volume] : cases) {
        const std::string lines = twoParts(first, second) + line;
        INFO(lines);
        if (volume < 1e-12)
            CHECK_ERROR(after(lines), "the result would be empty");
        else
            CHECK_EQ(errorOf([&, kind = line[0], expected = volume] {
                         Editor editor;
                         // Only operands that share no space may be warned of.
                         const bool warned = run(editor, lines).find("warning") != std::string::npos;
                         CHECK((kind == 'd' ? warned == (shared == 0) : !warned || shared == 0));
                         checkSolid(editor, "", expected, 2e-4);
                     }),
                     "no error");
    }
}

} // namespace

TEST_CASE("booleans of faces that coincide") {
    checkAllWays("add box", "add cylinder --radius 0.5", {8, pi / 2}, pi / 2);
    checkAllWays("add box", "add box --at 2,0,0", {8, 8}, 0);
    checkAllWays("add box", "add box --at 2,0.5,0.7", {8, 8}, 0);
    checkAllWays("add box", "add box --size 1 1 1 --at 1.5,0,0", {8, 1}, 0);
    checkAllWays("add box", "add box --at 0.6,0,0", {8, 8}, 5.6);
    checkAllWays("add cylinder", "add cylinder --at 0,0,1", {2 * pi, 2 * pi}, pi);
    checkAllWays("add cylinder", "add cylinder --at 0,0,1\nrotate z 17", {2 * pi, 2 * pi}, pi);
}

TEST_CASE("booleans of surfaces that are tangent") {
    // The Steinmetz solid.
    checkAllWays("add cylinder --height 4", "add cylinder --height 4 --normal 1 0 0", {4 * pi, 4 * pi},
                 16.0 / 3);
    checkAllWays("add cylinder --height 6", "add cylinder --height 6 --normal 1 0.4 1", {6 * pi, 6 * pi},
                 16.0 / 3 / std::sqrt(1.16 / 2.16));
    checkAllWays("add cylinder", "add sphere --at 0,0,1", {2 * pi, ballVolume}, ballVolume / 2);
    checkAllWays("add cylinder", "add sphere --at 0,0,1 --normal 1 2 3", {2 * pi, ballVolume},
                 ballVolume / 2);
    checkAllWays("add box", "add cylinder --height 3", {8, 3 * pi}, 2 * pi);
    checkAllWays("add box", "add sphere", {8, ballVolume}, ballVolume);
}

TEST_CASE("booleans of parts that are the same, apart, or one inside the other") {
    checkAllWays("add sphere", "add sphere", Vec2(ballVolume), ballVolume);
    checkAllWays("add sphere", "add sphere --normal 1 2 3", Vec2(ballVolume), ballVolume);
    checkAllWays("add box", "add box", Vec2(8), 8);
    checkAllWays("add cone", "add cone", Vec2(2 * pi / 3), 2 * pi / 3);
    checkAllWays("add box", "add sphere --at 5,0,0", {8, ballVolume}, 0);
    checkAllWays("add box", "add sphere --radius 0.5", {8, ballVolume / 8}, ballVolume / 8);
}

TEST_CASE("booleans along seams, through poles, and of very different sizes") {
    for (const char* place : {"0,0,2", "2,0,0", "0,2,0"})
        checkAllWays("add sphere", fmt::format("add box --size 4 4 4 --at {}", place), {ballVolume, 64},
                     ballVolume / 2);
    checkAllWays("add sphere\nrotate z 10", "add box --size 4 4 4 --at 2,0,0", {ballVolume, 64},
                 ballVolume / 2);
    checkAllWays("add sphere", "add box --at 1,1,1", {ballVolume, 8}, ballVolume / 8);
    checkAllWays("add cone", "add box --size 4 4 4 --at 2,0,0", {2 * pi / 3, 64}, pi / 3);
    // What a drill leaves of a ball depends only on the length of the hole.
    const double r = 0.004;
    for (const char* axis : {"0 0 1", "1 0 0", "1 2 3"})
        checkAllWays("add sphere", fmt::format("add cylinder --radius {} --height 3 --normal {}", r, axis),
                     {ballVolume, 3 * pi * r * r}, ballVolume * (1 - std::pow(1 - r * r, 1.5)));
}

TEST_CASE("25 holes are drilled one after the other, and the plate stays light") {
    Editor editor = after("add box --size 10 10 1\nrename Plate");
    std::string lines;
    for (int k = 0; k < 25; ++k)
        lines += fmt::format("add cylinder --radius 0.5 --at {},{},0\ndifference Plate cylinder\n",
                             2 * (k % 5) - 4, 2 * (k / 5) - 4);
    checkSolid(editor, lines, 100 - 25 * pi / 4);
    CHECK(editor.topology().partCount() == 1);
    CHECK(editor.model().size() < 25 * 50);
}

TEST_CASE("a result has A's name, creases at its new edges, and the far patches' own points") {
    Editor editor = after(twoParts("add torus", "add sphere --radius 0.3 --at 1.1,0.2,0.4"));
    const Model before = editor.model();
    run(editor, "difference A B");
    const Model& model = editor.model();
    CHECK(editor.selection.patches.size() == model.size());
    std::vector<Patch> patches;
    for (PatchId id = 0; id < model.size(); ++id) {
        CHECK(model.nameOf(id) == "A");
        patches.push_back(model.patch(id));
    }
    for (PatchId id = 0; id < 64; ++id) {
        if (boxAround(before.patch(id)).distanceTo({1.1, 0.2, 0.4}) > 1)
            CHECK(std::ranges::count(patches, before.patch(id)) == 1);
    }
    for (const SeamReport& seam : surveyOf(editor).seams) {
        const auto isOnBall = [&](PatchId id) {
            return std::abs(distance(position(model.patch(id), Vec2(0.5)), Vec3(1.1, 0.2, 0.4)) - 0.3) < 4e-4;
        };
        const bool isNew = isOnBall(seam.patches[0]) != isOnBall(seam.patches[1]);
        CHECK(isMarkedCrease(model, editor.topology(), seam.edge) == isNew);
        CHECK((seam.geometric == Continuity::Position) == isNew);
        CHECK((isNew || seam.degrees < 1.1));
    }
    run(editor, "undo");
    CHECK(editor.model() == before);
}

TEST_CASE("slice keeps one side of a plane, of closed and open parts") {
    checkSolid("add sphere\nslice sphere z 0 --cap", ballVolume / 2, 1e-4);
    checkSolid("add sphere\nslice sphere x 0.5 --cap --above", pi * 0.25 * 2.5 / 3, 2e-4);
    checkSolid("add torus --radius 1 --tube 0.4\nslice 0 z 0 --cap", pi * pi * 0.16, 1e-4);
    // Archimedes' hat box.
    const Editor open = after("add sphere\nslice sphere y 0.3");
    CHECK(!surveyOf(open).closed());
    CHECK_NEAR(surveyOf(open).area, 2 * pi * 1.3, 1e-3);
    CHECK_NEAR(surveyOf(after("add sphere\nslice sphere y 0.3\nslice sphere y -0.4 --above")).area,
               2 * pi * 0.7, 1e-3);
    checkSolid("add sphere\nslice sphere y 0.3\nslice sphere y -0.5 --cap", pi * 0.25 * 2.5 / 3, 2e-4);
    CHECK_NEAR(surveyOf(after("add sheet 3 3\nslice sheet x 0.1")).area, 2.2, 1e-6);
    CHECK_ERROR(after("add sphere\nslice sphere z -2"), "nothing below z = -2");
    CHECK_ERROR(after("add sheet 3 3\nslice sheet x 0.1 --cap"), "ends at an open edge");
}

TEST_CASE("cut parts a surface, and leaves the knife") {
    const Editor editor =
        after(twoParts("add sphere", "add sheet 1 1 --size 4 4 1 --at 0,0,0.3") + "cut A B");
    CHECK(editor.topology().partCount() == 3);
    CHECK_NEAR(surveyOf(editor).area, 4 * pi + 16, 2e-3);
    const Editor sheet = after(twoParts("add sheet 2 2", "add cylinder --radius 0.5") + "cut A B");
    CHECK(sheet.topology().partCount() == 3);
    CHECK_NEAR(surveyOf(sheet).area, 4 + 2.5 * pi, 1e-3);
    checkSolid(twoParts("add box", "add cylinder --radius 0.5 --height 3") +
                   "cut A B --cap\nselect part 0\ndelete",
               8);
    CHECK_ERROR(after(twoParts("add sphere", "add sheet 1 1 --at 1,0,0.3") + "cut A B"), "does not cut");
}

TEST_CASE("bad operands are refused with the cause and the place, and nothing changes") {
    Editor editor = after(twoParts("add box", "add sheet 1 1 --at 0,0,0.5"));
    const Model before = editor.model();
    CHECK_ERROR(run(editor, "union A B"), "is open at (0, -1, 0.5)");
    CHECK_ERROR(run(editor, "union A C"), "there is no part named");
    CHECK_ERROR(run(editor, "union A 0"), "is named twice");
    CHECK_ERROR(run(editor, "union A"), "second part");
    CHECK_ERROR(run(editor, "union A B --fillet 0"), "radius must be above 0");
    CHECK(editor.model() == before);
    CHECK_ERROR(after("add sphere\nadd sphere --at 1,0,0\nthicken sphere 0.1"), "cross each other at");
    Editor pair = after(twoParts("add box", "add sphere --at 1,1,1"));
    Progress progress;
    progress.cancelled = true;
    CHECK_THROWS_AS(execute(pair, "union A B", Stage(progress)), Cancelled);
    CHECK(pair.topology().partCount() == 2);
}

TEST_CASE("many tools in one boolean give what one after the other would, and one that misses is named") {
    std::string tools = "version 3\nadd box --size 50 30 4\n";
    std::string names;
    for (int k = 0; k < 8; ++k) {
        tools += fmt::format("add cylinder --radius 2 --height 10 --at {} {} 0\nrename T{}\n",
                             10 * (k % 4) - 15, k < 4 ? -5 : 5, k);
        names += fmt::format(" T{}", k);
    }
    // One more overlaps the first, by a lens whose area is known.
    tools += "add cylinder --radius 2 --height 10 --at -13 -5 0\nrename Twin\n";
    const double covered = 9 * 4 * pi - (8 * pi / 3 - 2 * std::sqrt(3));
    checkSolid(tools + "difference box Twin" + names, 6000 - 4 * covered);
    checkSolid(tools + "union box Twin" + names, 6000 + 6 * covered);
    Editor editor = after(tools + "add sphere --at 0 0 20");
    const std::string said = run(editor, "difference box sphere" + names);
    CHECK_HAS(said, "'sphere', around (0, 0, 20), takes nothing away");
    CHECK_EQ(std::ranges::count(said, '\n'), 1);
}

TEST_CASE("cuts leave no heap of unused points, and can all be undone") {
    Editor editor = after("version 3\nadd box --size 40 4 1");
    const Model before = editor.model();
    for (int k = 0; k < 12; ++k)
        run(editor,
            fmt::format("add cylinder --radius 0.5 --at {} 0 0\ndifference box cylinder", 3 * k - 17));
    const auto unused = std::ranges::count(compactNumbers(editor.model()), none);
    CHECK(static_cast<double>(unused) < 0.6 * static_cast<double>(editor.model().points.size()));
    CHECK_NEAR(volumeOf(editor.model()), 160 - 3 * pi, 0.02);
    for (int k = 0; k < 24; ++k)
        editor.undo();
    CHECK(editor.model() == before);
}
