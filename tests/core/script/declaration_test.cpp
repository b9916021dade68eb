#include "core/commands/selection_lines.hpp"
#include "core/script/given.hpp"
#include "core/script/usage.hpp"
#include "tests/support/script.hpp"

TEST_CASE("every vector of every command may be written either way") {
    int vectors = 0;
    for (const Declaration* form : listedForms()) {
        const auto lineWith = [&](const char* pair, const char* triple) {
            std::string line(form->keyword());
            for (const Parameter& each : form->parameters) {
                if (each.isOption() && each.least == 0 && !each.isVector())
                    continue;
                line += each.isOption() ? fmt::format(" {}", each.name) : "";
                for (std::size_t k = 0; k < std::max<std::size_t>(each.least, 1); ++k) {
                    if (each.isVector())
                        line += each.type == Parameter::Pair ? pair : triple;
                    else
                        line += each.type == Parameter::Choice ? " " + each.choices[0] : " 3";
                }
            }
            return line;
        };
        CAPTURE(form->words);
        const Given commas(*form, Arguments(lineWith(" 1,2", " 1,2,3")), {});
        const Given spaces(*form, Arguments(lineWith(" 1 2", " 1 2 3")), {});
        for (const Parameter& each : form->parameters) {
            if (!each.isVector())
                continue;
            CHECK(commas.vectors(each.name) == spaces.vectors(each.name));
            CHECK(commas.vector(each.name) == Vec3(1, 2, each.type == Parameter::Pair ? 0 : 3));
            ++vectors;
        }
    }
    CHECK(vectors > 30);
}

TEST_CASE("help, completion and errors follow from the declaration") {
    Editor editor = after("let radius 2\ncircle Rim 0,0 1\nadd box");
    CHECK_HAS(run(editor, "help revolve"), "revolve CURVE x|y|z [DEGREES] [--cap] [--tolerance SHARE]");
    CHECK_HAS(run(editor, "help revolve"), "The default is 360.");
    const auto completions = [&](const char* line) { return completionsOf(editor.document(), line); };
    using Words = std::vector<std::string>;
    CHECK(completions("thi") == Words{"thicken"});
    CHECK(completions("thicken b") == Words{"box"});
    CHECK(completions("thicken box r") == Words{"radius"});
    CHECK(completions("extrude R") == Words{"Rim"});
    CHECK(completions("extrude Rim 0 0 1 --ca") == Words{"--cap"});
    CHECK(completions("select so") == Words{"solid"});
    CHECK_ERROR(run(editor, "slice box w 0"), "unknown axis 'w': use one of x, y, z");
    CHECK_ERROR(run(editor, "slice box z"), "place of the plane is missing");
    CHECK_ERROR(run(editor, "slice box z 0 --cup"), "'--cup' is no option");
}

TEST_CASE("the version holds over a new document, and a higher one is refused") {
    Editor editor;
    CHECK(editor.version == 2);
    run(editor, "version 3\nnew\nopen teapot");
    CHECK(editor.version == 3);
    CHECK_ERROR(run(editor, "version 4"), "up to version 3");
    CHECK(editor.version == 3);
}

TEST_CASE("any selection can be written as lines that make it again") {
    Editor editor = after("add cage box\nadd sphere --at 4,0,0\nadd cage cylinder --at 8,0,0\ncircle A 0,0 "
                          "1\ncircle \"B b\" 0,0 2");
    const std::size_t sphere = after("add cage box").model().size();
    Random random(24);
    for (int round = 0; round < 100; ++round) {
        run(editor, "select none");
        for (unsigned picks = random.below(6); picks > 0; --picks) {
            const std::array lines{
                fmt::format("cage-select vertex {} --cage {}", random.below(8), random.below(2)),
                fmt::format("cage-select edge {} --cage {}", random.below(12), random.below(2)),
                fmt::format("cage-select face {} --cage {}", random.below(6), random.below(2)),
                fmt::format("select patch {}", random.below(editor.model().size())),
                fmt::format("select part {}", random.below(editor.model().size())),
                fmt::format("select edge {} {}", sphere + random.below(4), random.below(4)),
                fmt::format("select {} {} {}", sphere + random.below(4), random.below(4), random.below(4)),
                fmt::format("select curve A {}", random.below(4)),
                std::string(random.below(2) == 0 ? "select curve A" : "select curve \"B b\"")};
            run(editor, lines[random.below(lines.size())] + " --add");
        }
        const Selection wanted = editor.selection;
        const std::string lines = selectionLines(editor);
        run(editor, "select all\n" + lines);
        CHECK_MESSAGE(editor.selection == wanted, lines);
    }
}
