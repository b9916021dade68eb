#include "core/base/parallel.hpp"
#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "core/mesh/assemble.hpp"
#include "core/mesh/lattice.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/mesh/patch_mesher.hpp"
#include "core/mesh/triangle_bound.hpp"
#include "core/surface/orientation.hpp"
#include "tests/support/script.hpp"

#include <map>

namespace {

BoundedMesh checkedMesh(const Model& model, double tolerance) {
    INFO("tolerance ", tolerance);
    BoundedMesh made = meshWithin(model, Topology(model), {tolerance});
    CHECK_LE(made.errorBound, tolerance);
    CHECK_LE(sampledError(model, made.mesh, 4000 / model.size() + 100), made.errorBound);
    return made;
}

} // namespace

TEST_CASE("closed models give closed, outward meshes whatever their numbering, scale and place") {
    Random random(5);
    for (const ClosedModel& each : closedModels()) {
        for (const double scale : {1e-4, 1.0, 1e4}) {
            for (const double away : {0.0, 1e6}) {
                INFO(std::string(each.name), " at scale ", scale, ", ", away, " sizes away");
                const Model model = scrambled(each.model, random, scale, scale * away * random.vector());
                const Topology topology(model);
                for (Mesh mesh : {meshAtLevel(model, topology, 1), meshAtLevel(model, topology, 7),
                                  meshWithin(model, topology, {scale}).mesh,
                                  meshWithin(model, topology, {3e-3 * scale}).mesh}) {
                    turnOver(mesh, orient(model, topology).flip);
                    const MeshFacts facts = factsOf(mesh);
                    CHECK(facts.manifold);
                    CHECK(isClosed(mesh));
                    CHECK_EQ(facts.euler, each.euler);
                    CHECK_GT(facts.smallestArea, 1e-7 * scale * scale);
                    CHECK_NEAR(facts.volume / std::pow(scale, 3) / each.volume, 1.0,
                               mesh.triangles.size() > 1500 ? 0.02 : 0.3);
                }
            }
        }
    }
}

TEST_CASE("neighbours of very different density are stitched") {
    Random random(6);
    for (int round = 0; round < 20; ++round) {
        Model model = scrambled(box(), random);
        for (int k = 0; k < 4; ++k)
            model.points[random.below(model.points.size())] += random.vector(0.5);
        Mesh mesh = checkedMesh(model, 3e-3).mesh;
        turnOver(mesh, orient(model, Topology(model)).flip);
        CHECK(factsOf(mesh).manifold);
        CHECK_EQ(factsOf(mesh).euler, 2);
    }
}

TEST_CASE("a crease keeps a normal for each side, on one vertex") {
    const Mesh mesh = meshAtLevel(box(), Topology(box()), 3);
    CHECK_EQ(mesh.positions.size(), 4 * 4 * 4 - 2 * 2 * 2);
    for (const Corner& corner : mesh.corners) {
        CHECK_NEAR(largestMagnitude(corner.normal), 1.0, 1e-6);
        CHECK_NEAR(dot(Vec3(corner.normal), mesh.positions[corner.vertex]), 1.0, 1e-6);
    }
}

TEST_CASE("the tolerance is a bound from 1e-1 to 1e-5") {
    Random random(7);
    Patch thin = random.patch(0.2);
    for (Vec3& point : thin)
        point *= Vec3(1, 0.01, 0.3);
    for (const double tolerance : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5}) {
        for (const Patch& patch :
             {graphOf([](double x, double y) { return x * y; }), thin, transposed(thin), random.patch(0.15)})
            checkedMesh(modelOf({patch}), tolerance);
    }
}

TEST_CASE("the tolerance is a bound on rough and folded random patches") {
    Random random(8);
    for (int round = 0; round < 60; ++round) {
        INFO("round ", round);
        checkedMesh(modelOf({random.patch(round % 2 == 0 ? 0.3 : 1.5)}),
                    std::pow(10, -random.between(0.5, 2.7)));
    }
}

TEST_CASE("the teapot within 0.001 takes at most 24,000 triangles, and is not closed") {
    const BoundedMesh made = checkedMesh(teapot(), 1e-3);
    CHECK_LE(made.mesh.triangles.size(), 24'000);
    CHECK_FALSE(isClosed(made.mesh));
}

TEST_CASE("the bound at a level holds, and is within a factor of 3 of the truth") {
    for (const int level : {1, 3, 16}) {
        const Mesh mesh = meshAtLevel(teapot(), Topology(teapot()), level);
        const double error = sampledError(teapot(), mesh, 600);
        CHECK_LE(error, errorBoundAtLevel(teapot(), level));
        CHECK_LE(error, errorBound(teapot(), mesh));
        if (level > 1)
            CHECK_LE(errorBoundAtLevel(teapot(), level), 3 * error);
    }
}

TEST_CASE("an angle tolerance limits the turn of the normal along every edge") {
    const Mesh mesh = meshWithin(torus(), Topology(torus()), {0.5, 6}).mesh;
    double most = 0;
    for (const Triangle& t : mesh.triangles) {
        for (unsigned k = 0; k < 3; ++k)
            most =
                std::max(most, angleBetween(mesh.corners[t[k]].normal, mesh.corners[t[(k + 1) % 3]].normal));
    }
    CHECK_LE(toDegrees(most), 6.0001);
    CHECK_GT(toDegrees(most), 4);
}

TEST_CASE("the mesh does not depend on the number of threads") {
    std::array<Mesh, 2> meshes;
    for (int k = 0; k < 2; ++k)
        withThreads(k + 1, [&] { meshes[k] = meshWithin(teapot(), Topology(teapot()), {2e-3}).mesh; });
    CHECK(meshes[0].positions == meshes[1].positions);
    CHECK(meshes[0].triangles == meshes[1].triangles);
}

TEST_CASE("a request that is too large or makes no sense is refused with the reason") {
    const Model model = teapot();
    const Topology topology(model);
    CHECK_ERROR(meshWithin(model, topology, {1e-9}), "the limit is 50000000");
    CHECK_ERROR(meshAtLevel(model, topology, 1000), "about 64000000 triangles");
    CHECK_ERROR(meshWithin(model, topology, {0}), "above 0");
    CHECK_ERROR(meshWithin(model, topology, {1e-20}), "finer than coordinates");
}

TEST_CASE("the bound of a triangle holds for any triangle, also a long one across a sliding surface") {
    Random random(9);
    int proved = 0;
    for (int round = 0; round < 1500; ++round) {
        Patch patch = random.patch(random.between(0.02, 0.2));
        for (Vec3& point : patch)
            point.z *= round % 2 == 0 ? 0.02 : 1;
        std::array<Vec2, 3> uv{};
        const Vec2 middle(random.between(0.3, 0.7), random.between(0.3, 0.7));
        const Vec2 size(std::pow(10, -random.between(0.55, 2)), 0.29);
        for (Vec2& p : uv)
            p = Vec2f(middle + size * Vec2(random.vector()));
        if (cross(Vec3(uv[1] - uv[0], 0), Vec3(uv[2] - uv[0], 0)).z < 0)
            std::swap(uv[0], uv[1]);
        Mesh mesh{{}, {}, {{0, 1, 2}}, {0, 1}, {0, 3}};
        for (std::uint32_t k = 0; k < 3; ++k) {
            mesh.positions.push_back(position(patch, uv[k]));
            mesh.corners.push_back({k, {}, uv[k]});
        }
        std::array<double, 1> bound{};
        const double wanted = std::pow(10, -random.between(1.5, 4));
        TriangleBounder(patch).bound(uv, mesh.positions, mesh.triangles, wanted, bound);
        if (bound[0] > wanted)
            continue;
        ++proved;
        CHECK_LE(sampledError(modelOf({patch}), mesh, 1), bound[0]);
    }
    CHECK_GT(proved, 300);
}

TEST_CASE("the closed form for a lattice's triangle agrees with sampling, in bowls and saddles") {
    Random random(7);
    for (int trial = 0; trial < 200; ++trial) {
        const Metric b{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)};
        double most = 0;
        for (int i = 0; i <= 60; ++i) {
            for (int j = 0; i + j <= 60; ++j) {
                const double s = i / 60.0;
                const double t = j / 60.0;
                most = std::max(most, 4 * std::abs(s * b.squared({1, 0}) + t * b.squared({0.5, 1}) -
                                                   b.squared({s + t / 2, t})));
            }
        }
        CHECK_NEAR(deepestIn(b), most, 2e-3);
    }
}

TEST_CASE("flat and ruled patches get no inner vertices, and a sphere nearly the fewest triangles") {
    // A chord of 2√(2rε) is within ε, and each chord gives a triangle to a cap and two to the wall.
    const double chords = 2 * pi / (2 * std::sqrt(2 * 1e-4));
    for (const char* script : {"add cylinder", "circle Ring 0,0 1\nextrude Ring 0.3 0 1 --cap"})
        CHECK_LE(checkedMesh(after(script).model(), 1e-4).mesh.triangles.size(), 1.15 * 4 * chords);
    CHECK_EQ(checkedMesh(box(), 1e-6).mesh.triangles.size(), 12);
    // An equilateral triangle that is ε deep has the area 3√3 rε / 2.
    CHECK_LE(checkedMesh(after("add sphere").model(), 3e-4).mesh.triangles.size(),
             1.5 * 4 * pi / (1.5 * std::sqrt(3.0) * 3e-4));
}

TEST_CASE("cut, capped and thin solids give closed meshes that face outward, at any tolerance") {
    for (const char* script :
         {"add box\nadd cylinder --radius 0.6 --height 5\nrotate x 20\ndifference box cylinder",
          "add sphere\nadd cone --at 0.5,0.2,0.4\nunion sphere cone",
          "text Word \"Bag\" 1\nextrude Word 0 0 0.2 --cap", "add torus\nslice torus x 0.8 --cap",
          "add cage box\ncage-select face 1\ncage-extrude 1"}) {
        Editor editor = after(script);
        for (const double tolerance : {1.0, 3e-2, 2e-3}) {
            INFO(std::string(script));
            Mesh mesh = checkedMesh(editor.model(), tolerance).mesh;
            turnOver(mesh, editor.inward());
            CHECK(factsOf(mesh).manifold);
            CHECK(isClosed(mesh));
            CHECK_GT(factsOf(mesh).smallestArea, 0);
            CHECK_GT(factsOf(mesh).volume, 0);
        }
    }
}

TEST_CASE("after an edit only the patches around it are meshed again, as they would be afresh") {
    Model model = after("add torus\nselect all\nsubdivide").model();
    const Topology topology(model);
    PatchMesher mesher(model, topology, {2e-3});
    mesher.meshAll();
    Random random(10);
    for (int round = 0; round < 10; ++round) {
        const PointId point = model.faces[random.below(model.size())].points[random.below(16)];
        model.points[point] += random.vector(0.03);
        const std::vector<PatchId> moved = topology.patchesAt(std::span(&point, 1));
        const std::vector<PatchId> made = mesher.remesh(moved);
        CHECK(std::ranges::includes(made, moved));
        CHECK_LE(made.size(), 12);
        const Mesh mesh = assemble(model, topology, mesher.meshes());
        CHECK(isClosed(mesh));
        CHECK(mesh.positions == meshWithin(model, topology, {2e-3}).mesh.positions);
        // Each patch's own copy of a point on a seam has the same bits.
        bool same = true;
        for (std::size_t id = 0; id < model.size(); ++id) {
            for (std::size_t k = 0; k < mesher.meshes()[id].points.size(); ++k)
                same = same && mesher.meshes()[id].points[k].position ==
                                   mesh.positions[mesh.corners[mesh.firstCorner[id] + k].vertex];
        }
        CHECK(same);
    }
}
