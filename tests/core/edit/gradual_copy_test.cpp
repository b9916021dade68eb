#include "core/commands/commands.hpp"
#include "core/document/gradual_copy.hpp"
#include "tests/support/support.hpp"

TEST_CASE("a gradual copy is the document as it is at its last step, whatever is done between its steps") {
    Editor editor;
    execute(editor, "add sheet 120 120");
    Random random(5);
    for (const char* once : {"delete", "undo", "curve C bezier 0,0,0 1,0,0 1,1,0"}) {
        GradualCopy copy;
        int steps = 0;
        for (; !copy.done(); ++steps) {
            execute(editor, fmt::format("select patch {}", random.below(14'000)));
            execute(editor, steps == 3 ? once : "move 0 0 0.01");
            copy.note(editor.takeChanges());
            copy.step(editor.document());
        }
        CHECK_GT(steps, 4);
        CHECK(copy.take() == editor.document());
    }
}
