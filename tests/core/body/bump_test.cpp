#include "core/surface/differential.hpp"
#include "tests/support/faces.hpp"
#include "tests/support/random.hpp"

TEST_CASE("a Grab on a flat face is a round bump, and moves nothing else") {
    Editor editor = withFaces(drilledBox + "brush grab -0.9 0.1 0.5 0.6 1 0 0 0.2");
    const Model& model = editor.model();
    CHECK(kindsOf(model) == KindCounts{5, 1, 0, 0, 0, 1});
    CHECK(surveyOf(editor).closed());
    const double reach = 1.25 * 0.6;
    double highest = 0;
    sampleModel(model, [&](PatchId id, Vec2 uv) {
        const Vec3 point = referencePoint(model.patch(id), uv);
        const Vec3 up = normal(model.patch(id), uv);
        if (point.z < 0.49 || up.z < 0.5)
            return;
        const Vec2 from = (Vec2(point) - Vec2(-0.9, 0.1)) / reach;
        const double rest = std::max(0.0, 1 - dot(from, from));
        CHECK_NEAR(point.z, 0.5 + 0.2 * std::pow(rest, 4), 5e-4);
        const Vec3 wanted = normalize(Vec3(1.6 * std::pow(rest, 3) * from / reach, 1));
        CHECK(dot(up, wanted) > std::cos(0.5 * pi / 180));
        highest = std::max(highest, point.z);
    });
    CHECK_NEAR(highest, 0.7, 2e-3);
}

TEST_CASE("seeded Grabs across narrow fillets and slivers leave every seam smooth") {
    Random random(2505);
    const Editor part =
        withFaces("add box --size 4 3 1\nadd cylinder --radius 0.5 --height 2 --at 1.4,0.2,0\n"
                  "difference box cylinder\nfillet 0.04");
    REQUIRE(leastContinuity(part) >= Continuity::Tangent);
    for (int k = 0; k < 4; ++k) {
        Editor editor = part;
        const Vec3 centre = Vec3(1.7, 0.4, 0.5) + Vec3(0.3, 1, 0) * random.vector();
        const Vec3 offset = Vec3(0, 0, 0.2) + random.vector(0.1);
        run(editor, fmt::format("brush grab {} {} {} 0.8 1 {} {} {}", centre.x, centre.y, centre.z, offset.x,
                                offset.y, offset.z));
        CHECK(leastContinuity(editor) >= Continuity::Tangent);
    }
}

TEST_CASE("each brush, and a pull, leaves a cut sphere as it was beyond its reach") {
    const Editor cut = withFaces("add sphere\nslice sphere z -0.5 --cap --above");
    for (const char* line : {"brush grab 0 0 1 0.3 1 0.02 0 0.1", "brush inflate 0 0 1 0.3 0.5",
                             "brush smooth 0 0 1 0.3 1", "brush flatten 0 0 1 0.3 1", "pull"}) {
        CAPTURE(std::string(line));
        Editor editor = cut;
        run(editor, "select face --near 0,0,1");
        const PatchId top = std::ranges::max(editor.selection.patches, {}, [&](PatchId id) {
            return referencePoint(cut.model().patch(id), Vec2(0.5)).z;
        });
        const bool pulls = std::string(line) == "pull";
        const Vec3 centre = pulls ? referencePoint(cut.model().patch(top), Vec2(0.5)) : Vec3(0, 0, 1);
        run(editor, pulls ? fmt::format("pull {} 0.5 0.5 0 0 0.05 --radius 0.4", top) : line);
        double near = 0;
        double far = 0;
        sampleModel(editor.model(), [&](PatchId id, Vec2 uv) {
            const Vec3 point = referencePoint(editor.model().patch(id), uv);
            double& most = distance(point, centre) < 0.45 ? near : far;
            most = std::max(most, std::min(std::abs(length(point) - 1), std::abs(point.z + 0.5)));
        });
        // A sphere is smooth already.
        CHECK((near > 1e-3) != std::string(line).starts_with("brush smooth"));
        CHECK(far < 1e-4 * cut.bounds().diagonal());
        CHECK(kindsOf(editor.model()) == KindCounts{1, 0, 0, 0, 0, 1});
        CHECK(surveyOf(editor).folded.empty());
    }
}

TEST_CASE("a brush obeys symmetry, keeps a selected part selected, and refuses to fold a face") {
    Editor editor = withFaces("add box\nsymmetry x\nbrush grab 0.5 0 1 0.3 1 0 0 0.1");
    CHECK(editor.selection.patches.size() == editor.model().size());
    Vec2 highest(0);
    sampleModel(editor.model(), [&](PatchId id, Vec2 uv) {
        const Vec3 point = referencePoint(editor.model().patch(id), uv);
        double& most = point.x < 0 ? highest.x : highest.y;
        most = std::max(most, point.z);
    });
    CHECK_NEAR(highest, Vec2(1.1), 2e-3);
    const Model before = editor.model();
    CHECK_HAS(errorOf([&] { run(editor, "brush grab 0 -1 0 0.2 1 0 0 0.8"); }), "would fold");
    CHECK(editor.model() == before);
}
