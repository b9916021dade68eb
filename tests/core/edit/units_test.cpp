#include "core/surface/measure.hpp"
#include "tests/support/script.hpp"

#include <tiny_gltf.h>

#include <numeric>

namespace {

tinygltf::Model glbAfter(const std::string& lines) {
    const Scratch scratch;
    after(lines + "\nexport " + scratch / "a.glb");
    tinygltf::Model gltf;
    std::string problem;
    REQUIRE(tinygltf::TinyGLTF().LoadBinaryFromFile(&gltf, &problem, &problem, scratch / "a.glb"));
    return gltf;
}

double volumeAfter(const std::string& lines) {
    double sum = 0;
    for (const std::optional<double>& volume : surveyOf(after(lines)).volumes)
        sum += volume.value_or(infinity);
    return sum;
}

} // namespace

TEST_CASE("a GLB is in metres where the document has a unit, and has its colours") {
    for (const auto& [unit, metres] : {std::pair("none", 50.0), {"mm", 0.05}, {"in", 1.27}}) {
        tinygltf::Model gltf = glbAfter(fmt::format("add box\nscale 50\nunits {}", unit));
        CHECK_NEAR(gltf.accessors[gltf.meshes[0].primitives[0].attributes["POSITION"]].maxValues[0], metres,
                   1e-6);
    }
    const tinygltf::Model gltf = glbAfter("add box\nselect patch 0\ncolour ff8000");
    REQUIRE_EQ(gltf.meshes[0].primitives.size(), 2);
    const std::vector<double>& colour =
        gltf.materials[gltf.meshes[0].primitives[0].material].pbrMetallicRoughness.baseColorFactor;
    CHECK_NEAR(Vec3(colour[0], colour[1], colour[2]), Vec3(1, 0.21586, 0), 1e-4);
}

TEST_CASE("a unit moves nothing, is undone, and import converts to it") {
    const Scratch scratch;
    Editor editor = after("add box\nunits in\nsave " + scratch / "a.loft");
    CHECK(surfaceBounds(editor.model()).max == Vec3(1));
    editor.undo();
    CHECK_FALSE(editor.document().unit.has_value());
    CHECK_NEAR(surfaceBounds(after("units cm\nimport " + scratch / "a.loft").model()).max, Vec3(2.54), 1e-12);
    CHECK(after("import " + scratch / "a.loft").document().unit == Unit::Inch);
    CHECK_ERROR(after("units feet"), "mm");
}

TEST_CASE("a shell that faces inward inside another is a cavity") {
    const std::string hollow = "add sphere\nscale 0.5\nflip\nadd sphere";
    CHECK_NEAR(volumeAfter(hollow), 4 * pi / 3 * 7 / 8, 1e-3);
    CHECK_NEAR(volumeAfter("add sphere\nscale 0.5\nflip\nmove 3 0 0\nadd sphere"), 4 * pi / 3 * 9 / 8, 1e-3);
}
