#include "core/solid/operand.hpp"
#include "tests/peers/solids.hpp"
#include "tests/support/script.hpp"

#include <BRepAlgoAPI_Common.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <GProp_GProps.hxx>
#include <gp_Ax2.hxx>

#include <regex>

namespace {

double massOf(const TopoDS_Shape& shape) {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shape, properties, 1e-7);
    return properties.Mass();
}

std::string outputOf(const Scratch& scratch, const std::string& command) {
    REQUIRE_EQ(std::system(fmt::format("{} > {} 2>&1", command, scratch / "log").c_str()), 0);
    return contentsOf(scratch / "log");
}

/// What follows each "key = " in PrusaSlicer's report.
std::vector<std::string> valuesOf(const std::string& report, const std::string& key) {
    std::vector<std::string> values;
    const std::regex line("\n" + key + " = +(\\S+)");
    for (std::sregex_iterator at(report.begin(), report.end(), line); at != std::sregex_iterator(); ++at)
        values.push_back((*at)[1]);
    return values;
}

} // namespace

TEST_CASE("booleans on a STEP part agree with Open CASCADE's") {
    const Scratch scratch;
    const TopoDS_Shape part = keycap();
    writeStep(part, scratch / "part.step");
    const Vec3 centre = after("open " + asWord(scratch / "part.step")).bounds().centre() + Vec3(3.1, 2.2, 0);
    const Vec3 axis = normalize(Vec3(0.3, 0.5, 1));
    const Vec3 base = centre - 15.0 * axis;
    const TopoDS_Shape drill =
        BRepPrimAPI_MakeCylinder(gp_Ax2({base.x, base.y, base.z}, {axis.x, axis.y, axis.z}), 2.5, 30);
    const double shared = massOf(BRepAlgoAPI_Common(part, drill));
    REQUIRE(shared > 10);
    const std::string lines = fmt::format(
        "open {}\nselect all\nrename A\nadd cylinder --radius 2.5 --height 30 --at {} --normal {}\n",
        asWord(scratch / "part.step"), asWord(centre), asWords(axis));
    checkSolid(lines + "union A cylinder", massOf(part) + massOf(drill) - shared, 3e-4);
    checkSolid(lines + "difference A cylinder", massOf(part) - shared, 3e-4);
    checkSolid(lines + "intersection A cylinder", shared, 1e-3);
}

TEST_CASE("PrusaSlicer finds nothing to repair in the teapot that pours") {
    const Scratch scratch;
    const Editor editor = after(contentsOf(LOFTSMAN_ROOT "/assets/examples/teapot-that-pours.txt") +
                                "units cm\nexport " + asWord(scratch / "pot.3mf") + " --tolerance 0.001");
    const std::string report = outputOf(scratch, "prusa-slicer --info " + scratch / "pot.3mf");
    INFO(report);
    CHECK(valuesOf(report, "manifold") == std::vector<std::string>{"yes", "yes"});
    for (const char* repair : {"open_edges", "degenerate_facets", "edges_fixed", "facets_removed",
                               "facets_reversed", "backwards_edges"})
        CHECK(valuesOf(report, repair).empty());
    const std::vector<std::string> volumes = valuesOf(report, "volume");
    REQUIRE(volumes.size() == 2);
    CHECK_NEAR((std::stod(volumes[0]) + std::stod(volumes[1])) / 1000 / volumeOf(editor.model()), 1.0, 2e-3);
}

TEST_CASE("a 3MF file has the unit, names and colours, and a cavity stays with its solid") {
    const Scratch scratch;
    after("add box\nthicken box -0.25\nrename \"A <&> é\"\ncolour ff8800\nselect patch 0\ncolour 0000ff\n"
          "add box --at 5,0,0\nunits in\nexport " +
          asWord(scratch / "a.3mf"));
    const std::vector<std::string> volumes =
        valuesOf(outputOf(scratch, "prusa-slicer --info " + scratch / "a.3mf"), "volume");
    REQUIRE(volumes.size() == 2);
    CHECK_NEAR(std::stod(volumes[0]) / std::pow(25.4, 3), 8 - 3.375, 1e-3);
    const std::string text = outputOf(scratch, "unzip -p " + scratch / "a.3mf" + " 3D/3dmodel.model");
    CHECK_HAS(text, R"(name="A &lt;&amp;&gt; é" pid="1" pindex="0")");
    CHECK_HAS(text, R"(<m:color color="#0000FF"/>)");
    CHECK_HAS(text, R"(<m:color color="#FF8800"/>)");
    CHECK_HAS(text, R"(pid="1" p1="1"/>)");
}
