#include "core/base/parallel.hpp"
#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/surface/orientation.hpp"
#include "tests/support/support.hpp"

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

TEST_CASE("the teapot within 0.001 takes at most 63,000 triangles, and is not closed") {
    const BoundedMesh made = checkedMesh(teapot(), 1e-3);
    CHECK_LE(made.mesh.triangles.size(), 63'000);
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
