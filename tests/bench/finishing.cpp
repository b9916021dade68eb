// The fillets, chamfers and shells of the corpus, beside Open CASCADE's.
#include "core/base/stopwatch.hpp"
#include "core/commands/commands.hpp"
#include "core/io/open.hpp"
#include "core/surface/patch_list.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/features.hpp"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepOffsetAPI_MakeThickSolid.hxx>
#include <BRepTools.hxx>
#include <OSD.hxx>
#include <STEPControl_Reader.hxx>
#include <Standard_ErrorHandler.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace loftsman {
namespace {

TopTools_ListOfShape pickedIn(const TopoDS_Shape& shape, const FeatureRow& row) {
    TopTools_ListOfShape picked;
    for (const std::string& word : Arguments(row.places).rest()) {
        const Vec3 point = parsePoint(word);
        const TopoDS_Shape vertex = BRepBuilderAPI_MakeVertex({point.x, point.y, point.z});
        std::pair<double, TopoDS_Shape> best(infinity, {});
        for (TopExp_Explorer each(shape, row.isBlend() ? TopAbs_EDGE : TopAbs_FACE); each.More();
             each.Next()) {
            if (const double away = BRepExtrema_DistShapeShape(vertex, each.Current()).Value();
                away < best.first)
                best = {away, each.Current()};
        }
        picked.Append(best.second);
    }
    return picked;
}

TopoDS_Shape finishedByOcct(const TopoDS_Shape& shape, const TopTools_ListOfShape& picked,
                            const FeatureRow& row) {
    const double size = *toNumber(row.size);
    const auto blended = [&](auto maker) {
        for (const TopoDS_Shape& edge : picked)
            maker.Add(size, TopoDS::Edge(edge));
        return maker.Shape();
    };
    if (row.isBlend())
        return row.operation == "fillet" ? blended(BRepFilletAPI_MakeFillet(shape))
                                         : blended(BRepFilletAPI_MakeChamfer(shape));
    BRepOffsetAPI_MakeThickSolid maker;
    maker.MakeThickSolidByJoin(shape, picked, -size, 1e-7, BRepOffset_Skin, false, false,
                               GeomAbs_Intersection);
    return maker.Shape();
}

void finishAndMesh(const TopoDS_Shape& shape, const TopTools_ListOfShape& picked, const FeatureRow& row,
                   double tolerance) {
    OCC_CATCH_SIGNALS
    const BRepMesh_IncrementalMesh mesh(finishedByOcct(shape, picked, row), tolerance, false, 0.5, true);
}

/// The geometric mean of Open CASCADE's time over ours, on the rows that both make.
double meanRatio(const std::filesystem::path& corpus, bool blends) {
    constexpr int runs = 2;
    std::map<std::string, std::pair<Document, TopoDS_Shape>> parts;
    // Open CASCADE crashes on some rows, and this turns that into an exception.
    OSD::SetSignal(false);
    double logs = 0;
    int count = 0;
    for (const FeatureRow& row : featureRows(corpus / "features.tsv")) {
        if (!row.volume || (blends ? !row.isBlend() : row.operation != "shell"))
            continue;
        if (!parts.contains(row.file)) {
            STEPControl_Reader reader;
            reader.ReadFile((corpus / row.file).c_str());
            reader.TransferRoots();
            parts[row.file] = {openModel(corpus / row.file).document, reader.OneShape()};
        }
        Vec2 times(infinity);
        try {
            const TopoDS_Shape shape = BRepBuilderAPI_Copy(parts[row.file].second);
            const TopTools_ListOfShape picked = pickedIn(shape, row);
            for (int run = 0; run < runs; ++run) {
                Editor editor(parts[row.file].first);
                runScript(editor, "version 3\n" + row.selection(), row.name, [](const Reply&) {});
                const Stopwatch ours;
                execute(editor, row.command());
                times.x = std::min(times.x, ours.milliseconds());
                BRepTools::Clean(shape);
                const Stopwatch theirs;
                finishAndMesh(shape, picked, row, relativeConversionTolerance * editor.bounds().diagonal());
                times.y = std::min(times.y, theirs.milliseconds());
            }
        } catch (const Error&) {
            continue;
        } catch (const Standard_Failure&) {
            continue;
        }
        logs += std::log(times.y / times.x);
        ++count;
    }
    fmt::print(stderr, "{} rows of {}: {:.2f}\n", count, blends ? "fillets and chamfers" : "shells",
               std::exp(logs / count));
    return std::exp(logs / count);
}

} // namespace

void addFinishingBenchmarks(Suite& suite) {
    Suite::time("finishing/box", [&] {
        const std::filesystem::path corpus = LOFTSMAN_ROOT "/../shared/corpus";
        if (!suite.figures.contains("finishing/blends") && std::filesystem::exists(corpus / "features.tsv")) {
            suite.figures["finishing/blends"] = meanRatio(corpus, true);
            suite.figures["finishing/shells"] = meanRatio(corpus, false);
        }
        return [] {
            Editor editor;
            runScript(editor, "version 3\nadd box\nfillet 0.2", "box", [](const Reply&) {});
        };
    });
    suite.ratio("Fillets and chamfers: times as fast as Open CASCADE's with their mesh", "finishing/blends",
                {"one"}, "at least 1");
    suite.ratio("Shells: likewise", "finishing/shells", {"one"}, "none");
}

} // namespace loftsman
