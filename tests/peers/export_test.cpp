#include "core/build/primitives.hpp"
#include "core/edit/export.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/support.hpp"

#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>

namespace {

struct Imported {
    TopoDS_Shape shape;

    Imported(const Model& model, Unit unit) {
        const Scratch scratch;
        saveDocument(scratch / "a.step", {model}, unit);
        STEPControl_Reader reader;
        REQUIRE_EQ(reader.ReadFile((scratch / "a.step").c_str()), IFSelect_RetDone);
        reader.TransferRoots();
        shape = reader.OneShape();
        CHECK(BRepCheck_Analyzer(shape).IsValid());
    }

    [[nodiscard]] int count(TopAbs_ShapeEnum kind) const {
        TopTools_IndexedMapOfShape found;
        TopExp::MapShapes(shape, kind, found);
        return found.Extent();
    }

    [[nodiscard]] Vec2 areaAndVolume() const {
        GProp_GProps surface;
        GProp_GProps solid;
        BRepGProp::SurfaceProperties(shape, surface, 1e-7);
        BRepGProp::VolumeProperties(shape, solid, 1e-7);
        return {surface.Mass(), solid.Mass()};
    }
};

} // namespace

TEST_CASE("Open CASCADE reads closed models as valid solids of the right area and volume") {
    Random random(11);
    for (const ClosedModel& each : closedModels()) {
        INFO(std::string(each.name));
        Model model = scrambled(each.model, random);
        model.faces[0].name = model.nameIndex("it's \\ \n é;");
        const Imported imported(model, Unit::Millimetre);
        CHECK_EQ(imported.count(TopAbs_SOLID), 1);
        CHECK_EQ(imported.count(TopAbs_FACE), model.size());
        CHECK_NEAR(imported.areaAndVolume() / Vec2(area(model), each.volume), Vec2(1), 1e-4);
    }
}

TEST_CASE("Open CASCADE reads the teapot as four shells with shared edges") {
    const Imported imported(teapot(), Unit::Millimetre);
    CHECK_EQ(imported.count(TopAbs_SOLID), 0);
    CHECK_EQ(imported.count(TopAbs_SHELL), 4);
    CHECK_EQ(imported.count(TopAbs_EDGE), 52 + 16 + 8);
    CHECK_NEAR(imported.areaAndVolume().x, 52.8833, 1e-3);
}

TEST_CASE("the unit of a STEP file scales what is read") {
    for (const auto& [unit, millimetres] :
         {std::pair(Unit::Centimetre, 10.0), std::pair(Unit::Metre, 1000.0), std::pair(Unit::Inch, 25.4)}) {
        CHECK_NEAR(Imported(box(), unit).areaAndVolume().y / std::pow(2 * millimetres, 3), 1.0, 1e-9);
    }
}

TEST_CASE("admesh finds nothing to fix in the STL of a closed model") {
    Random random(12);
    const Scratch scratch;
    for (const ClosedModel& each : closedModels()) {
        INFO(std::string(each.name));
        const Model model = scrambled(each.model, random, 10);
        exportMesh(scratch / "a.stl", model, Topology(model), {});
        REQUIRE_EQ(std::system(fmt::format("admesh {} > {}", scratch / "a.stl", scratch / "log").c_str()), 0);
        const std::string log = contentsOf(scratch / "log");
        const auto figure = [&](const char* label) {
            return std::stod(log.substr(log.find(':', log.find(label)) + 1));
        };
        for (const char* label :
             {"Total disconnected facets", "Degenerate facets", "Edges fixed", "Facets removed",
              "Facets added", "Facets reversed", "Backwards edges", "Normals fixed"}) {
            CHECK_MESSAGE(figure(label) == 0, std::string(label));
        }
        CHECK_NEAR(figure("Volume") / 1000 / each.volume, 1.0, 0.01);
    }
}
