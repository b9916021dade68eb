// The teapot to a mesh with closed seams within 0.001, on all threads.
#include "core/base/system.hpp"
#include "core/io/open.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/surface/measure.hpp"
#include "tests/bench/bench.hpp"
#include "tests/bench/occt.hpp"

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>

namespace loftsman {
namespace {

constexpr double tolerance = 1e-3;
constexpr const char* publicModels = LOFTSMAN_ROOT "/../shared/corpus";

void requireTeapotArea(double found) {
    if (!(std::abs(found / area(teapot()) - 1) < 2e-3))
        throw Error(fmt::format("a mesh of the teapot has the area {}", found));
}

/// Runs the program, and gives a number of its report.
double reported(const std::string& arguments, const char* extension, const char* key) {
    const std::string file =
        (std::filesystem::temp_directory_path() / fmt::format("bench-{}{}", processId(), extension)).string();
    const std::string line =
        fmt::format("'{}' {} --json -o '{}' >'{}.json'", LOFTSMAN_PROGRAM, arguments, file, file);
    if (std::system(line.c_str()) != 0)
        throw Error("the program failed: " + line);
    const std::string report = readFile(file + ".json");
    std::filesystem::remove(file);
    std::filesystem::remove(file + ".json");
    return std::stod(report.substr(report.find(':', report.find(key)) + 1));
}

/// The median tessellate_ms of the program, whose threads and memory are cold each time.
double inFreshProcess() {
    std::array<double, 15> times{};
    for (double& time : times)
        time = reported(fmt::format("mesh teapot --tolerance {}", tolerance), ".ply", "tessellate_ms");
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
}

Suite::Work byLoftsman(Suite& suite) {
    const Mesh mesh = meshWithin(teapot(), Topology(teapot()), {tolerance}).mesh;
    double total = 0;
    for (const Triangle& triangle : mesh.triangles) {
        const Triangle v = mesh.vertices(triangle);
        total += length(cross(mesh.positions[v[1]] - mesh.positions[v[0]],
                              mesh.positions[v[2]] - mesh.positions[v[0]])) /
                 2;
    }
    requireTeapotArea(total);
    suite.figures["triangles/loftsman"] = static_cast<double>(mesh.triangles.size());
    suite.figures["mesh/loftsman/fresh"] = inFreshProcess();
    suite.figures["triangles/gpu"] =
        reported(fmt::format("mesh teapot --backend gpu --tolerance {}", tolerance), ".ply", "triangles");
    suite.figures["triangles/render"] =
        reported("render teapot --size 1280x720 --pixel-error 0.5", ".png", "triangles");
    return [model = teapot()] { meshWithin(model, Topology(model), {tolerance}); };
}

/// Counts, and no times. They are geometric means, and the largest ratio.
Suite::Work countOnPublicModels(Suite& suite) {
    const std::array models{
        "newell/teapot",          "newell/teacup", "newell/teaspoon",    "newell/botsch_heart.bez",
        "bez/elephant.bez",       "bez/bunny.bez", "geomview/torus.bez", "step/fusion-trigger.step",
        "step/rhino-keycap.step", "cage/spot.obj"};
    double& mean = suite.figures["public/gpu"] = 1;
    double& worst = suite.figures["public/worst"] = 0;
    double& shown = suite.figures["public/render"] = 1;
    for (const char* name : models) {
        const std::string path = (std::filesystem::path(publicModels) / name).string();
        const std::string line = fmt::format("mesh '{}' --tolerance {}", path,
                                             2e-4 * surfaceBounds(openModel(path).document.model).diagonal());
        const double ratio =
            reported(line + " --backend gpu", ".ply", "triangles") / reported(line, ".ply", "triangles");
        mean *= std::pow(ratio, 1.0 / models.size());
        worst = std::max(worst, ratio);
        shown *=
            std::pow(reported(fmt::format("render '{}'", path), ".png", "triangles"), 1.0 / models.size());
    }
    return [] {};
}

Suite::Work byOcct(Suite& suite) {
    const TopoDS_Shape shape = occtShell(teapot());
    // An angle of half a turn switches its angle test off.
    Suite::Work work = [shape] {
        BRepTools::Clean(shape);
        const BRepMesh_IncrementalMesh mesher(shape, tolerance, false, pi, true);
    };
    work();
    double total = 0;
    double& triangles = suite.figures["triangles/opencascade"] = 0;
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
        TopLoc_Location place;
        const auto mesh = BRep_Tool::Triangulation(TopoDS::Face(faces.Current()), place);
        for (int k = 1; k <= mesh->NbTriangles(); ++k, ++triangles) {
            const auto corner = [&](int which) { return mesh->Node(mesh->Triangle(k).Value(which)); };
            total += gp_Vec(corner(1), corner(2)).CrossMagnitude(gp_Vec(corner(1), corner(3))) / 2;
        }
    }
    requireTeapotArea(total);
    return work;
}

} // namespace

void addMeshBenchmarks(Suite& suite) {
    Suite::time("mesh/loftsman", [&] { return byLoftsman(suite); });
    Suite::time("mesh/opencascade", [&] { return byOcct(suite); });
    suite.ratio("Teapot within 0.001: times as fast as BRepMesh", "mesh/opencascade", {"mesh/loftsman"},
                "at least 40");
    suite.ratio("  the same in a fresh process", "mesh/opencascade", {"mesh/loftsman/fresh"}, "at least 40");
    suite.ratio("  share of its triangles", "triangles/loftsman", {"triangles/opencascade"}, "");
    suite.ratio("  its triangles", "triangles/loftsman", {"one"}, "at most 24,000");
    suite.ratio("  its triangles on the GPU", "triangles/gpu", {"one"}, "at most 100,000");
    suite.ratio("Triangles of the teapot at 1280 x 720, within half a pixel", "triangles/render", {"one"},
                "at most 45,000");
    if (!std::filesystem::exists(std::filesystem::path(publicModels)))
        return;
    Suite::time("mesh/public", [&] { return countOnPublicModels(suite); });
    suite.ratio("Ten public models: the shaders' triangles against the CPU's", "public/gpu", {"one"},
                "at most 3");
    suite.ratio("  the worst of them", "public/worst", {"one"}, "at most 6");
    suite.ratio("  their triangles on screen", "public/render", {"one"}, "at most 25,000");
}

} // namespace loftsman
