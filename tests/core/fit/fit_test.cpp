#include "core/base/parallel.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/document/meshes.hpp"
#include "core/fit/fit.hpp"
#include "core/fit/mending.hpp"
#include "core/io/open.hpp"
#include "tests/support/finishing.hpp"
#include "tests/support/scans.hpp"

#include <fstream>

namespace {

Editor withMesh(const TriangleMesh& mesh) {
    return Editor(openBytes(binaryStlOf(mesh), "scan.stl").document);
}

std::ptrdiff_t eulerOfCage(const Editor& editor) {
    const HalfEdges& mesh = editor.cageSurface(0).mesh();
    return std::ptrdiff_t{mesh.vertexCount()} - mesh.edgeCount() + mesh.faceCount();
}

double regularShare(const Editor& editor) {
    const HalfEdges& mesh = editor.cageSurface(0).mesh();
    double regular = 0;
    for (std::uint32_t v = 0; v < mesh.vertexCount(); ++v) {
        int edges = 0;
        mesh.forEdgesAt(v, [&](std::uint32_t, std::uint32_t) { ++edges; });
        regular += edges == (mesh.twin[mesh.leaving[v]] == none ? 3 : 4) ? 1 : 0;
    }
    return regular / mesh.vertexCount();
}

/// At other places than those that the fit has looked at.
double farthestSample(const Model& model, const std::function<double(const Vec3&)>& distanceOf) {
    double most = 0;
    for (PatchId id = 0; id < model.size(); ++id) {
        for (const Vec2& uv : {Vec2(0.25, 0.3), Vec2(0.8, 0.7)})
            most = std::max(most, distanceOf(referencePoint(model.patch(id), uv)));
    }
    return most;
}

} // namespace

TEST_CASE("a noisy ring comes back within the tolerance of the true torus, and with its normals") {
    Random random(30);
    TriangleMesh mesh = ringMesh(160);
    for (Vec3& point : mesh.points)
        point += random.vector(0.003);
    Editor editor = withMesh(mesh);
    const std::string said = run(editor, "fit scan --tolerance 0.012");
    CHECK_MESSAGE(said.find("warning") == std::string::npos, said);
    const auto fromCore = [](const Vec3& p) { return p - normalize(Vec3(p.x, p.y, 0)); };
    CHECK(farthestSample(editor.model(), [&](const Vec3& p) { return std::abs(length(fromCore(p)) - 0.4); }) <
          0.012);
    double tilt = 0;
    for (PatchId id = 0; id < editor.model().size(); ++id) {
        const Patch patch = editor.model().patch(id);
        tilt =
            std::max(tilt, angleBetween(areaVector(patch, Vec2(0.5)), fromCore(position(patch, Vec2(0.5)))));
    }
    CHECK(toDegrees(tilt) < 5);
    CHECK_NEAR(volumeIn(checkSound(editor)) / (2 * pi * pi * 0.16), 1.0, 0.02);
    CHECK(leastContinuity(editor) >= Continuity::Tangent);
    CHECK_EQ(eulerOfCage(editor), 0);
    CHECK(regularShare(editor) >= 0.75);
    CHECK(editor.document().meshes[0].hidden);
    run(editor, "undo");
    CHECK(editor.model().faces.empty());
    CHECK(!editor.document().meshes[0].hidden);
}

TEST_CASE("the sharp edges of a mesh become creases, and concave corners do not fold") {
    const Scratch scratch;
    Editor editor = withFaces(fmt::format(
        "add box --size 4 3 2\nadd box --size 2 2 2 --at 2 1.5 1\ndifference 0 6\nexport {0}\nopen {0}",
        scratch / "notch.stl"));
    run(editor, "fit --tolerance 0.03");
    CHECK_NEAR(volumeIn(checkSound(editor)), 23.0, 0.02);
    CHECK_NEAR(worstAngle(editor), 90.0, 3.0);
    CHECK_EQ(eulerOfCage(editor), 2);
    run(editor, "undo\nfit 0 --tolerance 0.1 --angle 120");
    CHECK(editor.document().cages[0].creases.empty());
    CHECK(leastContinuity(editor) >= Continuity::Tangent);
}

TEST_CASE("borders stay borders, unless their holes are to be closed") {
    TriangleMesh mesh = ringMesh(64);
    std::erase_if(mesh.triangles,
                  [&](const Triple& t) { return distance(mesh.points[t[0]], Vec3(1.4, 0, 0)) < 0.2; });
    Editor editor = withMesh(mesh);
    run(editor, "fit --tolerance 0.03");
    CHECK(!surveyOf(editor).closed());
    CHECK_EQ(eulerOfCage(editor), -1);
    run(editor, "undo\nfit --tolerance 0.03 --close 0.1");
    CHECK_EQ(eulerOfCage(editor), -1);
    CHECK_HAS(run(editor, "undo\nfit --tolerance 0.03 --close 1"), "closed 1 hole");
    checkSound(editor);
}

TEST_CASE("an untidy scan is mended, and the note says how") {
    const TriangleMesh clean = ringMesh(48);
    for (unsigned seed = 0; seed < 40; ++seed) {
        CAPTURE(seed);
        Random random(seed);
        TriangleMesh mesh = clean;
        for (std::uint32_t k = 0; k < 5; ++k) {
            const auto any = [&] { return 400 * k + random.below(100); };
            Triple copy = clean.triangles[any()];
            std::swap(copy[0], copy[k % 2]);
            mesh.triangles.insert(mesh.triangles.end(), {copy, {copy[0], copy[1], copy[1]}});
            std::ranges::reverse(mesh.triangles[any() + 100]);
            const Triple base = clean.triangles[any() + 250];
            mesh.triangles.push_back({base[0], base[1], static_cast<std::uint32_t>(mesh.points.size())});
            mesh.points.insert(mesh.points.end(), {1.05 * mesh.points[base[0]], random.vector()});
        }
        mesh = mesh + blockMesh({0, 0, 1}, {0.01, 0.01, 1.01});
        const std::vector<std::string> said = mendMesh(mesh, 0.05, 0);
        CHECK(said == std::vector<std::string>{"left out 10 triangles repeated or without area",
                                               "left out 5 triangles that stood on an edge of two others",
                                               "turned 5 triangles over", "left out 1 stray piece"});
        CHECK_EQ(mesh.triangles.size(), clean.triangles.size());
        CHECK_NEAR(mesh.volume(), clean.volume(), 1e-12);
    }
}

TEST_CASE("solids that touch at a point, an edge or a face are closed when they are mended") {
    for (const Vec3& shift : {Vec3(1, 1, 1), Vec3(1, 1, 0), Vec3(1, 0, 0)}) {
        TriangleMesh mesh = blockMesh(Vec3(0), Vec3(1)) + blockMesh(shift, shift + 1.0);
        CHECK(!mendMesh(mesh, 0.01, 0).empty());
        CHECK_EQ(std::ranges::count(twinsOf(mesh), none), 0);
        CHECK_NEAR(mesh.volume(), 2.0, 1e-12);
    }
}

TEST_CASE(
    "a fit is the same on any number of threads, can be cancelled, and says how near too few faces come") {
    const TriangleMesh mesh = ringMesh(48, 0.3);
    std::array<Fitted, 2> fits;
    for (const int threads : {1, 2})
        withThreads(threads, [&] { fits.at(threads - 1) = fitCage(mesh, {.tolerance = 0.02}); });
    CHECK(fits[0].cage == fits[1].cage);
    Progress progress;
    progress.cancelled = true;
    CHECK_THROWS_AS(fitCage(mesh, {}, Stage(progress)), Cancelled);
    Editor editor = withMesh(mesh);
    CHECK_HAS(run(editor, "fit --tolerance 0.002 --faces 100"),
              "warning: with at most 100 faces the fit of scan misses the tolerance of 0.002: it is ");
    CHECK(editor.document().cages[0].faces.size() <= 100);
    CHECK_ERROR(run(editor, "fit bunny"), "there is no mesh named 'bunny'");
    CHECK_ERROR(after("add box\nfit box"), "the document has no mesh");
}

TEST_CASE("a mesh is moved, measured, copied, sectioned and saved, and cages stick to it") {
    const Scratch scratch;
    Editor editor = withMesh(blockMesh(Vec3(-1), Vec3(1)));
    const Document opened = editor.document();
    const std::string said = run(editor, "select mesh scan\nscale 2\nrotate z 90\nmove 1 0 0\nmeasure");
    CHECK_HAS(said, "1 closed mesh of 12 triangles");
    CHECK_HAS(said, "64");
    CHECK(editor.document().meshes[0].triangles == opened.meshes[0].triangles);
    CHECK_NEAR(meshAlong(editor.document().meshes, {{9, 0.1, 0.2}, {-1, 0, 0}}).value().point,
               Vec3(3, 0.1, 0.2), 1e-12);
    double around = 0;
    for (const auto& [from, to] : sectionOfMesh(editor.document().meshes[0], 0, 2.5))
        around += distance(from, to);
    CHECK_NEAR(around, 16.0, 1e-12);
    run(editor,
        "duplicate\ncolour ff8800\nduplicate\nscale -1 1 0.5\nrename flat\nhide\nsave " + scratch / "a.loft");
    const std::vector<ReferenceMesh> read = openModel(scratch / "a.loft").document.meshes;
    REQUIRE_EQ(read.size(), 3);
    CHECK(read[0].triangles == read[1].triangles);
    for (std::size_t k = 0; k < 3; ++k) {
        ReferenceMesh own = editor.document().meshes[k];
        CHECK(own.triangles->mesh == read[k].triangles->mesh);
        own.triangles = read[k].triangles;
        CHECK(own == read[k]);
    }
    CHECK_NEAR(trianglesOf(read[2]).volume(), 32.0, 1e-12);
    CHECK_ERROR(run(editor, "select mesh 0\nscale 0"), "flat");
    run(editor, "add cage box\nstick on\ncage-select vertex 0\nmove 0 0 0.1");
    const auto offMesh = [&](const Vec3& p) { return std::abs(largestMagnitude(p - Vec3(1, 0, 0)) - 2); };
    CHECK(offMesh(editor.document().cages[0].vertices[0]) < 1e-12);
    run(editor, "cage-select face 0\ncage-extrude 0.2");
    for (const Vec3& vertex : std::span(editor.document().cages[0].vertices).subspan(8))
        CHECK(offMesh(vertex) < 1e-12);
    while (editor.done() > 0)
        editor.undo();
    CHECK(editor.document() == opened);
}

CORPUS_TEST_CASE("every public mesh is fitted within its tolerance and its faces") {
    std::ifstream table(corpus() / "mesh.tsv");
    std::string file, triangles, closed, euler, tolerance, faces;
    int rows = 0;
    for (std::getline(table, file); table >> file >> triangles >> closed >> euler >> tolerance >> faces;
         ++rows) {
        CAPTURE(file);
        Editor editor = after("open " + (corpus() / file).string() + " --as mesh");
        const std::vector<ReferenceMesh> meshes = editor.document().meshes;
        CHECK_EQ(meshes[0].triangles->mesh.triangles.size(), std::stoul(triangles));
        const std::string said =
            run(editor, fmt::format("fit 0 --tolerance {} --faces {}", tolerance, faces));
        CHECK_MESSAGE(
            (said.find("warning") == std::string::npos || said.find("as the mesh does") != std::string::npos),
            said);
        CHECK(editor.document().cages[0].faces.size() <= std::stoul(faces));
        CHECK(farthestSample(editor.model(), [&](const Vec3& p) {
                  return nearestOnMeshes(meshes, p).distance;
              }) <= std::stod(tolerance));
        CHECK(regularShare(editor) >= 0.75);
        const Survey found = closed == "yes" ? checkSound(editor) : surveyOf(editor);
        CHECK(found.folded.empty());
        if (closed == "yes")
            CHECK_EQ(eulerOfCage(editor), std::stoi(euler));
    }
    CHECK(rows >= 6);
}
