#include "core/build/primitives.hpp"
#include "core/io/open.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/orientation.hpp"
#include "tests/support/support.hpp"

TEST_CASE("the teapot has its published point, normal, area and topology") {
    const Model model = teapot();
    const Topology topology(model);
    CHECK_NEAR(position(model.patch(4), {0.25, 0.5}), Vec3(1.70085938, -0.72367188, 1.621875), 1e-8);
    CHECK_NEAR(normal(model.patch(4), {0.25, 0.5}), Vec3(0.865353, -0.360564, 0.348078), 1e-6);
    CHECK_NEAR(area(model), 52.8833, 1e-4);
    CHECK_NEAR(surfaceBounds(model).max, Vec3(3.43406, 2, 3.15), 1e-4);
    CHECK_EQ(topology.partCount(), 4);
    CHECK_EQ(topology.count(EdgeKind::Seam), 52);
    CHECK_EQ(topology.count(EdgeKind::Open), 16);
    CHECK_EQ(topology.count(EdgeKind::Collapsed), 8);
}

TEST_CASE("positions and partials agree with de Casteljau's construction and its differences") {
    Random random(1);
    for (int k = 0; k < 100; ++k) {
        const Patch patch = random.patch(1);
        const Vec2 uv{random.between(0, 1), random.between(0, 1)};
        const auto slope = [&](Vec2 h) {
            return (referencePoint(patch, uv + h) - referencePoint(patch, uv - h)) / (2 * length(h));
        };
        CHECK_NEAR(position(patch, uv), referencePoint(patch, uv), 1e-14);
        CHECK_NEAR(partials(patch, uv).du, slope({1e-5, 0}), 1e-8);
        CHECK_NEAR(partials(patch, uv).dv, slope({0, 1e-5}), 1e-8);
    }
}

TEST_CASE("a pole has the limit normal on whichever side it lies, at any scale and place") {
    Random random(2);
    for (const double scale : {1e-6, 1.0, 1e6}) {
        const Vec3 centre = scale * Vec3(300, -200, 100);
        const Model model = scrambled(sphere(), random, scale, centre);
        for (std::size_t id = 0; id < model.size(); ++id) {
            const Patch patch = model.patch(id);
            const double sign =
                dot(normal(patch, Vec2(0.5)), position(patch, Vec2(0.5)) - centre) > 0 ? 1 : -1;
            for (unsigned k = 0; k < 16; ++k) {
                const Vec2 uv = sideParameter(k / 4, k % 4 / 3.0);
                CHECK_NEAR(sign * normal(patch, uv), (position(patch, uv) - centre) / scale, 1e-4);
            }
        }
    }
}

TEST_CASE("the tip of a cone has one normal for each direction") {
    Patch cone = graphOf([](double, double) { return 0; });
    for (unsigned k = 0; k < 16; ++k)
        cone[k] = cone[k].y * Vec3(cone[k].x, cone[k].x * cone[k].x, 1);
    for (const double u : {0.2, 0.5, 0.9})
        CHECK_NEAR(normal(cone, {u, 0}), normal(cone, {u, 0.7}), 1e-9);
    CHECK_GT(distance(normal(cone, {0.2, 0}), normal(cone, {0.9, 0})), 0.3);
}

TEST_CASE("curvatures are those of the closed forms for z = uv and a paraboloid") {
    for (const Vec2 p : {Vec2(0, 0), Vec2(0.3, 0.8), Vec2(1, 0.5)}) {
        const double w = 1 + dot(p, p);
        const Curvature saddle = curvature(graphOf([](double x, double y) { return x * y; }), p);
        CHECK_NEAR(saddle.gaussian, -1 / (w * w), 1e-12);
        CHECK_NEAR(saddle.mean, p.x * p.y / std::pow(w, 1.5), 1e-12);
        const Curvature dome = curvature(graphOf([](double x, double y) { return -(x * x + y * y) / 2; }), p);
        CHECK_NEAR(dome.gaussian, 1 / (w * w), 1e-12);
        CHECK_NEAR(dome.largest, 1 / std::sqrt(w), 1e-7);
        CHECK_NEAR(dome.smallest, 1 / std::pow(w, 1.5), 1e-7);
    }
}

TEST_CASE("Gauss–Bonnet holds on the sphere and the torus") {
    for (const auto& [model, euler] : {std::pair(sphere(), 2), std::pair(torus(), 0)}) {
        double total = 0;
        for (std::size_t id = 0; id < model.size(); ++id) {
            for (int k = 0; k < 1600; ++k) {
                const Vec2 uv = (Vec2(k % 40, k / 40) + 0.5) / 40.0;
                const Partials d = partials(model.patch(id), uv);
                total += curvature(model.patch(id), uv).gaussian * length(cross(d.du, d.dv)) / 1600;
            }
        }
        CHECK_NEAR(total, 2 * pi * euler, 1e-3);
    }
}

TEST_CASE("closed models keep their volume and are turned outward however their patches are numbered") {
    Random random(3);
    for (const ClosedModel& each : closedModels()) {
        INFO(std::string(each.name));
        const Model model = scrambled(each.model, random);
        const Orientation orientation = orient(model, Topology(model));
        REQUIRE_EQ(orientation.volume.size(), 1);
        CHECK_NEAR(orientation.volume[0] / each.volume, 1.0, 1e-4);
        for (std::size_t id = 0; id < model.size(); ++id) {
            CHECK_EQ(dot(normal(model.patch(id), Vec2(0.5)), normal(each.model.patch(id), Vec2(0.5))) < 0,
                     orientation.flip[id]);
        }
    }
}

TEST_CASE("patches that touch at one corner stay two parts") {
    const Patch square = graphOf([](double, double) { return 0; });
    CHECK_EQ(Topology(modelOf({square, translated(square, {1, 1, 0})})).partCount(), 2);
    CHECK_EQ(Topology(modelOf({square, translated(square, {1, 1e-9, 0})})).partCount(), 1);
}
