#include "app/gl/comparison.hpp"
#include "core/build/primitives.hpp"
#include "core/commands/commands.hpp"
#include "core/edit/editor.hpp"
#include "core/io/open.hpp"
#include "core/surface/orientation.hpp"
#include "core/view/display_mesh.hpp"
#include "tests/support/support.hpp"

namespace {

void checkAgrees(const Model& model, int level, const Driver& driver) {
    INFO(model.size(), " patches at level ", level);
    const Editor editor({model});
    GpuSession session(editor.shape(), driver);
    const GpuReport report = measureGpu(session, GpuLevels::fixed(level, level, Spacing::Equal));
    CHECK_EQ(report.triangles, 2 * model.size() * level * level);
    CHECK_LE(report.discrepancy.position, 1e-6 * editor.bounds().diagonal());
    CHECK_LE(report.discrepancy.normalDegrees, 0.05);
}

/// How many pixels a visible triangle is from the surface points of the same (u, v).
double pixelError(const Patch& patch, const Projection& view, const std::array<Vec3, 3>& points,
                  const std::array<Vec2, 3>& uv) {
    double worst = 0;
    for (const Vec3 w : {Vec3(0.5, 0.5, 0), Vec3(0.5, 0, 0.5), Vec3(0, 0.5, 0.5), Vec3(1.0 / 3)}) {
        const Vec3 flat = w.x * points[0] + w.y * points[1] + w.z * points[2];
        if (view.outside(flat) == 0)
            worst = std::max(worst, distance(view.toPixel(flat),
                                             view.toPixel(referencePoint(patch, w.x * uv[0] + w.y * uv[1] +
                                                                                    w.z * uv[2]))));
    }
    return worst;
}

} // namespace

TEST_CASE("the GPU agrees with the plain formula at levels 1, 7 and 64, and on 800 patches") {
    const HeadlessContext context;
    for (const int level : {1, 7, 64})
        checkAgrees(teapot(), level, context.driver);
    Model many;
    Random random(70);
    for (int k = 0; k < 25; ++k)
        append(many, scrambled(teapot(), random, 1, Vec3(1e4) + random.vector(40)));
    for (const int level : {1, 7})
        checkAgrees(many, level, context.driver);
}

CORPUS_TEST_CASE("so it does on the teacup and the teaspoon") {
    const HeadlessContext context;
    for (const char* name : {"newell/teacup", "newell/teaspoon"}) {
        for (const int level : {1, 7, 64})
            checkAgrees(openModel(corpus() / name).document.model, level, context.driver);
    }
}

TEST_CASE("where a tangent cancels to nothing, the shader's normal is still the surface's") {
    const HeadlessContext context;
    checkAgrees(stalledPlanes(), 8, context.driver);
}

TEST_CASE("the comparison notices a wrong shader") {
    const HeadlessContext context;
    const Editor editor({teapot()});
    const auto reportWith = [&](const std::string& right, const std::string& wrong) {
        ShaderSources sources = builtInShaders();
        std::string& basis = sources.at("basis.glsl");
        basis.replace(basis.find(right), right.size(), wrong);
        GpuSession session(editor.shape(), context.driver, sources);
        return measureGpu(session, GpuLevels::fixed(7, 7, Spacing::Equal)).discrepancy;
    };
    CHECK_GT(reportWith("(3.0 * (s * s))", "(3.0001 * (s * s))").position, 1e-6 * editor.bounds().diagonal());
    CHECK_GT(reportWith("s - 2.0 * t", "s - 2.01 * t").normalDegrees, 0.05);
}

TEST_CASE("both sides of every seam have the same bits, in every spacing, with tiles and without") {
    const HeadlessContext context;
    Random random(71);
    for (const ClosedModel& each : closedModels()) {
        for (const double scale : {1e-4, 1.0, 1e4}) {
            Model model = scrambled(each.model, random, scale, 1e3 * scale * random.vector());
            for (Vec3& point : model.points)
                point += random.vector(0.01 * scale);
            const Editor editor({model});
            GpuSession session(editor.shape(), context.driver);
            Camera camera;
            camera.frame(editor.bounds(), 1);
            Allowance allowance = Allowance::inPixels(2, Projection(camera, {400, 400}, editor.bounds()));
            const GpuLevels adaptive =
                GpuLevels::within(allowance, editor.shape(), session.patches().rates(), context.driver);
            GpuLevels tiled = adaptive;
            tiled.plan.tiles = 2;
            for (PatchId id = 0; id < model.size(); ++id)
                tiled.plan.blocks.push_back({id, 0, 0, 2});
            for (const Spacing spacing : {Spacing::Equal, Spacing::FractionalOdd, Spacing::FractionalEven}) {
                for (GpuLevels levels : {GpuLevels::fixed(3, 6.4, spacing), adaptive, tiled}) {
                    if (levels.spacing != spacing)
                        continue;
                    INFO(std::string(each.name), " at scale ", scale, ", spacing ", static_cast<int>(spacing),
                         ", tiles ", levels.plan.tiles, ", level ", levels.uniform.x);
                    Mesh mesh = session.mesh(levels);
                    turnOver(mesh, orient(model, editor.topology()).flip);
                    const MeshFacts facts = factsOf(mesh);
                    CHECK(facts.manifold);
                    CHECK_EQ(facts.euler, each.euler);
                    CHECK_NEAR(facts.volume / std::pow(scale, 3) / each.volume, 1.0, 0.1);
                }
            }
        }
    }
}

TEST_CASE("inner and outer levels are set apart, and spacing rounds them as OpenGL says") {
    const HeadlessContext context;
    const Editor editor({sheet(1, 1)});
    GpuSession session(editor.shape(), context.driver);
    const auto vertices = [&](Spacing spacing) {
        return session.mesh(GpuLevels::fixed(3.5, 8.2, spacing)).positions.size();
    };
    CHECK_EQ(vertices(Spacing::Equal), 3 * 3 + 4 * 9);
    CHECK_EQ(vertices(Spacing::FractionalOdd), 4 * 4 + 4 * 9);
    CHECK_EQ(vertices(Spacing::FractionalEven), 3 * 3 + 4 * 10);
}

TEST_CASE("where all levels are equal, the driver makes a plain grid") {
    const HeadlessContext context;
    const Editor editor({sheet(1, 1)});
    GpuSession session(editor.shape(), context.driver);
    for (int level = 1; level <= 64; ++level) {
        const Mesh mesh = session.mesh(GpuLevels::fixed(level, level, Spacing::Equal));
        double widest = 0;
        for (const Triangle& t : mesh.triangles) {
            for (unsigned k = 0; k < 3; ++k)
                widest = std::max(widest, largestMagnitude(Vec3(
                                              mesh.corners[t[k]].uv - mesh.corners[t[(k + 1) % 3]].uv, 0)));
        }
        CHECK_EQ(std::round(widest * level), 1);
    }
}

TEST_CASE(
    "between sides of any levels, both back ends stay within the allowance, and the GPU leaves no crack") {
    const HeadlessContext context;
    Random random(72);
    for (int round = 0; round < 12; ++round) {
        Model model = scrambled(round % 2 == 0 ? box() : torus(), random);
        for (int k = 0; k < 5; ++k)
            model.points[random.below(model.points.size())] += random.vector(0.4);
        const Editor editor({model});
        GpuSession session(editor.shape(), context.driver);
        const Allowance allowance = Allowance::inUnits(std::pow(10, -random.between(0.7, 2.7)));
        const RateTable& rates = session.patches().rates();
        double worst = 0;
        const auto measure = [&](std::size_t id, const std::array<Vec3, 3>& p,
                                 const std::array<Vec2, 3>& uv) {
            for (const Vec3 w : {Vec3(0.5, 0.5, 0), Vec3(0.5, 0, 0.5), Vec3(0, 0.5, 0.5), Vec3(1.0 / 3)})
                worst = std::max(worst, distance(w.x * p[0] + w.y * p[1] + w.z * p[2],
                                                 referencePoint(model.patch(id),
                                                                w.x * uv[0] + w.y * uv[1] + w.z * uv[2])));
        };
        Mesh gpu = session.mesh(GpuLevels::within(allowance, editor.shape(), rates, context.driver));
        for (std::size_t id = 0; id < model.size(); ++id) {
            for (const Triangle& t : gpu.trianglesOf(id)) {
                const Triangle v = gpu.vertices(t);
                measure(id, {gpu.positions[v[0]], gpu.positions[v[1]], gpu.positions[v[2]]},
                        {gpu.corners[t[0]].uv, gpu.corners[t[1]].uv, gpu.corners[t[2]].uv});
            }
        }
        const DisplayMesh cpu = adaptiveMesh(editor.shape(), rates, allowance,
                                             planTiles(editor.shape(), rates, allowance), Vec3(0));
        for (const Triangle& t : cpu.triangles)
            measure(static_cast<std::size_t>(cpu.places[t[0]].z),
                    {cpu.positions[t[0]], cpu.positions[t[1]], cpu.positions[t[2]]},
                    {cpu.places[t[0]], cpu.places[t[1]], cpu.places[t[2]]});
        CHECK_LE(worst, allowance.fixed);
        CHECK_GT(worst, allowance.fixed / 5);
        turnOver(gpu, orient(model, editor.topology()).flip);
        CHECK(isClosed(gpu));
    }
}

TEST_CASE("the GPU's mesh does not pay for sliding along the surface, and still holds its tolerance") {
    const HeadlessContext context;
    // A warped quad whose points are doubled, so that it is run through very unevenly.
    Patch doubled{};
    for (unsigned k = 0; k < 16; ++k)
        doubled[k] = Vec3(k % 4 / 2, k / 8, k % 4 >= 2 && k >= 8 ? 0.1 : 0);
    Editor drilled;
    runScript(drilled,
              "version 3\nadd box\nadd cylinder --radius 0.4 --height 3 --at 0.3 0.2 0\ndifference box "
              "cylinder\nfillet 0.1",
              "", [](const Reply&) {});
    for (const Model& model : {modelOf({doubled}), drilled.model()}) {
        const Editor editor({model});
        GpuSession session(editor.shape(), context.driver);
        const BoundedMesh made = session.meshWithin(1e-3);
        CHECK_LE(sampledError(model, made.mesh), made.errorBound);
        CHECK_LE(made.errorBound, 1e-3);
        CHECK_EQ(isClosed(made.mesh), model.size() > 1);
        CHECK_LE(2 * made.mesh.triangles.size(),
                 session
                     .mesh(GpuLevels::within(Allowance::inUnits(1e-3), editor.shape(),
                                             session.patches().rates(), context.driver))
                     .triangles.size());
    }
}

TEST_CASE("the teapot within 0.001 takes at most 65,000 triangles on the GPU") {
    const HeadlessContext context;
    const Editor editor({teapot()});
    const BoundedMesh made = GpuSession(editor.shape(), context.driver).meshWithin(1e-3);
    CHECK_LE(made.mesh.triangles.size(), 65'000);
    CHECK_LE(sampledError(editor.model(), made.mesh, 200), made.errorBound);
    CHECK_LE(made.errorBound, 1e-3);
}

TEST_CASE("a tolerance holds on the GPU too, also where it takes more than level 64") {
    const HeadlessContext context;
    const Editor editor({modelOf({graphOf([](double x, double y) { return x * y + x * x * x; })})});
    GpuSession session(editor.shape(), context.driver);
    for (const double tolerance : {1e-2, 1e-4}) {
        const BoundedMesh made = session.meshWithin(tolerance);
        CHECK_LE(made.errorBound, tolerance);
        CHECK_LE(sampledError(editor.model(), made.mesh, 3000), made.errorBound);
    }
    CHECK_ERROR(session.meshWithin(1e-9), "single precision");
}

TEST_CASE("the pixel error holds on both back ends: far, deep in a zoom, and across the near plane") {
    const HeadlessContext context;
    const Editor editor({teapot()});
    GpuSession session(editor.shape(), context.driver);
    const Vec3 origin = session.patches().origin();
    const Vec3 rim = position(editor.model().patch(4), {0.3, 0.9});
    const Vec3 belly = position(editor.model().patch(4), {0.97, 1});
    bool tiled = false;
    for (const Camera& camera : {Camera{origin, 14}, Camera{origin, 14, 70, -30, true}, Camera{rim, 1.5},
                                 Camera{belly, 0.003, 95, 0}, Camera{belly, 0.01, 90, 3, true},
                                 Camera{{1.6, -1.2, 0.9}, 1.3, 135, 0}, Camera{{0, 0, 1.5}, 1.99, 0, 10}}) {
        const Projection view(camera, {960, 540}, editor.bounds());
        const Allowance allowance = Allowance::inPixels(0.5, view, editor.shape());
        INFO("distance ", camera.distance);
        {
            const GpuLevels levels =
                GpuLevels::within(allowance, editor.shape(), session.patches().rates(), context.driver);
            tiled = tiled || levels.plan.tiles > 1;
            CHECK_FALSE(levels.plan.limited);
            double worst = 0;
            session.tessellator().capture(levels, [&](std::span<const CapturedVertex> v) {
                for (std::size_t k = 0; k < v.size(); k += 3) {
                    const std::array points{origin + Vec3(v[k].position), origin + Vec3(v[k + 1].position),
                                            origin + Vec3(v[k + 2].position)};
                    worst =
                        std::max(worst, pixelError(editor.model().patch(static_cast<std::size_t>(v[k].patch)),
                                                   view, points, {v[k].uv, v[k + 1].uv, v[k + 2].uv}));
                }
            });
            CHECK_LE(worst, 0.5);
            CHECK_GT(worst, 0);
        }
        const DisplayMesh mesh =
            adaptiveMesh(editor.shape(), session.patches().rates(), allowance,
                         planTiles(editor.shape(), session.patches().rates(), allowance), Vec3(0));
        double worst = 0;
        for (const Triangle& t : mesh.triangles) {
            worst = std::max(
                worst, pixelError(editor.model().patch(static_cast<std::size_t>(mesh.places[t[0]].z)), view,
                                  {mesh.positions[t[0]], mesh.positions[t[1]], mesh.positions[t[2]]},
                                  {mesh.places[t[0]], mesh.places[t[1]], mesh.places[t[2]]}));
        }
        CHECK_LE(worst, 0.5);
    }
    CHECK(tiled);
}

TEST_CASE("the control shader drops patches outside the view") {
    const HeadlessContext context;
    const Editor editor({sheet(10, 10)});
    GpuSession session(editor.shape(), context.driver);
    const Projection view({{0.1, 0.1, 0}, 0.9, 0, 90}, {300, 300}, editor.bounds());
    CHECK_EQ(session
                 .mesh(GpuLevels::within(Allowance::inPixels(0.5, view), editor.shape(),
                                         session.patches().rates(), context.driver))
                 .triangles.size(),
             2 * 9);
}

TEST_CASE("in software, a close view of a large model draws few patches, but all that are in the picture") {
    const HeadlessContext context;
    const Editor editor({sheet(60, 60)});
    GpuSession session(editor.shape(), context.driver);
    const auto levelsFor = [&](double away, bool software) {
        const Projection view({{0.1, 0.1, 0}, away, 20, 60}, {300, 300}, editor.bounds());
        return GpuLevels::within(Allowance::inPixels(0.5, view), editor.shape(), session.patches().rates(),
                                 {.software = software});
    };
    const GpuLevels close = levelsFor(0.4, true);
    REQUIRE_GT(close.plan.blocks.size(), 20);
    CHECK(levelsFor(0.4, false).plan.blocks.empty());
    CHECK_EQ(session.mesh(close).triangles.size(), 2 * close.plan.blocks.size());
    const Projection& view = close.allowance.projection;
    for (PatchId id = 0; id < editor.model().size(); ++id) {
        const bool shows = std::ranges::any_of(editor.model().patch(id), [&](const Vec3& point) {
            return view.toView(point).z > 0 &&
                   glm::clamp(view.toPixel(point), 0.0, 300.0) == view.toPixel(point);
        });
        if (shows)
            CHECK(std::ranges::find(close.plan.blocks, id, &TileBlock::patch) != close.plan.blocks.end());
    }
    CHECK(levelsFor(10, true).plan.blocks.empty());
}

TEST_CASE("another driver than llvmpipe gets larger blocks of tiles, and the same triangles") {
    const HeadlessContext context;
    const Editor editor({modelOf({graphOf([](double x, double y) { return x * x + y * y; })})});
    GpuSession session(editor.shape(), context.driver);
    const auto levelsFor = [&](bool llvmpipe) {
        return GpuLevels::within(Allowance::inUnits(8e-6), editor.shape(), session.patches().rates(),
                                 {.llvmpipe = llvmpipe});
    };
    REQUIRE_EQ(levelsFor(true).plan.tiles, 8);
    CHECK_EQ(levelsFor(true).plan.blocks.size(), 4);
    CHECK_EQ(levelsFor(false).plan.blocks.size(), 1);
    CHECK_EQ(measureGpu(session, levelsFor(false)).triangles, measureGpu(session, levelsFor(true)).triangles);
}
