// Booleans with many tools. Making the tools is not timed.
#include "core/base/stopwatch.hpp"
#include "core/base/system.hpp"
#include "core/commands/commands.hpp"
#include "core/io/open.hpp"
#include "core/solid/operand.hpp"
#include "tests/bench/bench.hpp"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <fstream>
#include <gp_Ax2.hxx>

namespace loftsman {
namespace {

enum class Blank : std::uint8_t { Plate, Ball, Balls, Lettered };

/// On a square grid, 10 apart.
Vec2 placeOfTool(int k, int count) {
    const auto side = static_cast<int>(std::ceil(std::sqrt(count)));
    return 10.0 * (Vec2(k % side, k / side) - (side - 1) / 2.0);
}

double sideFor(int count) {
    return 10 * std::ceil(std::sqrt(count));
}

/// Makes the part P.
std::string blankLines(Blank blank, int count) {
    const double side = sideFor(count);
    if (blank == Blank::Plate)
        return fmt::format("add box --size {0} {0} 5\nrename P\n", side);
    if (blank == Blank::Lettered)
        return fmt::format("add cylinder --radius {} --height {}\nrename P\n", side, side + 10);
    return fmt::format("add sphere --radius {}\nrename P\n", blank == Blank::Ball ? side : 7);
}

/// Makes the part Tk.
std::string toolLines(Blank blank, int k, int count) {
    const Vec2 at = placeOfTool(k, count);
    const double side = sideFor(count);
    std::string lines = fmt::format("add cylinder --radius 2 --height {} --at {} {} 0",
                                    blank == Blank::Plate ? 20 : 3 * side, at.x, at.y);
    if (blank == Blank::Balls)
        lines = fmt::format("add sphere --radius 6 --at {} {} {}", at.x + 3, at.y + 1, k * 7 % 5 * 0.3);
    if (blank == Blank::Lettered)
        lines =
            fmt::format("text L{0} {1} 6 --axis y --at {2} {3} {4}\nextrude L{0} 0 -7 0 --cap", k,
                        "LOFTSMANCE"[k % 10], at.x - 2, 3 - std::sqrt(side * side - at.x * at.x), at.y - 3);
    return lines + fmt::format("\nrename T{}\n", k);
}

const char* commandFor(Blank blank) {
    return blank == Blank::Balls ? "union P" : "difference P";
}

/// With the making of the tools, and one boolean for each.
std::string linesInTurn(Blank blank, int count) {
    std::string lines = blankLines(blank, count);
    for (int k = 0; k < count; ++k)
        lines += toolLines(blank, k, count) + fmt::format("{} T{}\n", commandFor(blank), k);
    return lines;
}

Editor afterLines(const std::string& lines) {
    Editor editor;
    runScript(editor, "version 3\n" + lines, "holes", [](const Reply&) {});
    return editor;
}

Suite::Work manyTools(Blank blank, int count) {
    std::string lines = blankLines(blank, count);
    std::string line = commandFor(blank);
    for (int k = 0; k < count; ++k) {
        lines += toolLines(blank, k, count);
        line += fmt::format(" T{}", k);
    }
    return [=, ready = afterLines(lines), side = sideFor(count)] {
        Editor editor = ready;
        execute(editor, line);
        if (blank == Blank::Plate &&
            std::abs(volumeOf(editor.model()) / (5 * (side * side - 4 * pi * count)) - 1) > 1e-3)
            throw Error("the drilled plate has the wrong volume");
    };
}

/// A ball of six faces of n × n quads, and a hole that is some quads wide whatever n is.
double drillingCage(int n) {
    std::string vertices;
    std::string faces;
    std::map<std::array<int, 3>, std::uint32_t> numbers;
    for (int k = 0; k < 6 * n * n; ++k) {
        const int axis = k / (2 * n * n);
        const bool far = k / (n * n) % 2 == 1;
        faces += "\nf";
        for (const int corner : far ? std::array{0, 1, 3, 2} : std::array{0, 2, 3, 1}) {
            std::array<int, 3> at{};
            at[axis] = far ? n : 0;
            at[(axis + 1) % 3] = k % n + corner % 2;
            at[(axis + 2) % 3] = k / n % n + corner / 2;
            const auto [found, fresh] = numbers.try_emplace(at, numbers.size() + 1);
            const auto tangent = [&](int along) { return std::tan(pi / 4 * (2.0 * at[along] / n - 1)); };
            const Vec3 point = normalize(Vec3(tangent(0), tangent(1), tangent(2)));
            vertices += fresh ? fmt::format("v {} {} {}\n", point.x, point.y, point.z) : "";
            faces += fmt::format(" {}", found->second);
        }
    }
    const std::filesystem::path file =
        std::filesystem::temp_directory_path() / fmt::format("bench-{}.obj", processId());
    std::ofstream(file) << vertices << faces << '\n';
    Editor editor(openModel(file, {.polygons = PolygonsAs::Cage}).document);
    std::filesystem::remove(file);
    runScript(
        editor,
        fmt::format("version 3\nselect all\nrename P\nadd cylinder --radius {} --height 5 --at 0.31 0.22 0",
                    3.0 / n),
        "cage", [](const Reply&) {});
    double best = infinity;
    for (int run = 0; run < 3; ++run) {
        const Stopwatch watch;
        execute(editor, "difference P cylinder");
        best = std::min(best, watch.milliseconds());
        execute(editor, "undo");
    }
    return best;
}

Suite::Work plateByOcct(int count) {
    const double side = sideFor(count);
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
                                      {Blank::Balls, "a union of spheres"},
                                      {Blank::Lettered, "letters in a cylinder"}}) {
        for (const int count : {10, 100})
            Suite::time(fmt::format("operands/{}/{}", name, count),
                        [own = blank, count] { return manyTools(own, count); });
        suite.ratio(fmt::format("Ten times the tools of one boolean: {}", name),
                    fmt::format("operands/{}/100", name), {fmt::format("operands/{}/10", name)},
                    "at most 12");
        for (const int count : {10, 100})
            Suite::time(fmt::format("in turn/{}/{}", name, count),
                        [lines = linesInTurn(blank, count)] { return [=] { afterLines(lines); }; });
        suite.ratio("  the same one by one", fmt::format("in turn/{}/100", name),
                    {fmt::format("in turn/{}/10", name)}, "at most 12");
    }
    Suite::time("operands/cage", [&] {
        suite.figures["cage/2904"] = drillingCage(22);
        suite.figures["cage/29400"] = drillingCage(70);
        return [] {};
    });
    suite.ratio("A hole through as many quads: a cage of 29,400 against one of 2,904", "cage/29400",
                {"cage/2904"}, "about 1");
    const std::string withHistory = "history on\n" + linesInTurn(Blank::Plate, 100);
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
