#include "core/build/primitives.hpp"
#include "core/curve/spline.hpp"
#include "core/edit/export.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/measure.hpp"
#include "tests/peers/solids.hpp"
#include "tests/support/script.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepGProp.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <STEPControl_Reader.hxx>
#include <ShapeAnalysis_Curve.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <gp_Circ.hxx>

#include <regex>
#include <sstream>

namespace {

struct Quiet : Scratch {
    Quiet() { Message::DefaultMessenger()->ChangePrinters().Clear(); }
};

Vec3 vecOf(const gp_Pnt& point) {
    return {point.X(), point.Y(), point.Z()};
}

double distanceToPatches(const Model& model, std::uint32_t face, const Vec3& point, double enough) {
    double least = infinity;
    for (PatchId id = 0; id < model.size() && least > enough; ++id) {
        const Patch patch = model.patch(id);
        if (model.faces[id].source != face || boxAround(patch).distanceTo(point) > enough)
            continue;
        for (int k = 0; k < 36 && least > enough; ++k)
            least = std::min(least, distanceToPatch(patch, point, Vec2(k % 6, k / 6) * 0.19 + 0.025));
    }
    return least;
}

/// Checks samples of a face against its patches, and samples of those against the face.
void checkBothWays(const TopoDS_Face& face, const Model& model, std::uint32_t number, double tolerance) {
    Random random(number);
    const BRepAdaptor_Surface surface(face);
    const BRepTopAdaptor_FClass2d inside(face, 1e-9);
    for (int k = 0; k < 40; ++k) {
        const gp_Pnt2d uv(random.between(surface.FirstUParameter(), surface.LastUParameter()),
                          random.between(surface.FirstVParameter(), surface.LastVParameter()));
        if (inside.Perform(uv) == TopAbs_IN)
            CHECK_LE(distanceToPatches(model, number, vecOf(surface.Value(uv.X(), uv.Y())), tolerance),
                     tolerance);
    }
    std::vector<BRepAdaptor_Curve> edges;
    for (TopExp_Explorer each(face, TopAbs_EDGE); each.More(); each.Next()) {
        if (BRep_Tool::Degenerated(TopoDS::Edge(each.Current())))
            continue;
        const BRepAdaptor_Curve& edge = edges.emplace_back(TopoDS::Edge(each.Current()));
        for (int k = 0; k < 6; ++k) {
            const Vec3 point = vecOf(edge.Value(random.between(edge.FirstParameter(), edge.LastParameter())));
            CHECK_LE(distanceToPatches(model, number, point, tolerance), tolerance);
        }
    }
    ShapeAnalysis_Surface projector(BRep_Tool::Surface(face));
    for (PatchId id = 0; id < model.size(); ++id) {
        for (int k = 0; k < 4 && model.faces[id].source == number; ++k) {
            const Vec2 at(random.between(0.02, 0.98), random.between(0.02, 0.98));
            const Vec3 p = referencePoint(model.patch(id), at);
            const gp_Pnt2d uv = projector.ValueOfUV({p.x, p.y, p.z}, 1e-9);
            gp_Pnt foot;
            gp_Vec du;
            gp_Vec dv;
            surface.D1(uv.X(), uv.Y(), foot, du, dv);
            double away = distance(p, vecOf(foot));
            if (inside.Perform(uv) == TopAbs_OUT) {
                away = infinity;
                for (const BRepAdaptor_Curve& edge : edges) {
                    double t = 0;
                    away =
                        std::min(away, ShapeAnalysis_Curve().Project(edge, {p.x, p.y, p.z}, 1e-9, foot, t));
                }
            }
            CHECK_LE(away, tolerance);
            const Vec3 outward =
                (face.Orientation() == TopAbs_REVERSED ? -1.0 : 1.0) * vecOf((du ^ dv).XYZ());
            CHECK_LE(toDegrees(angleBetween(outward, normal(model.patch(id), at))), 0.5);
        }
    }
}

double checkedVolume(const Model& model) {
    const Survey found = survey(model, Topology(model));
    CHECK(found.closed());
    CHECK(found.folded.empty());
    CHECK(found.flipped.empty());
    double sum = 0;
    for (const std::optional<double>& volume : found.volumes)
        sum += volume.value_or(0);
    return sum;
}

/// The seams that are neither marked as creases nor smooth.
std::size_t kinks(const Model& model) {
    const Topology topology(model);
    const std::vector<SeamReport> seams = survey(model, topology).seams;
    return static_cast<std::size_t>(std::count_if(seams.begin(), seams.end(), [&](const SeamReport& seam) {
        return seam.geometric == Continuity::Position && !isMarkedCrease(model, topology, seam.edge);
    }));
}

} // namespace

TEST_CASE("hard solids open closed and unfolded, within the tolerance in both directions") {
    const Quiet scratch;
    for (const Solid& solid : hardSolids()) {
        INFO(solid.name);
        writeStep(solid.shape, scratch / "a.step");
        const Opened opened = openModel(scratch / "a.step");
        const Model& model = opened.document.model;
        CHECK_MESSAGE(opened.warnings.empty(), (opened.warnings.empty() ? "" : opened.warnings[0]));
        const double tolerance = 1e-4 * surfaceBounds(model).diagonal();
        CHECK_LE(opened.conversionError, tolerance);
        GProp_GProps exact;
        BRepGProp::VolumeProperties(solid.shape, exact, 1e-8);
        CHECK_NEAR(checkedVolume(model), exact.Mass(), tolerance * area(model));
        CHECK_EQ(kinks(model), 0);

        STEPControl_Reader reader;
        reader.ReadFile((scratch / "a.step").c_str());
        reader.TransferRoots();
        std::uint32_t number = 0;
        for (TopExp_Explorer faces(reader.OneShape(), TopAbs_FACE); faces.More(); faces.Next())
            checkBothWays(TopoDS::Face(faces.Current()), model, number++, tolerance);
        CHECK_EQ(faceCount(model), number);

        INFO("as loose faces in IGES");
        writeIges(solid.shape, scratch / "a.igs");
        CHECK_NEAR(checkedVolume(openModel(scratch / "a.igs").document.model), exact.Mass(),
                   tolerance * area(model));
    }
}

TEST_CASE("a box is six patches with twelve creases, in millimetres") {
    const Quiet scratch;
    writeStep(block(3, 4, 5), scratch / "a.step");
    const Opened opened = openModel(scratch / "a.step");
    REQUIRE_EQ(opened.document.model.size(), 6);
    for (const Face& face : opened.document.model.faces)
        CHECK_EQ(face.creases, 15);
    CHECK(opened.document.unit == Unit::Millimetre);
    CHECK_EQ(opened.format, Format::Step);
}

TEST_CASE("our own STEP of patches comes back patch for patch, with names, colours, units and cavities") {
    const Scratch scratch;
    std::vector<Model> models{
        after("add sphere\nscale 0.5\nflip\nadd box\ncolour 336699\nrename Käse").model()};
    for (const ClosedModel& each : closedModels())
        models.push_back(each.model);
    models.push_back(teapot());
    for (const Model& model : models) {
        saveDocument(scratch / "a.step", {model}, Unit::Centimetre, {}, StepFaces::Patches);
        const Model back = openModel(scratch / "a.step").document.model;
        REQUIRE_EQ(back.size(), model.size());
        CHECK_EQ(Topology(back).count(EdgeKind::Seam), Topology(model).count(EdgeKind::Seam));
        for (PatchId id = 0; id < model.size(); ++id) {
            const auto isIt = [&](const Face& face) {
                for (unsigned k = 0; k < 16; ++k) {
                    if (distance(back.points[face.points[k]], 10.0 * model.patch(id)[k]) > 1e-9)
                        return false;
                }
                return face.colour == model.faces[id].colour;
            };
            CHECK(std::any_of(back.faces.begin(), back.faces.end(), isIt));
        }
    }
    saveDocument(scratch / "a.step", {models[0]});
    const Model hollow = openModel(scratch / "a.step").document.model;
    CHECK_NEAR(checkedVolume(hollow), 8 - pi / 6, 1e-4);
    CHECK_EQ(hollow.nameOf(0), "Käse");
}

TEST_CASE("an assembly is placed, with its names and colours, and a free curve becomes a curve") {
    const Quiet scratch;
    const opencascade::handle<TDocStd_Document> document = new TDocStd_Document("BinXCAF");
    const auto shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
    const TDF_Label brick = shapes->AddShape(block(1, 2, 3), false);
    TDataStd_Name::Set(brick, "Brick");
    XCAFDoc_DocumentTool::ColorTool(document->Main())
        ->SetColor(brick, {1, 0, 0, Quantity_TOC_sRGB}, XCAFDoc_ColorGen);
    const TDF_Label wall = shapes->NewShape();
    gp_Trsf place;
    shapes->AddComponent(wall, brick, place);
    place.SetRotation({{0, 0, 0}, {0, 0, 1}}, pi / 2);
    place.SetTranslationPart({10, 0, 0});
    shapes->AddComponent(wall, brick, place);
    shapes->AddShape(BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2({0, 0, 9}, {0, 0, 1}), 2)).Edge(), false);
    shapes->UpdateAssemblies();
    STEPCAFControl_Writer().Perform(document, (scratch / "a.step").c_str());

    const Document opened = openModel(scratch / "a.step").document;
    REQUIRE_EQ(opened.model.size(), 12);
    CHECK_NEAR(surfaceBounds(opened.model).max, Vec3(10, 2, 3), 1e-9);
    CHECK_EQ(opened.model.nameOf(11), "Brick");
    CHECK_EQ(opened.model.faces[11].colour, 0xFF0000);
    REQUIRE_EQ(opened.curves.size(), 1);
    CHECK(opened.curves[0].closed);
    CHECK_NEAR(distance(toSpline(opened.curves[0]).at(0.3), Vec3(0, 0, 9)), 2.0, 1e-3);
}

TEST_CASE("a STEP or IGES file that is cut short or damaged is never read in silence") {
    const Quiet scratch;
    writeStep(block(3, 4, 5), scratch / "a.step");
    writeIges(block(3, 4, 5), scratch / "a.igs");
    for (const char* name : {"a.step", "a.igs"}) {
        const std::string text = contentsOf(scratch / name);
        for (const double share : {0.1, 0.5, 0.97})
            CHECK_ERROR(
                openBytes(text.substr(0, static_cast<std::size_t>(share * static_cast<double>(text.size()))),
                          name),
                "cut short");
    }
    CHECK_ERROR(openBytes("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n", "a.step"),
                "a.step: ");
    const std::string text = contentsOf(scratch / "a.step");
    const Opened opened = openBytes(std::regex_replace(text, std::regex("= PLANE\\("), "= PLAIN(",
                                                       std::regex_constants::format_first_only),
                                    "a.step");
    CHECK_EQ(opened.document.model.size(), 5);
    CHECK_HAS(opened.warnings.back(), "1 face could not be read");
    const std::vector<Face>& faces = opened.document.model.faces;
    CHECK_EQ(std::count_if(faces.begin(), faces.end(), [](const Face& face) { return face.faulty; }), 4);
}

TEST_CASE("sculpting an imported part keeps it closed and smooth, and it saves whole") {
    const Quiet scratch;
    writeStep(keycap(), scratch / "a.step");
    Editor editor = after("open " + scratch / "a.step");
    const Document before = editor.document();
    Random random(5);
    for (int round = 0; round < 8; ++round) {
        const PatchId id = random.below(before.model.size());
        const Vec3 from = position(editor.model().patch(id), Vec2(0.5));
        const Vec3 offset = 0.3 * normal(editor.model().patch(id), Vec2(0.5));
        run(editor, fmt::format("pull {} 0.5 0.5 {}", id, asWords(offset)));
        CHECK_NEAR(position(editor.model().patch(id), Vec2(0.5)), from + offset, 1e-6);
        double stillest = infinity;
        for (std::size_t k = 0; k < before.model.points.size(); ++k)
            stillest = std::min(stillest, distance(editor.model().points[k], before.model.points[k]));
        CHECK_LT(stillest, 0.1);
        CHECK_EQ(kinks(editor.model()), 0);
        CHECK_GT(checkedVolume(editor.model()), 0);
        run(editor, "save " + scratch / "a.loft");
        const Model again = openModel(scratch / "a.loft").document.model;
        CHECK_EQ(kinks(again), 0);
        CHECK_EQ(faceCount(again), faceCount(before.model));
        editor.undo();
    }
    CHECK(editor.document() == before);
}

CORPUS_TEST_CASE("every CAD file of the corpus has its area, bounds and volume, with few patches") {
    const std::filesystem::path folder = corpus();
    std::istringstream table(std::regex_replace(contentsOf(folder / "cad.tsv"), std::regex(","), " "));
    std::vector<double> perFace;
    const Scratch scratch;
    std::string line;
    for (std::getline(table, line); std::getline(table, line);) {
        std::istringstream cells(line);
        std::string file;
        double faces = 0;
        std::string closed;
        double wantedArea = 0;
        std::string volume;
        Box box;
        cells >> file >> faces >> closed >> wantedArea >> volume >> box.min.x >> box.min.y >> box.min.z >>
            box.max.x >> box.max.y >> box.max.z;
        INFO(file);
        const Model model = openModel(folder / file).document.model;
        perFace.push_back(static_cast<double>(model.size()) / faces);
        CHECK_NEAR(area(model) / wantedArea, 1.0, 3e-3);
        CHECK_NEAR(surfaceBounds(model).min, box.min, 1e-3 * box.diagonal());
        CHECK_NEAR(surfaceBounds(model).max, box.max, 1e-3 * box.diagonal());
        if (closed == "yes")
            CHECK(exportMesh(scratch / "a.stl", model, Topology(model), {}).closed);
        if (volume != "-")
            CHECK_NEAR(checkedVolume(model) / std::stod(volume), 1.0, 3e-3);
    }
    std::sort(perFace.begin(), perFace.end());
    CHECK((perFace.empty() || perFace[perFace.size() / 2] <= 25));
}
