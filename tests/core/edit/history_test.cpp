#include "tests/support/script.hpp"

#include <cstring>

namespace {

bool sameBits(const Document& a, const Document& b) {
    return a == b && std::memcmp(a.model.points.data(), b.model.points.data(),
                                 a.model.points.size() * sizeof(Vec3)) == 0;
}

std::string randomCommand(Random& random, const Editor& editor) {
    const PatchId id = random.below(editor.model().size());
    const std::string near = asWords(position(editor.model().patch(id), Vec2(0.5)));
    const std::string step = asWords(random.vector(0.02));
    const std::array<std::string, 20> lines{
        fmt::format("select {} {} {}", id, random.below(4), random.below(4)),
        fmt::format("select patch {}", id),
        fmt::format("select edge {} {}", id, random.below(4)),
        fmt::format("select row {} v {} --add", id, random.below(4)),
        "move " + step,
        "move " + step,
        "rotate y 1",
        "scale 1.01",
        "push 0.01",
        fmt::format("pull {} {} {} {}", id, random.between(0, 1), random.between(0, 1), step),
        fmt::format("brush inflate {} 0.6 0.3", near),
        fmt::format("brush {} {} 0.6 0.2", random.below(2) == 0 ? "smooth" : "flatten", near),
        fmt::format("brush grab {} 0.7 1 {}", near, step),
        fmt::format("split {} {} {}", id, "uv"[random.below(2)], random.between(0.3, 0.7)),
        random.below(2) == 0 ? "symmetry x" : "symmetry off",
        random.below(2) == 0 ? "soft 0.4" : "soft 0",
        random.below(3) == 0 ? "pin" : "unpin",
        "flip",
        random.below(2) == 0 ? "keep c1" : "keep g1",
        random.below(2) == 0 ? "undo" : "redo"};
    return lines[random.below(lines.size())];
}

} // namespace

TEST_CASE("random commands keep a model closed and smooth, and undoing them restores it to the bit") {
    for (unsigned seed = 0; seed < 8; ++seed) {
        Random random(seed);
        Editor editor(after(seed % 2 == 0 ? "add sphere" : "add torus").document());
        const Document start = editor.document();
        for (int round = 0; round < 80; ++round) {
            const std::string line = randomCommand(random, editor);
            INFO("seed ", seed, ", round ", round, ": ", line);
            const Document before = editor.document();
            if (errorOf([&] { execute(editor, line); }) != "no error")
                REQUIRE(sameBits(editor.document(), before));
            REQUIRE(editor.topology().isClosed(0));
            for (EdgeId edge = 0; edge < editor.topology().edgeCount(); ++edge) {
                if (editor.topology().kind(edge) == EdgeKind::Seam)
                    REQUIRE_LT(seamDegrees(editor.model(), editor.topology(), edge), 0.01);
            }
        }
        const Document end = editor.document();
        const std::size_t steps = editor.done();
        CHECK_GT(steps, 10);
        while (editor.done() > 0)
            editor.undo();
        CHECK(sameBits(editor.document(), start));
        while (editor.done() < steps)
            editor.redo();
        CHECK(sameBits(editor.document(), end));
    }
}

TEST_CASE("every kind of edit is one step, which undo and redo cross exactly") {
    Editor editor = after("open teapot");
    std::vector<Document> states{editor.document()};
    for (const char* lines : {"add box",
                              "select patch 3 20\ndelete",
                              "select part 0\nduplicate",
                              "rename \"a b\"",
                              "hide",
                              "show",
                              "select patch 5\nisolate",
                              "detach",
                              "mirror z",
                              "select edge 1 1\ncrease",
                              "pin",
                              "subdivide",
                              "curve c catmull-rom 1,0,0 2,0,1 1,0,2",
                              "select curve c 1\nmove 1 0 0",
                              "curve-joint c 1 c2",
                              "curve-add c 1 3,3",
                              "curve-set c --closed",
                              "curve-split c 1.5",
                              "curve-elevate c",
                              "curve-knot c 0.5",
                              "curve-reverse c",
                              "curve-kind c natural",
                              "extrude c 0 1 1",
                              "select curve c\ndelete",
                              "turntable",
                              "key 1",
                              "animation natural 3 --loop",
                              "tolerances 1 0.1",
                              "keep none"}) {
        INFO(std::string(lines));
        run(editor, lines);
        CHECK(editor.document() != states.back());
        states.push_back(editor.document());
    }
    for (std::size_t k = states.size() - 1; k-- > 0;) {
        editor.undo();
        CHECK(sameBits(editor.document(), states[k]));
    }
    CHECK_FALSE(editor.modified());
    for (std::size_t k = 1; k < states.size(); ++k) {
        editor.redo();
        CHECK(sameBits(editor.document(), states[k]));
    }
}

TEST_CASE("a drag is one step, solved from its start, and can be cancelled") {
    Editor editor = after("open teapot\nselect 4 1 1");
    const Document start = editor.document();
    for (const bool cancel : {true, false}) {
        editor.beginGesture();
        for (const char* line : {"move 5 5 5", "move 0 0 0.25"}) {
            editor.rewindGesture();
            execute(editor, line);
        }
        cancel ? editor.cancelGesture() : editor.endGesture();
        CHECK_EQ(editor.history().size(), cancel ? 0 : 1);
        CHECK(sameBits(editor.document(),
                       cancel ? start : after("open teapot\nselect 4 1 1\nmove 0 0 0.25").document()));
    }
}

TEST_CASE("an editor and its copy never reach one revision by different edits") {
    Editor editor = after("open teapot\nselect 4 1 1");
    Editor copy = editor;
    execute(editor, "move 0 0 1");
    execute(copy, "move 0 0 2");
    CHECK_NE(editor.revision(), copy.revision());
}

TEST_CASE("a step holds what changed, and reports only those patches, however large the model") {
    Editor editor = after("add sheet 60 60\nselect 1000 1 1");
    editor.takeChanges();
    editor.beginGesture();
    for (int k = 0; k < 50; ++k)
        execute(editor, "move 0 0 0.001");
    editor.endGesture();
    REQUIRE_EQ(editor.history().back().steps.size(), 1);
    CHECK_EQ(editor.history().back().steps[0].size(), 4);
    CHECK(editor.takeChanges().patches == std::vector<PatchId>{939, 940, 999, 1000});
    run(editor, "select patch 7 3000\ndelete");
    CHECK_EQ(editor.history().back().steps[0].size(), 2);
}

TEST_CASE("a command that cannot be done says why, names its line, and changes nothing") {
    Editor editor = after("open teapot\nselect 4 1 1");
    const Document start = editor.document();
    CHECK_ERROR(run(editor, "# a comment\n\nmove 1 2"), "script:3: move: the z of the offset is missing");
    CHECK_ERROR(run(editor, "move 1 2 3 4"), "'4' is one word too many");
    CHECK_ERROR(run(editor, "move 1 nan 3"), "must be a number, not 'nan'");
    CHECK_ERROR(run(editor, "scale 1e20 --about 0 0 0"), "outside the limit");
    CHECK_ERROR(run(editor, "select 32 0 0"), "from 0 to 31");
    CHECK_ERROR(run(editor, "split 0 u 1"), "between 0 and 1");
    CHECK_ERROR(run(editor, "frobnicate"), "no command 'frobnicate'");
    CHECK_ERROR(run(editor, "open \"no file\""), "no file: cannot open it");
    CHECK_ERROR(run(editor, "undo"), "nothing to undo");
    CHECK(sameBits(editor.document(), start));
    CHECK_EQ(editor.selection.points.size(), 1);
}
