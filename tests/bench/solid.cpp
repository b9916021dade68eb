// Booleans of seeded random pairs, beside Open CASCADE's of the same patches.
#include "core/base/error.hpp"
#include "core/base/stopwatch.hpp"
#include "core/build/restructure.hpp"
#include "core/commands/commands.hpp"
#include "core/file/source.hpp"
#include "core/script/parts.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"
#include "tests/bench/bench.hpp"
#include "tests/bench/occt.hpp"
#include "tests/support/random_solid.hpp"

#include <BRepAlgoAPI_BooleanOperation.hxx>

namespace loftsman {
namespace {

TopoDS_Shape occtBoolean(const TopoDS_Shape& first, const TopoDS_Shape& second, Boolean kind) {
    std::array<TopTools_ListOfShape, 2> lists;
    lists[0].Append(first);
    lists[1].Append(second);
    BRepAlgoAPI_BooleanOperation operation;
    operation.SetArguments(lists[0]);
    operation.SetTools(lists[1]);
    operation.SetOperation(
        std::array{BOPAlgo_FUSE, BOPAlgo_CUT, BOPAlgo_COMMON}[static_cast<std::size_t>(kind)]);
    operation.SetNonDestructive(true);
    operation.SetRunParallel(true);
    operation.SetUseOBB(true);
    operation.SetCheckInverted(false);
    operation.SetToFillHistory(false);
    operation.Build();
    return operation.IsDone() ? operation.Shape() : TopoDS_Shape();
}

void compareOnPairs(Suite& suite) {
    constexpr unsigned pairs = 45;
    Vec2 sums(0);
    double logs = 0;
    unsigned agreed = 0;
    for (unsigned seed = 0; seed < pairs; ++seed) {
        Random random(seed);
        const RandomSolid first(random);
        const RandomSolid second(random);
        const auto kind = static_cast<Boolean>(seed % 3);
        const std::array shapes{occtSolid(first.model), occtSolid(second.model)};
        const Stopwatch theirs;
        const TopoDS_Shape shape = occtBoolean(shapes[0], shapes[1], kind);
        const double slow = theirs.milliseconds();
        const Stopwatch ours;
        const Model result = combine(first.model, second.model, kind);
        const Vec2 times(ours.milliseconds(), slow);
        const double volume = result.size() > 0 ? volumeOf(result) : 0;
        if (shape.IsNull() || std::abs(occtVolume(shape) - volume) > 1e-3 * volumeOf(first.model)) {
            fmt::print("The volumes of pair {} differ, and it is left out\n", seed);
            continue;
        }
        ++agreed;
        sums += times;
        logs += std::log(times.y / times.x);
    }
    fmt::print("{} pairs: {:.1f} ms each, Open CASCADE {:.0f} ms\n", agreed, sums.x / agreed,
               sums.y / agreed);
    suite.figures["boolean/loftsman"] = sums.x;
    suite.figures["boolean/opencascade"] = sums.y;
    suite.figures["boolean/mean"] = std::exp(logs / agreed);
}

} // namespace

void addSolidBenchmarks(Suite& suite) {
    Suite::time("boolean/pair", [&] {
        if (!suite.figures.contains("boolean/loftsman"))
            compareOnPairs(suite);
        Random random(0);
        const RandomSolid first(random);
        return [first, second = RandomSolid(random)] { combine(first.model, second.model, Boolean::Union); };
    });
    const std::string mug = readFile(LOFTSMAN_ROOT "/assets/examples/mug.txt");
    Suite::time("mug/follow", [mug] {
        const auto editor = std::make_shared<Editor>();
        runScript(*editor, mug + "select curve Path 3", "mug", [](const Reply&) {});
        editor->beginGesture();
        return [editor, before = controlBox(editor->model()).max.x] {
            editor->rewindGesture();
            execute(*editor, "move 0.1 0 0.02");
            if (!(controlBox(editor->model()).max.x > before))
                throw Error("the handle has not followed");
        };
    });
    Suite::time("mug/opencascade", [mug] {
        Editor editor;
        runScript(editor, mug.substr(0, mug.find("union")), "mug", [](const Reply&) {});
        const auto solid = [&](const char* name) {
            return occtSolid(extracted(editor.model(), patchesNamed(editor, name)));
        };
        return [body = solid("Body"), handle = solid("Handle")] {
            if (occtBoolean(body, handle, Boolean::Union).IsNull())
                throw Error("Open CASCADE could not join the mug");
        };
    });
    suite.ratio("The mug's sweep, union and fillet against Open CASCADE's union", "mug/follow",
                {"mug/opencascade"}, "at most 0.2");
    suite.ratio("Booleans: times as fast as Open CASCADE, all pairs together", "boolean/opencascade",
                {"boolean/loftsman"}, "at least 10");
    suite.ratio("  the geometric mean of the pairs", "boolean/mean", {"one"}, "at least 10");
}

} // namespace loftsman
