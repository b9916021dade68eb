// From a STEP or IGES file to its first mesh, within 1e-4 of the diagonal, on all threads.
#include "core/base/stopwatch.hpp"
#include "core/base/system.hpp"
#include "core/io/open.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/surface/measure.hpp"
#include "tests/bench/bench.hpp"

#include <BRepMesh_IncrementalMesh.hxx>
#include <IGESControl_Reader.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>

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
void readAndMesh(const fs::path& file, double within) {
    Reader reader;
    reader.ReadFile(file.c_str());
    if (reader.TransferRoots() == 0)
        throw Error("Open CASCADE reads nothing from " + file.string());
    const BRepMesh_IncrementalMesh mesher(reader.OneShape(), within, false, pi, true);
}

double bestOfThree(const Suite::Work& work) {
    double best = infinity;
    for (int k = 0; k < 3; ++k) {
        const Stopwatch watch;
        work();
        best = std::min(best, watch.milliseconds());
    }
    return best;
}

void compareOnFiles(Suite& suite) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    const std::vector<fs::path> files = cadFiles();
    Vec2 sums(0);
    Vec2 logs(0);
    for (const fs::path& file : files) {
        const Opened opened = openModel(file);
        const double within = 1e-4 * surfaceBounds(opened.document.model).diagonal();
        const double ours = bestOfThree([&] {
            const Model model = openModel(file).document.model;
            meshWithin(model, Topology(model), {within});
        });
        const double theirs = bestOfThree([&] {
            (opened.format == Format::Step ? readAndMesh<STEPControl_Reader>
                                           : readAndMesh<IGESControl_Reader>)(file, within);
        });
        fmt::print("{:44}{:9.0f} ms, Open CASCADE {:6.0f} ms\n", file.filename().string(), ours, theirs);
        sums += Vec2(ours, theirs);
        logs += Vec2(std::log(ours), std::log(theirs)) / static_cast<double>(files.size());
    }
    suite.figures["cad/loftsman/sum"] = sums.x;
    suite.figures["cad/opencascade/sum"] = sums.y;
    suite.figures["cad/loftsman/mean"] = std::exp(logs.x);
    suite.figures["cad/opencascade/mean"] = std::exp(logs.y);
}

} // namespace

void addCadBenchmarks(Suite& suite) {
    Suite::time("cad/keycap", [&] {
        if (!suite.figures.contains("cad/loftsman/sum"))
            compareOnFiles(suite);
        return [] { openModel(LOFTSMAN_ROOT "/tests/cad/keycap.step"); };
    });
    suite.ratio("CAD files to a mesh: time against Open CASCADE, all files together", "cad/loftsman/sum",
                {"cad/opencascade/sum"}, "at most 1.5");
    suite.ratio("  the geometric mean of the files", "cad/loftsman/mean", {"cad/opencascade/mean"},
                "at most 1.5");
}

} // namespace loftsman
