#include "core/build/primitives.hpp"
#include "core/build/restructure.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/surface/faces.hpp"
#include "tests/peers/solids.hpp"
#include "tests/support/script.hpp"
#include "tests/support/step_facts.hpp"

#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <IGESControl_Writer.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS_Compound.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <regex>

namespace {

namespace fs = std::filesystem;

TopLoc_Location shiftedBy(double x) {
    gp_Trsf shift;
    shift.SetTranslation(gp_Vec(x, 0, 0));
    return shift;
}

/// A block of 1 × 2 × 3 named Big, and two cubes of 1 named Small, at x = 10 and 20.
struct Assembly : Scratch {
    Assembly() {
        Message::DefaultMessenger()->ChangePrinters().Clear();
        const auto shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
        const TDF_Label whole = shapes->NewShape();
        const TDF_Label big = shapes->AddShape(block(1, 2, 3), false);
        small = shapes->AddShape(block(1, 1, 1), false);
        TDataStd_Name::Set(whole, "Whole");
        TDataStd_Name::Set(big, "Big");
        TDataStd_Name::Set(small, "Small");
        shapes->AddComponent(whole, big, shiftedBy(0));
        shapes->AddComponent(whole, small, shiftedBy(10));
        shapes->AddComponent(whole, small, shiftedBy(20));
        shapes->UpdateAssemblies();
    }

    /// With a prefix, each part goes into a file of its own.
    [[nodiscard]] std::string written(const char* prefix = nullptr) const {
        STEPCAFControl_Writer writer;
        writer.Transfer(document, STEPControl_AsIs, prefix);
        writer.Write((*this / "top.step").c_str());
        return *this / "top.step";
    }

    opencascade::handle<TDocStd_Document> document = new TDocStd_Document("BinXCAF");
    TDF_Label small;
};

std::string replaced(const std::string& text, const char* pattern, const std::string& by) {
    return std::regex_replace(text, std::regex(pattern), by);
}

std::size_t hiddenIn(const Opened& opened) {
    return std::ranges::count(opened.document.model.faces, true, &Face::hidden);
}

} // namespace

TEST_CASE("an assembly's parts are read from other files in its folder, and from nowhere else") {
    const Assembly files;
    const std::string top = files.written("part_");
    const std::string text = contentsOf(top);
    const Opened whole = openModel(top);
    CHECK(whole.warnings.empty());
    Editor editor(whole.document);
    checkSolid(editor, "", 8);
    CHECK_NEAR(editor.bounds().max, Vec3(21, 2, 3), 1e-9);
    CHECK(editor.model().nameOf(17) == "Small");

    fs::create_directories(files / "inner/below");
    fs::copy(files / "part_Big.stp", files / "inner");
    const auto opened = [&](const std::string& name) {
        return openModel(files.write("inner/top.step", replaced(text, "part_Small.stp", name)));
    };
    fs::create_symlink(files / "part_Small.stp", files / "inner/link.stp");
    for (const std::string& name : {std::string("part_Small.stp"), std::string("../part_Small.stp"),
                                    files / "part_Small.stp", std::string("link.stp")}) {
        CAPTURE(name);
        const Opened some = opened(name);
        CHECK(some.document.model.size() == 6);
        CHECK_HAS(some.warnings.at(0), "is missing: it is not in the assembly's folder");
    }
    CHECK_HAS(opened("part_Small.stp").warnings.at(0), "'part_Small.stp'");
    CHECK_HAS(opened("top.step").warnings.at(0), "part of itself");
    fs::copy(files / "part_Small.stp", files / "inner/below");
    CHECK(opened("below/part_Small.stp").document.model.size() == 18);
    CHECK_ERROR(openBytes(text, "top.step"), "is missing");
}

TEST_CASE("an assembly within an assembly keeps its tree when it is saved, and each is written once") {
    const Assembly inner;
    const auto shapes = XCAFDoc_DocumentTool::ShapeTool(inner.document->Main());
    TDF_LabelSequence roots;
    shapes->GetFreeShapes(roots);
    const TDF_Label outer = shapes->NewShape();
    TDataStd_Name::Set(outer, "Outer");
    for (const double x : {100.0, 200.0})
        shapes->AddComponent(outer, roots.First(), shiftedBy(x));
    shapes->UpdateAssemblies();
    saveDocument(inner / "again.step", openModel(inner.written()).document);

    const std::string text = contentsOf(inner / "again.step");
    const auto count = [&](const char* pattern) {
        const std::regex wanted(pattern);
        return std::distance(std::sregex_iterator(text.begin(), text.end(), wanted), std::sregex_iterator());
    };
    CHECK_EQ(count("MANIFOLD_SOLID_BREP\\("), 2);
    CHECK_EQ(count("=PRODUCT\\('Whole'"), 1);
    CHECK_EQ(count("=PRODUCT\\('Outer'"), 1);
    CHECK_EQ(count("NEXT_ASSEMBLY_USAGE_OCCURRENCE\\("), 2 + 3);
    CHECK_NEAR(StepFacts(inner / "again.step").volume, 2 * (6 + 1 + 1), 1e-9);
    CHECK_NEAR(surfaceBounds(openModel(inner / "again.step").document.model).max.x, 221.0, 1e-9);
}

TEST_CASE("what a file hides opens hidden") {
    const Assembly files;
    CHECK(hiddenIn(openModel(files.written())) == 0);
    const auto colours = XCAFDoc_DocumentTool::ColorTool(files.document->Main());
    colours->SetColor(files.small, Quantity_Color(Quantity_NOC_RED), XCAFDoc_ColorSurf);
    colours->SetVisibility(files.small, false);
    CHECK(hiddenIn(openModel(files.written())) == 12);

    IGESControl_Writer writer("MM", 0);
    writer.AddShape(block(1, 2, 3));
    writer.AddShape(block(1, 1, 1).Moved(shiftedBy(10)));
    writer.ComputeModel();
    const opencascade::handle<IGESData_IGESModel> model = writer.Model();
    for (int k = model->NbEntities(); k > 0; --k) {
        if (model->Entity(k)->TypeNumber() == 402) {
            model->Entity(k)->InitStatus(1, 0, 0, 0);
            break;
        }
    }
    writer.Write((files / "a.igs").c_str());
    CHECK(hiddenIn(openModel(files / "a.igs")) == 6);
}

TEST_CASE("the bodies of a part keep their names") {
    const Scratch scratch;
    Document two = after("add box\nrename Housing\nadd box --at 5,0,0\nrename Lid").document();
    saveDocument(scratch / "a.step", two);
    const Model alike = openModel(scratch / "a.step").document.model;
    CHECK(alike.nameOf(0) == "Housing");
    CHECK(alike.nameOf(11) == "Lid");
    saveDocument(scratch / "a.step", two, {}, {}, StepFaces::Patches);
    // Both solids go into the first product, and the second is left with nothing.
    std::string text = contentsOf(scratch / "a.step");
    std::smatch lid;
    REQUIRE(std::regex_search(text, lid, std::regex(R"(SHAPE_REPRESENTATION\('Lid',\((#\d+)\))")));
    text = replaced(text, R"((SHAPE_REPRESENTATION\('Housing',\(#\d+))", "$1," + lid.str(1));
    text = replaced(replaced(text, R"(PRODUCT\('Housing','Housing')", "PRODUCT('Case','Case'"),
                    R"((SHAPE_REPRESENTATION\('Lid',\()#\d+)", "$1");
    const Model model = openBytes(text, "a.step").document.model;
    REQUIRE(model.size() == 12);
    CHECK(model.nameOf(0) == "Housing");
    CHECK(model.nameOf(11) == "Lid");
}

TEST_CASE("a solid with a hole in it, and a placement that mirrors or scales, are warned of") {
    const Scratch scratch;
    saveDocument(scratch / "a.step", {box()});
    const std::string text = contentsOf(scratch / "a.step");
    const auto warnings = [](const std::string& changed) {
        std::string all;
        for (const std::string& warning : openBytes(changed, "a.step").warnings)
            all += warning;
        return all;
    };
    CHECK(warnings(text).empty());
    const std::string lidless = replaced(text, R"(CLOSED_SHELL\('',\(#\d+,)", "CLOSED_SHELL('',(");
    CHECK_HAS(warnings(lidless), "1 face could not be read");
    CHECK_HAS(warnings(std::regex_replace(lidless, std::regex(R"(#\d+ ?= ?ADVANCED_FACE.*\n)"), "",
                                          std::regex_constants::format_first_only)),
              "calls closed has 4 open edges");
    const auto placed = [&](const std::string& scale, const std::string& y) {
        return replaced(text, "ENDSEC;\nEND",
                        "#9001=CARTESIAN_POINT('',(0.,0.,0.));\n#9002=DIRECTION('',(0.," + y +
                            ",0.));\n"
                            "#9003=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$$,#9002,#9001," +
                            scale + ",$$);\nENDSEC;\nEND");
    };
    CHECK(warnings(placed("1.", "1.")).empty());
    CHECK_HAS(warnings(placed("1.", "-1.")), "#9003 mirrors its part");
    CHECK_HAS(warnings(placed("2.", "1.")), "#9003 scales its part by 2");
}

TEST_CASE("a long name reads back from STEP") {
    const Scratch scratch;
    for (const std::string piece : {"\u00e9", "a\u00e9"}) {
        std::string name;
        for (int k = 0; k < 4000; ++k)
            name += piece;
        saveDocument(scratch / "a.step", after("add box\nrename " + name).document());
        const Model model = openModel(scratch / "a.step").document.model;
        CHECK(model.nameOf(0).size() > 3000);
        CHECK((piece.size() == 2 ? name == model.nameOf(0) : name.starts_with(model.nameOf(0))));
    }
}

CORPUS_TEST_CASE("the public files that hide, name and part their solids open as they say") {
    const fs::path faults = corpus() / "faults";
    for (const char* file : {"external/top.step", "external/half.step"})
        CHECK(openModel(faults / file).document.model.size() == 12);
    for (const char* file : {"hidden.step", "blanked.igs"})
        CHECK(hiddenIn(openModel(faults / file)) == 6);
    CHECK(openModel(faults / "multibody.step").document.model.names ==
          std::vector<std::string>{"Housing", "Lid"});
    Editor keyboard(openModel(faults / "keyboard-case.step").document);
    CHECK(keyboard.model().size() < 3500);
    // By Open CASCADE's own cuts.
    checkSolid(keyboard, "add cylinder --radius 3 --height 60 --at -90 -70 0\ndifference 0 cylinder", 26423.7,
               1e-4);
    checkSolid("open " + asWord((faults / "nist-ctc-01.step").string()) +
                   "\nadd cylinder --radius 28 --height 300 --at 0.77 11.16 -25\ndifference 0 cylinder",
               14398522.4, 1e-4);
}

TEST_CASE("a part that is placed many times is stored once, until an instance is changed") {
    const Assembly files;
    const auto shapes = XCAFDoc_DocumentTool::ShapeTool(files.document->Main());
    TDF_LabelSequence roots;
    shapes->GetFreeShapes(roots);
    const TDF_Label ring = shapes->AddShape(BRepPrimAPI_MakeTorus(2, 1).Shape(), false);
    TDataStd_Name::Set(ring, "Ring");
    constexpr int rings = 50;
    for (int k = 0; k < rings; ++k) {
        gp_Trsf turn;
        turn.SetRotation(gp_Ax1({0, 0, 0}, {1, 2, 3}), 0.3 * k);
        shapes->AddComponent(roots.First(), ring, shiftedBy(30 + 7 * k) * TopLoc_Location(turn));
    }
    shapes->UpdateAssemblies();
    const std::string step = files.written();
    Editor editor = after("version 3\nopen " + step);
    const double volume = 6 + 2 + rings * 4 * pi * pi;
    checkSolid(editor, "", volume, 2e-3);

    const auto instancesSaved = [&] {
        saveDocument(files / "all.loft", editor.document());
        const Model again = openModel(files / "all.loft").document.model;
        CHECK(extracted(again, allPatchesOf(again)) ==
              extracted(editor.model(), allPatchesOf(editor.model())));
        const std::string text = contentsOf(files / "all.loft");
        const std::regex key("first_point");
        return std::distance(std::sregex_iterator(text.begin(), text.end(), key), std::sregex_iterator());
    };
    CHECK_EQ(instancesSaved(), rings + 2);
    CHECK(openModel(files / "all.loft").document.model == editor.model());
    CHECK_LT(fs::file_size(files / "all.loft"), 20'000 + 700 * rings);

    run(editor, "select part 20\ncolour ff0000\nrename First\nhide");
    CHECK_EQ(instancesSaved(), rings + 2);
    run(editor, "select part 6\nmove 0 0 1");
    CHECK_EQ(instancesSaved(), rings + 1);
    run(editor, "undo\nopen " + files / "all.loft" + "\nselect patch 0\ndelete");
    CHECK_EQ(instancesSaved(), rings + 1);
    editor = after("version 3\nadd cage box\nimport " + step);
    run(editor, "select part 0\ndelete");
    CHECK_EQ(instancesSaved(), rings + 2);
}
