#include "app/gl/gpu_session.hpp"
#include "core/build/primitives.hpp"
#include "core/edit/editor.hpp"
#include "core/fit/triangle_mesh.hpp"
#include "core/surface/orientation.hpp"
#include "core/view/display_mesh.hpp"
#include "tests/support/support.hpp"

#include <set>

namespace {

/// Mostly flat or ruled, and run through unevenly: what has most to gain from sliding.
Patch slidingPatch(Random& random) {
    const double height = std::array{0.0, 0.02, 0.5}[random.below(3)];
    const auto shift = [&](double most) { return random.vector(most) * Vec3(1, 1, height); };
    std::array<Vec3, 4> corners{Vec3(0, 0, 0), Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(1, 1, 0)};
    const double skew = random.between(0, 0.6);
    for (Vec3& corner : corners)
        corner += shift(skew);
    if (random.below(6) == 0)
        corners[1] = corners[0];
    const auto places = [&] {
        return std::array{Vec4(0, 0, 1, 1), Vec4(0, 1, 2, 3) / 3.0,
                          Vec4(0, random.between(0, 1), random.between(0, 1), 1),
                          Vec4(0, random.between(0.2, 0.45), random.between(0.55, 0.8), 1)}[random.below(4)];
    };
    const Vec4 us = places();
    const Vec4 vs = places();
    const double bulge = std::array{0.0, 0.0, 0.01, 0.1, 0.3}[random.below(5)];
    const Vec3 scale(1, std::pow(10, -random.between(0, 1.5)), 1);
    Patch patch{};
    for (int k = 0; k < 16; ++k)
        patch[k] = scale * (between(between(corners[0], corners[1], us[k % 4]),
                                    between(corners[2], corners[3], us[k % 4]), vs[k / 4]) +
                            shift(bulge));
    return patch;
}

/// Samples the distance both ways.
double distanceBetween(const Patch& patch, const TriangleMesh& mesh, double enough, Random& random) {
    constexpr int side = 24;
    std::vector<std::pair<Vec3, Vec2>> samples;
    const TriangleTree tree(mesh);
    double worst = 0;
    for (int k = 0; k < (side + 1) * (side + 1); ++k) {
        const Vec2 uv = Vec2(k % (side + 1), k / (side + 1)) / double{side};
        const Vec3 point = samples.emplace_back(referencePoint(patch, uv), uv).first;
        worst = std::max(worst, distance(point, tree.nearest(point, none).point));
    }
    for (int k = 0; k < 150; ++k) {
        const std::array<Vec3, 3> corners =
            mesh.cornersOf(static_cast<std::uint32_t>(random.below(mesh.triangles.size())));
        const Vec3 point = k % 4 == 3 ? (corners[0] + corners[1] + corners[2]) / 3.0
                                      : (corners[k % 4] + corners[(k % 4 + 1) % 3]) / 2.0;
        std::ranges::sort(samples, {},
                          [&](const auto& sample) { return lengthSquared(sample.first - point); });
        double least = infinity;
        for (std::size_t n = 0; n < samples.size() && least > enough; ++n)
            least = std::min(least, distanceToPatch(patch, point, samples[n].second));
        worst = std::max(worst, least);
    }
    return worst;
}

} // namespace

TEST_CASE(
    "with sliding, patch and triangles are still within the allowance of each other, on both back ends") {
    const HeadlessContext context;
    Random random(73);
    const char* asked = std::getenv("LOFTSMAN_SLIDING_ROUNDS");
    double most = 0;
    Vec2 triangles(0);
    for (int round = 0; round < (asked != nullptr ? std::atoi(asked) : 3); ++round) {
        std::vector<Patch> patches(24);
        for (std::size_t k = 0; k < patches.size(); ++k)
            patches[k] = translated(slidingPatch(random), Vec3(0, 0, 0.01 * static_cast<double>(k)));
        const Editor editor({modelOf(patches)});
        GpuSession session(editor.shape(), context.driver);
        const Allowance allowance = Allowance::inUnits(std::pow(10, -random.between(1.5, 3.5)));
        const RateTable& rates = session.patches().rates();
        const auto onGpu = [&] {
            return session.mesh(GpuLevels::within(allowance, editor.shape(), rates, context.driver));
        };
        triangles.x += static_cast<double>(onGpu().triangles.size());
        session.allowSliding(true);
        const DisplayMesh gpu = displayMesh(onGpu(), Vec3(0));
        triangles.y += static_cast<double>(gpu.triangles.size());
        for (const DisplayMesh& mesh :
             {gpu, adaptiveMesh(editor.shape(), rates, allowance, planTiles(editor.shape(), rates, allowance),
                                Vec3(0))}) {
            std::vector<TriangleMesh> each(patches.size(),
                                           {{mesh.positions.begin(), mesh.positions.end()}, {}});
            for (const Triangle& triangle : mesh.triangles)
                each[static_cast<std::size_t>(mesh.places[triangle[0]].z)].triangles.push_back(triangle);
            for (std::size_t id = 0; id < patches.size(); ++id) {
                INFO("round ", round, ", patch ", id);
                const double share =
                    distanceBetween(editor.model().patch(id), each[id], allowance.fixed, random) /
                    allowance.fixed;
                CHECK_LE(share, 1);
                most = std::max(most, share);
            }
        }
    }
    CHECK_GT(most, 0.3);
    CHECK_LT(triangles.y, 0.8 * triangles.x);
}

TEST_CASE("with sliding the GPU leaves no crack, and patches at a branching edge cut it alike") {
    const HeadlessContext context;
    Random random(74);
    for (int round = 0; round < 6; ++round) {
        Model model = scrambled(round % 2 == 0 ? box() : cylinder(), random);
        for (int k = 0; k < 5; ++k)
            model.points[random.below(model.points.size())] += random.vector(0.2);
        const Allowance allowance = Allowance::inUnits(std::pow(10, -random.between(1, 4.5)));
        const auto meshOf = [&](const Editor& editor) {
            GpuSession session(editor.shape(), context.driver);
            session.allowSliding(true);
            return session.mesh(
                GpuLevels::within(allowance, editor.shape(), session.patches().rates(), context.driver));
        };
        Mesh mesh = meshOf(Editor({model}));
        turnOver(mesh, orient(model, Topology(model)).flip);
        CHECK(isClosed(mesh));

        Face fin = model.faces[0];
        for (unsigned k = 4; k < 16; ++k)
            fin.points[k] = model.addPoint(model.points[fin.points[k]] + random.vector(0.5));
        model.faces.push_back(fin);
        mesh = meshOf(Editor({model}));
        const auto verticesOnEdge = [&](std::size_t patch) {
            std::set<std::uint32_t> vertices;
            for (std::size_t k = mesh.firstCorner[patch]; k < mesh.firstCorner[patch + 1]; ++k) {
                if (mesh.corners[k].uv.y == 0)
                    vertices.insert(mesh.corners[k].vertex);
            }
            return vertices;
        };
        CHECK(verticesOnEdge(0) == verticesOnEdge(model.size() - 1));
    }
}

TEST_CASE("a flat face is two triangles however its points are spaced, and a curved border costs few more") {
    Patch doubled{};
    Patch quarterDisc{};
    for (unsigned k = 0; k < 16; ++k) {
        doubled[k] = Vec3(k % 4 / 2 * (1 + k / 8), k / 8, 0);
        const Vec2 rim = std::array{Vec2(1, 0), Vec2(1, 0.55), Vec2(0.55, 1), Vec2(0, 1)}[k % 4];
        const unsigned row = k / 4;
        quarterDisc[k] = Vec3(rim * (0.3 + 0.7 * row / 3.0), 0);
    }
    const auto levelsOf = [](const Patch& patch, bool slides) {
        const Editor editor({modelOf({patch})});
        RateTable rates;
        rates.allowSliding(slides);
        rates.update(editor.shape(), {true, {}});
        const std::array levels =
            tileLevels(editor.shape(), rates, Allowance::inUnits(1e-3), {0, 0, 0, 1}, 1);
        return levels[0] * levels[1];
    };
    CHECK_EQ(levelsOf(doubled, true), 1);
    CHECK_GT(levelsOf(doubled, false), 1000);
    CHECK_LT(levelsOf(quarterDisc, true), 0.5 * levelsOf(quarterDisc, false));
}
