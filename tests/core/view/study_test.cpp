#include "core/io/open.hpp"
#include "core/view/cut_faces.hpp"
#include "core/view/exact_picture.hpp"
#include "core/view/framing.hpp"
#include "core/view/patch_study.hpp"
#include "tests/support/script.hpp"

#include <numeric>

TEST_CASE("the weights and the steps of the Study panel lead to the point of the patch") {
    Random random(29);
    const Model model = teapot();
    for (PatchId id = 0; id < model.size(); ++id) {
        const Patch patch = model.patch(id);
        const Vec2 uv = 0.5 + 0.4 * Vec2(random.vector());
        const PatchWeights weights = patchWeights(uv);
        CHECK_NEAR(std::reduce(weights.point.begin(), weights.point.end()), 1.0, 1e-14);
        CHECK_NEAR(weightedSum(patch, weights.point), referencePoint(patch, uv), 1e-13);
        const auto slope = [&](Vec2 step) {
            return (referencePoint(patch, uv + step) - referencePoint(patch, uv - step)) / 2e-5;
        };
        CHECK_NEAR(weightedSum(patch, weights.du), slope({1e-5, 0}), 1e-7);
        CHECK_NEAR(weightedSum(patch, weights.dv), slope({0, 1e-5}), 1e-7);
        for (int step = 0; step <= constructionSteps; ++step)
            CHECK_EQ(constructionStep(patch, uv, step).points.size(),
                     std::array{16U, 12U, 8U, 4U, 3U, 2U, 1U}[step]);
        CHECK_NEAR(constructionStep(patch, uv, constructionSteps).points[0], referencePoint(patch, uv),
                   1e-13);
    }
    const Topology topology(model);
    CHECK_NEAR(peakWeightOf(usesOfPoint(model, topology, model.faces[4].points[5])), 16.0 / 81, 1e-15);
    CHECK_EQ(usesOfPoint(model, topology, model.faces[4].points[0]).size(), 4);
}

TEST_CASE(
    "the exact picture of a ball is a disc, and that of an octahedron in it is off by the known distance") {
    const Editor editor = after("version 3\nadd sphere");
    Camera camera{.distance = 5, .orthographic = true};
    camera.lookFrom(Vec3(1));
    const Projection view(camera, Vec2(101), editor.bounds());
    const ExactPicture exact = castPicture(editor.shape(), view);
    const double radius = 1 / view.pixelSize(5);
    for (std::size_t pixel = 0; pixel < exact.hits.size(); ++pixel) {
        const double far = distance(Vec2(pixel % 101, pixel / 101), Vec2(50));
        if (std::abs(far - radius) > 0.02)
            REQUIRE_EQ(exact.hits[pixel].has_value(), far < radius);
    }
    DisplayMesh mesh;
    for (std::uint32_t k = 0; k < 8; ++k) {
        const Vec3 signs = Vec3(k % 2, k / 2 % 2, k / 4) * 2.0 - 1.0;
        const SurfaceHit hit = castRay(editor.shape(), Vec3(0), normalize(signs), true).value();
        for (int axis = 0; axis < 3; ++axis) {
            mesh.positions.emplace_back(0)[axis] = static_cast<float>(signs[axis]);
            mesh.places.emplace_back(hit.uv, hit.patch);
        }
        mesh.triangles.push_back({3 * k, 3 * k + 1, 3 * k + 2});
    }
    const std::vector<float> errors = pixelErrors(editor.shape(), exact, mesh, Vec3(0));
    CHECK_NEAR(std::ranges::max(errors) / radius, 1 - 1 / std::sqrt(3), 1e-3);
    CHECK(errors[0] < 0);
}

TEST_CASE("the clipping plane cuts each solid in closed loops, with its cavities") {
    const Editor editor = after("version 3\nadd sphere --radius 2\nshell 0.5\nadd box --at 5 0 0\nadd sheet "
                                "2 2\nrotate x 90\nmove 0 7 0.1");
    const Orientation orientation = orient(editor.model(), editor.topology());
    // At 0 it runs along seams, and at 1 in the top of the box.
    for (const double level : {0.0, 0.3, 1.0}) {
        const std::vector<CutFace> faces =
            cutFaces(editor.shape(), orientation, CutPlane({true, 2, level}, editor.bounds()));
        REQUIRE(faces.size() >= 2);
        const std::array lengths{2 * pi * (std::sqrt(4 - level * level) + std::sqrt(2.25 - level * level)),
                                 8.0};
        for (std::size_t k = 0; k < 2; ++k) {
            double sum = 0;
            for (const auto& [from, to] : faces[k].segments)
                sum += distance(from, to);
            CHECK(faces[k].solid);
            CHECK_NEAR(sum / lengths[k], 1.0, 2e-3);
        }
        CHECK((faces.size() == 2 || !faces[2].solid));
    }
}

TEST_CASE("a model that rests on the plane y = 0 seems to stand on Y, and the teapot does not") {
    CHECK_FALSE(probablyStandsOnY({teapot()}));
    CHECK(probablyStandsOnY(after("open teapot\nselect all\nrotate x -90 --about 0 0 0").document()));
    CHECK(probablyStandsOnY(after("add cone\nrotate x -90\nmove 3 3 3").document()));
    CHECK_FALSE(probablyStandsOnY(after("add sphere").document()));
    CHECK_FALSE(probablyStandsOnY({}));
}
