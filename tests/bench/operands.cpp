// Booleans with many tools. Making the tools is not timed.
#include "core/commands/commands.hpp"
#include "core/solid/operand.hpp"
#include "tests/bench/bench.hpp"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <gp_Ax2.hxx>

namespace loftsman {
namespace {

enum class Blank : std::uint8_t { Plate, Ball, Balls };

/// On a square grid, 10 apart.
Vec2 placeOfTool(int k, int count) {
    const auto side = static_cast<int>(std::ceil(std::sqrt(count)));
    return 10.0 * (Vec2(k % side, k / side) - (side - 1) / 2.0);
}

Suite::Work manyTools(Blank blank, int count) {
    const double side = 10 * std::ceil(std::sqrt(count));
    std::string lines =
        blank == Blank::Plate
            ? fmt::format("version 3\nadd box --size {0} {0} 5\nrename P\n", side)
            : fmt::format("version 3\nadd sphere --radius {}\nrename P\n", blank == Blank::Ball ? side : 7);
    std::string line = blank == Blank::Balls ? "union P" : "difference P";
    for (int k = 0; k < count; ++k) {
        const Vec2 at = placeOfTool(k, count);
        lines += blank == Blank::Balls
                     ? fmt::format("add sphere --radius 6 --at {} {} {}", at.x + 3, at.y + 1, k * 7 % 5 * 0.3)
                     : fmt::format("add cylinder --radius 2 --height {} --at {} {} 0",
                                   blank == Blank::Plate ? 20 : 3 * side, at.x, at.y);
        lines += fmt::format("\nrename T{}\n", k);
        line += fmt::format(" T{}", k);
    }
    Editor ready;
    runScript(ready, lines, "tools", [](const Reply&) {});
    return [=] {
        Editor editor = ready;
        execute(editor, line);
        if (blank == Blank::Plate &&
            std::abs(volumeOf(editor.model()) / (5 * (side * side - 4 * pi * count)) - 1) > 1e-3)
            throw Error("the drilled plate has the wrong volume");
    };
}

/// One boolean for each.
std::string holesInTurn(int count) {
    std::string lines = fmt::format("add box --size {0} {0} 5\nrename P\n", 10 * std::ceil(std::sqrt(count)));
    for (int k = 0; k < count; ++k)
        lines +=
            fmt::format("add cylinder --radius 2 --height 20 --at {} {} 0\nrename T{}\ndifference P T{}\n",
                        placeOfTool(k, count).x, placeOfTool(k, count).y, k, k);
    return lines;
}

Editor afterLines(const std::string& lines) {
    Editor editor;
    runScript(editor, "version 3\n" + lines, "holes", [](const Reply&) {});
    return editor;
}

Suite::Work plateByOcct(int count) {
    const double side = 10 * std::ceil(std::sqrt(count));
    TopTools_ListOfShape plate;
    TopTools_ListOfShape tools;
    plate.Append(BRepPrimAPI_MakeBox(gp_Pnt(-side / 2, -side / 2, -2.5), side, side, 5).Shape());
    for (int k = 0; k < count; ++k)
        tools.Append(
            BRepPrimAPI_MakeCylinder(
                gp_Ax2(gp_Pnt(placeOfTool(k, count).x, placeOfTool(k, count).y, -10), gp::DZ()), 2, 20)
                .Shape());
    return [=] {
        BRepAlgoAPI_Cut cut;
        cut.SetArguments(plate);
        cut.SetTools(tools);
        cut.SetRunParallel(true);
        cut.SetNonDestructive(true);
        cut.SetToFillHistory(false);
        cut.SetCheckInverted(false);
        cut.Build();
        if (!cut.IsDone())
            throw Error("Open CASCADE could not drill the plate");
    };
}

} // namespace

void addOperandBenchmarks(Suite& suite) {
    for (const auto& [blank, name] : {std::pair(Blank::Plate, "holes in a plate"),
                                      {Blank::Ball, "holes in a sphere"},
                                      {Blank::Balls, "a union of spheres"}}) {
        for (const int count : {10, 100})
            Suite::time(fmt::format("operands/{}/{}", name, count),
                        [own = blank, count] { return manyTools(own, count); });
        suite.ratio(fmt::format("Ten times the tools of one boolean: {}", name),
                    fmt::format("operands/{}/100", name), {fmt::format("operands/{}/10", name)},
                    "at most 12");
    }
    for (const int count : {10, 100})
        Suite::time(fmt::format("operands/in turn/{}", count),
                    [=] { return [=] { afterLines(holesInTurn(count)); }; });
    suite.ratio("  holes in a plate, one by one", "operands/in turn/100", {"operands/in turn/10"},
                "at most 12");
    const std::string withHistory = "history on\n" + holesInTurn(100);
    Suite::time("operands/history/build", [=] { return [=] { afterLines(withHistory); }; });
    Suite::time("operands/history/change", [=] {
        return [editor = std::make_shared<Editor>(afterLines(withHistory))] {
            execute(*editor, "set T0 radius 3");
            execute(*editor, "undo");
        };
    });
    suite.ratio("Changing the first of 100 holes, against building them with history",
                "operands/history/change", {"operands/history/build"}, "at most 0.1");
    Suite::time("operands/400/loftsman", [] { return manyTools(Blank::Plate, 400); });
    Suite::time("operands/400/opencascade", [] { return plateByOcct(400); });
    suite.ratio("400 holes through a plate: times Open CASCADE's time", "operands/400/loftsman",
                {"operands/400/opencascade"}, "at most 1");
}

} // namespace loftsman
