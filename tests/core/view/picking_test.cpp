#include "core/build/primitives.hpp"
#include "core/edit/editor.hpp"
#include "core/io/open.hpp"
#include "core/view/colour_map.hpp"
#include "core/view/curve_study.hpp"
#include "core/view/picking.hpp"
#include "tests/support/support.hpp"

TEST_CASE("a ray meets the sphere where the closed form says, also at its poles and seams") {
    const Editor editor({sphere()});
    Random random(60);
    for (int round = 0; round < 300; ++round) {
        const Vec3 origin =
            round < 3 ? 4.0 * Vec3(round == 0, round == 1, round == 2) : 4.0 * normalize(random.vector());
        const Ray ray{origin, normalize((round < 3 ? Vec3(0) : random.vector()) - origin)};
        const double inside = 1 - lengthSquared(cross(origin, ray.direction));
        const std::optional<SurfaceHit> hit = pickSurface(editor.shape(), ray);
        REQUIRE_EQ(hit.has_value(), inside > 0);
        if (hit)
            CHECK_NEAR(hit->distance, -dot(origin, ray.direction) - std::sqrt(inside), 1e-3);
    }
}

TEST_CASE("a control point and an edge are picked where they are drawn, in both projections") {
    const Editor editor({teapot()});
    for (const bool orthographic : {false, true}) {
        Camera camera{.orthographic = orthographic};
        camera.frame(editor.bounds(), 1.5);
        const Projection view(camera, {900, 600}, editor.bounds());
        const Patch patch = editor.model().patch(4);
        CHECK_EQ(pickPoint(editor.shape(), view, view.toPixel(patch[6]) + Vec2(2, 1), 8), 16 * 4 + 6);
        CHECK_EQ(pickPoint(editor.shape(), view, {3, 3}, 8), none);
        CHECK_EQ(pickSide(editor.shape(), view, view.toPixel(position(patch, {0.4, 1})), 8), 4 * 4 + 2);
        CHECK_NEAR(
            pickSurface(editor.shape(), view.rayThrough(view.toPixel(position(patch, {0.3, 0.6}))))->uv,
            Vec2(0.3, 0.6), 1e-7);
    }
}

TEST_CASE("the camera turns to any direction, whichever axis is up") {
    for (const bool yUp : {false, true}) {
        Camera camera{.yUp = yUp};
        camera.lookFrom({2, -3, 6});
        CHECK_NEAR(camera.back(), Vec3(2, -3, 6) / 7.0, 1e-12);
    }
}

TEST_CASE("zooming keeps its pivot under the cursor") {
    Camera camera;
    const Vec3 pivot(0.5, 0.2, 1);
    const Vec2 before = Projection(camera, {800, 600}, {}).toPixel(pivot);
    camera.zoom(0.3, pivot);
    CHECK_NEAR(Projection(camera, {800, 600}, {}).toPixel(pivot), before, 1e-9);
}

TEST_CASE("the colour maps step evenly in CIE lightness") {
    const auto lightness = [](Colour c) {
        return std::cbrt(
            dot(Vec3(0.2126, 0.7152, 0.0722),
                Vec3(std::pow(c[0] / 255.0, 2.2), std::pow(c[1] / 255.0, 2.2), std::pow(c[2] / 255.0, 2.2))));
    };
    for (int k = 0; k < 10; ++k) {
        CHECK_NEAR(lightness(mapColour((k + 1) / 10.0, false)) - lightness(mapColour(k / 10.0, false)), 0.06,
                   0.012);
        CHECK_NEAR(lightness(mapColour(k / 20.0, true)), lightness(mapColour(1 - k / 20.0, true)), 0.03);
    }
}

TEST_CASE("a small, sharply curved part does not spoil the colour range") {
    Random random(61);
    Model model = sphere();
    append(model, scrambled(sphere(), random, 0.01));
    CHECK_NEAR(legendFor(model, {.shading = Shading::Gaussian}, {})->range, 1.0, 0.11);
}

TEST_CASE("blending functions rebuild their curve") {
    Random random(62);
    for (int kind = 0; kind < 7; ++kind) {
        const Curve curve{.kind = static_cast<CurveKind>(kind), .points = random.points(10)};
        const std::vector<std::vector<Vec2>> functions = blendingFunctions(curve, 7);
        Vec3 sum(0);
        for (std::size_t k = 0; k < 10; ++k)
            sum += functions[k][3].y * curve.points[k];
        CHECK_NEAR(sum, toSpline(curve).at(functions[0][3].x), 1e-10);
    }
}
