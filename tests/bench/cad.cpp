// From a STEP or IGES file to its first mesh, within 1e-4 of the diagonal, on all threads: geometric means.
#include "core/base/stopwatch.hpp"
#include "core/base/system.hpp"
#include "core/commands/commands.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/solid/operand.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/measure.hpp"
#include "tests/bench/bench.hpp"
#include "tests/bench/occt.hpp"

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <IGESControl_Reader.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <STEPControl_Reader.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <gp_Ax2.hxx>
#include <sstream>

namespace loftsman {
namespace {

namespace fs = std::filesystem;

/// The files of the public corpus where it is present, and otherwise the tests' own.
std::vector<fs::path> cadFiles() {
    const fs::path corpus = LOFTSMAN_ROOT "/../shared/corpus";
    if (!fs::exists(corpus / "cad.tsv"))
        return {LOFTSMAN_ROOT "/tests/cad/keycap.step"};
    std::vector<fs::path> files;
    std::istringstream table(readFile(corpus / "cad.tsv"));
    std::string line;
    for (std::getline(table, line); std::getline(table, line);)
        files.push_back(corpus / line.substr(0, line.find('\t')));
    return files;
}

template <class Reader>
TopoDS_Shape readShape(const fs::path& file) {
    Reader reader;
    reader.ReadFile(file.c_str());
    if (reader.TransferRoots() == 0)
        throw Error("Open CASCADE reads nothing from " + file.string());
    return reader.OneShape();
}

double trianglesOf(const TopoDS_Shape& shape) {
    double count = 0;
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
        TopLoc_Location place;
        if (const auto mesh = BRep_Tool::Triangulation(TopoDS::Face(faces.Current()), place))
            count += mesh->NbTriangles();
    }
    return count;
}

void compareOnFiles(Suite& suite) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    const std::vector<fs::path> files = cadFiles();
    Vec3 logs(0);
    for (const fs::path& file : files) {
        const Opened opened = openModel(file);
        const Model& model = opened.document.model;
        const double within = 1e-4 * surfaceBounds(model).diagonal();
        // Reading, meshing, and the triangles.
        Vec3 ours;
        Vec3 theirs;
        ours.x = bestTime(3, [&] { openModel(file); });
        ours.y = bestTime(3, [&] {
            ours.z = static_cast<double>(meshWithin(model, Topology(model), {within}).mesh.triangles.size());
        });
        TopoDS_Shape shape;
        theirs.x = bestTime(3, [&] {
            shape = opened.format == Format::Step ? readShape<STEPControl_Reader>(file)
                                                  : readShape<IGESControl_Reader>(file);
        });
        theirs.y = bestTime(3, [&] {
            BRepTools::Clean(shape);
            const BRepMesh_IncrementalMesh mesher(shape, within, false, pi, true);
        });
        theirs.z = trianglesOf(shape);
        fmt::print("{:38}{:6.0f} +{:6.1f} ms{:7.0f} triangles; Open CASCADE{:5.0f} +{:5.0f} ms{:7.0f}\n",
                   file.filename().string(), ours.x, ours.y, ours.z, theirs.x, theirs.y, theirs.z);
        logs += glm::log(Vec3(ours.x / (theirs.x + theirs.y), theirs.y / ours.y, ours.z / theirs.z)) /
                static_cast<double>(files.size());
    }
    suite.figures["cad/reading"] = std::exp(logs.x);
    suite.figures["cad/meshing"] = std::exp(logs.y);
    suite.figures["cad/triangles"] = std::exp(logs.z);
}

/// Open CASCADE's time over ours, for an upright hole through the middle of the largest patch.
double drillingRatio(const fs::path& file, const Document& document) {
    const Model& model = document.model;
    const Box box = surfaceBounds(model);
    const Vec3 at =
        position(model.patch(std::ranges::max(
                     allPatchesOf(model), {},
                     [&](PatchId id) { return std::abs(areaVector(model.patch(id), Vec2(0.5)).z); })),
                 {0.47, 0.54});
    const double radius = 0.02 * box.diagonal();
    const double height = 4 * box.diagonal();
    Editor ready(document);
    runScript(
        ready,
        fmt::format("version 3\nselect all\nrename P\nadd cylinder --radius {} --height {} --at {} {} {}",
                    radius, height, at.x, at.y, at.z),
        "drill", [](const Reply&) {});
    std::vector<Editor> editors(3, ready);
    std::size_t next = 0;
    const double ours = bestTime(3, [&] { execute(editors.at(next++), "difference P cylinder"); });
    const double volume = volumeOf(editors[0].model());
    TopTools_ListOfShape part;
    TopTools_ListOfShape tool;
    part.Append(readShape<STEPControl_Reader>(file));
    tool.Append(
        BRepPrimAPI_MakeCylinder(gp_Ax2({at.x, at.y, at.z - height / 2}, gp::DZ()), radius, height).Shape());
    TopoDS_Shape made;
    const double theirs = bestTime(3, [&] {
        BRepAlgoAPI_Cut cut;
        cut.SetArguments(part);
        cut.SetTools(tool);
        cut.SetRunParallel(true);
        cut.SetNonDestructive(true);
        cut.SetToFillHistory(false);
        cut.SetCheckInverted(false);
        cut.Build();
        made = cut.Shape();
    });
    // Open CASCADE's integrals over a whole part can be off by more than a hole holds.
    const Vec2 taken(volumeOf(model) - volume, occtVolume(part.First()) - occtVolume(made));
    if (std::abs(taken.x - taken.y) > 0.02 * taken.x + 1e-4 * volume)
        throw Error(
            fmt::format("the hole in {} holds {}, or to Open CASCADE {}", file.string(), taken.x, taken.y));
    fmt::print("{:38}{:6.1f} ms; Open CASCADE{:7.1f} ms\n", file.filename().string(), ours, theirs);
    return theirs / ours;
}

void drillFiles(Suite& suite) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    std::vector<double> ratios;
    for (const fs::path& file : cadFiles()) {
        const Opened opened = openModel(file);
        const Topology topology(opened.document.model);
        if (opened.format == Format::Step && topology.partCount() == 1 && topology.isClosed(0) &&
            TopExp_Explorer(readShape<STEPControl_Reader>(file), TopAbs_SOLID).More())
            ratios.push_back(drillingRatio(file, opened.document));
    }
    suite.figures["drill/worst"] = std::ranges::min(ratios);
    double& mean = suite.figures["drill/mean"] = 1;
    for (const double ratio : ratios)
        mean *= std::pow(ratio, 1 / static_cast<double>(ratios.size()));
}

/// An assembly that places the tests' keycap so many times: the time to open it, and the size of its .loft.
void placeKeycaps(Suite& suite, int count) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    const opencascade::handle<TDocStd_Document> document = new TDocStd_Document("BinXCAF");
    const auto shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
    const TDF_Label whole = shapes->NewShape();
    const TDF_Label part =
        shapes->AddShape(readShape<STEPControl_Reader>(LOFTSMAN_ROOT "/tests/cad/keycap.step"), false);
    for (int k = 0; k < count; ++k) {
        gp_Trsf shift;
        shift.SetTranslation(gp_Vec(k % 10, k / 10 % 10, std::floor(k / 100.0)) * 20);
        shapes->AddComponent(whole, part, shift);
    }
    shapes->UpdateAssemblies();
    const fs::path step = fs::temp_directory_path() / fmt::format("bench-{}.step", processId());
    const fs::path loft = fs::path(step).replace_extension(".loft");
    STEPCAFControl_Writer writer;
    writer.Perform(document, step.c_str());
    Opened opened;
    suite.figures[fmt::format("assembly/time/{}", count)] =
        bestTime(3, [&] { opened = openModel(step, {.tolerance = 0.005}); });
    saveDocument(loft, opened.document);
    suite.figures[fmt::format("assembly/bytes/{}", count)] = static_cast<double>(fs::file_size(loft));
    fs::remove(step);
    fs::remove(loft);
}

} // namespace

void addCadBenchmarks(Suite& suite) {
    Suite::time("assembly/keycaps", [&] {
        placeKeycaps(suite, 1);
        placeKeycaps(suite, 1000);
        return [] {};
    });
    suite.ratio("A STEP part placed 1,000 times against once: opening", "assembly/time/1000",
                {"assembly/time/1"}, "");
    suite.ratio("  the size of its .loft file", "assembly/bytes/1000", {"assembly/bytes/1"}, "");
    Suite::time("drill/files", [&] {
        drillFiles(suite);
        return [] {};
    });
    suite.ratio("One hole through each single solid: times as fast as Open CASCADE", "drill/mean", {"one"},
                "at least 5");
    suite.ratio("  at worst", "drill/worst", {"one"}, "at least 1");
    Suite::time("cad/keycap", [&] {
        compareOnFiles(suite);
        return [] { openModel(LOFTSMAN_ROOT "/tests/cad/keycap.step"); };
    });
    suite.ratio("CAD file to patches, against Open CASCADE's reading and BRepMesh", "cad/reading", {"one"},
                "at most 1.5");
    suite.ratio("  meshing the patches: times as fast as BRepMesh", "cad/meshing", {"one"}, "at least 10");
    suite.ratio("  share of its triangles", "cad/triangles", {"one"}, "at most 0.8");
}

} // namespace loftsman
