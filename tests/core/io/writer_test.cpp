#include "core/build/primitives.hpp"
#include "core/edit/export.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "tests/support/support.hpp"

#include <sys/resource.h>
#include <tiny_gltf.h>

#include <csignal>
#include <cstring>
#include <sstream>

namespace {

const std::string awkwardName = " a \"b\" 'c' #d \\\n v 1 2 3\r%41 é\t";

Model awkward() {
    Random random(9);
    Model model = scrambled(sphere(), random, 1 / 3e7, random.vector(1e-6));
    for (std::size_t id = 0; id < 20; ++id)
        model.faces[id].name = model.nameIndex(id % 3 == 0 ? awkwardName : "plain");
    return model;
}

ExportReport write(const std::string& path, const Model& model, const ExportOptions& options = {4}) {
    return exportMesh(path, model, Topology(model), options);
}

} // namespace

TEST_CASE("patch formats round-trip exactly, with names that stay text") {
    const Scratch scratch;
    const Model model = awkward();
    for (const char* name : {"a.bpt", "a b é.OBJ", "a.rib", "a.bv", "a.loft"}) {
        INFO(std::string(name));
        saveDocument(scratch / name, {model});
        const Opened opened = openModel(scratch / name);
        CHECK(opened.warnings.empty());
        REQUIRE_EQ(opened.document.model.size(), model.size());
        for (std::size_t id = 0; id < model.size(); ++id) {
            CHECK(opened.document.model.patch(id) == model.patch(id));
            if (extensionOf(name) != ".bpt")
                CHECK_EQ(opened.document.model.nameOf(id), model.nameOf(id));
        }
    }
}

TEST_CASE("a version 1 document opens whole, and saving it loses nothing") {
    const Document document = openModel(LOFTSMAN_ROOT "/tests/data/version1.loft").document;
    REQUIRE_EQ(document.model.size(), 2);
    CHECK_EQ(document.model.nameOf(1), "Roof \"A\"");
    CHECK(document.model.patch(1)[15] == Vec3(6, 3, 0.1 + 0.2));
    CHECK_EQ(document.model.faces[0].creases, 2);
    CHECK(document.model.faces[1].hidden);
    CHECK(document.pinned == std::vector<PointId>{0, 5});
    CHECK(document.settings == EditSettings{Keep::C1, Symmetry::Y, 0.5, {0.2, 0.03}});
    CHECK(document.camera == Camera{{1, 2, 3}, 9.5, -40, 15, true, true});
    CHECK(document.display == Display{{Backend::Cpu, Detail::Uniform, 0.75, 9, 5, 0.01, 7,
                                       Spacing::FractionalOdd, Method::Matrix},
                                      Shading::Zebra,
                                      20,
                                      45,
                                      2,
                                      {0, 1, 0},
                                      false,
                                      false,
                                      true,
                                      false,
                                      true,
                                      3,
                                      4,
                                      1,
                                      true,
                                      0.5});
    REQUIRE_EQ(document.curves.size(), 2);
    CHECK(document.curves[0] == Curve{"Arc",
                                      CurveKind::BSpline,
                                      {{0, 0, 0}, {1, 2, 0}, {4, 2, 0}, {5, 1, 0}},
                                      false,
                                      2,
                                      {0, 0, 0, 1, 3, 3, 3},
                                      0.25,
                                      true,
                                      {},
                                      true});
    CHECK(document.curves[1].joints == std::vector{Joint::G1, Joint::C2});
    CHECK(document.animation == Animation{{{0.5, {}}, {2, document.camera}}, CurveKind::Natural, true, 4});
    const Scratch scratch;
    saveDocument(scratch / "again.loft", document);
    CHECK(openModel(scratch / "again.loft").document == document);
}

TEST_CASE("a version 2 document opens whole, and saving it loses nothing") {
    const Document document = openModel(LOFTSMAN_ROOT "/tests/data/version2.loft").document;
    CHECK(document.unit == Unit::Inch);
    CHECK(document.display.innerBorders);
    CHECK(document.curves.at(0).faulty);
    REQUIRE_EQ(document.model.size(), 2);
    CHECK_EQ(faceCount(document.model), 1);
    CHECK_EQ(document.model.faces[0].colour, 0xFF8000);
    CHECK_EQ(document.model.faces[0].smoothDegrees, 1.5);
    CHECK(document.model.faces[1].faulty);
    const Scratch scratch;
    saveDocument(scratch / "again.loft", document);
    CHECK(openModel(scratch / "again.loft").document == document);
}

TEST_CASE("a version 2 document with a cage and a picture opens whole") {
    const Document document = openModel(LOFTSMAN_ROOT "/tests/data/version2_cage.loft").document;
    CHECK(document.cages.at(0).faces.size() == 2);
    CHECK(document.cages[0].creases == std::vector<CageCrease>{{{0, 2}, 1.5}});
    CHECK(document.model.size() == 4 * 7);
    CHECK(document.model.nameOf(16) == "Flap");
    CHECK(document.model.faces[16].colour == 0x3060C0);
    CHECK(document.model.points[document.pinned.at(0)] == Vec3(1, 0, 0));
    CHECK(document.pictures.at(0).width == 3);
    CHECK(document.settings.keep == Keep::G2);
    const Scratch scratch;
    saveDocument(scratch / "again.loft", document);
    CHECK(openModel(scratch / "again.loft").document == document);
}

TEST_CASE("a newer or damaged document is refused by name") {
    CHECK_ERROR(openBytes(R"({"points": [[1]], "format_version": 4})", "a.loft"),
                "a.loft:1: the file has format version 4");
    CHECK_ERROR(openBytes("{\"format_version\": 1,\n\"points\": [[1, 2]]}", "a.loft"),
                "a.loft:2: in 'points': expected three numbers");
    CHECK_ERROR(openBytes("{\"format_version\": 1,\n\n\"pinned\": [3]}", "a.loft"),
                "a.loft:3: the index 3 is out of range");
    CHECK_ERROR(openBytes("{\"format_version\": 1,\n\"points\": [", "a.loft"),
                "a.loft:2: the JSON is damaged");
    CHECK_ERROR(openBytes(R"({"format_version": 1, "colour": 3})", "a.loft"), "unknown key 'colour'");
}

TEST_CASE("a write that fails leaves the old file whole, and nothing beside it") {
    const Scratch scratch;
    const std::string path = scratch.write("old.bpt", "old");
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit full{100, before.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &full);
    const std::string error = errorOf([&] { saveDocument(path, {teapot()}); });
    std::vector<std::string> meshErrors;
    meshErrors.reserve(meshExtensions.words.size());
    for (const char* extension : meshExtensions.words)
        meshErrors.push_back(errorOf([&] {
            exportMesh(scratch / fmt::format("a{}", extension), teapot(), Topology(teapot()), {0, 0.001});
        }));
    setrlimit(RLIMIT_FSIZE, &before);
    CHECK_HAS(error, "cannot write " + path);
    for (const std::string& each : meshErrors)
        CHECK_HAS(each, "cannot write ");
    Progress progress;
    progress.cancelled = true;
    CHECK_ERROR(saveDocument(path, {teapot()}, Unit::Millimetre, Stage(progress)), "cancelled");
    CHECK_ERROR(saveDocument(scratch / "none/a.bpt", {teapot()}), "its folder does not exist");
    CHECK_ERROR(saveDocument(scratch / "a.xyz", {teapot()}), "use one of .loft");
    CHECK_EQ(contentsOf(path), "old");
    CHECK_EQ(std::distance(std::filesystem::directory_iterator(scratch.folder), {}), 1);
}

TEST_CASE("an OBJ mesh has its vertices once, with normals, (u, v) and a line for each group") {
    const Scratch scratch;
    const ExportReport report = write(scratch / "a.obj", awkward());
    std::map<std::string, std::size_t> counts;
    std::istringstream lines(contentsOf(scratch / "a.obj"));
    for (std::string line; std::getline(lines, line);)
        ++counts[line.substr(0, line.find(' '))];
    CHECK(report.closed);
    CHECK_EQ(counts.size(), 5);
    CHECK_EQ(counts["v"], 32 * 15 + 2);
    CHECK_EQ(counts["f"], 2 * counts["v"] - 4);
    CHECK_EQ(counts["vn"], counts["vt"]);
    CHECK_EQ(counts["g"], 15);
}

TEST_CASE("a PLY file holds what its header says") {
    const Scratch scratch;
    write(scratch / "a.ply", box(), {1});
    const std::string bytes = contentsOf(scratch / "a.ply");
    const std::size_t start = bytes.find("end_header\n") + 11;
    CHECK_HAS(bytes.substr(0, start), "element vertex 8\n");
    REQUIRE_EQ(bytes.size() - start, 8 * (24 + 12) + 12 * 13);
    Vec3 corner;
    std::memcpy(&corner, &bytes[start], sizeof corner);
    CHECK(glm::abs(corner) == Vec3(1));
}

TEST_CASE("a GLB has a named node for each part, and stands on Y") {
    const Scratch scratch;
    Model model = teapot();
    model.names[0] = awkwardName;
    model.faces[Topology(model).patchesOf(1)[0]].material = Material::Metal;
    model.faces[Topology(model).patchesOf(2)[0]].material = Material::Glass;
    write(scratch / "a.glb", model);
    tinygltf::Model gltf;
    std::string problem;
    REQUIRE(tinygltf::TinyGLTF().LoadBinaryFromFile(&gltf, &problem, &problem, scratch / "a.glb"));
    REQUIRE_EQ(gltf.nodes.size(), 4);
    CHECK_EQ(gltf.nodes[0].name, awkwardName);
    const auto lastMaterialOf = [&](std::size_t part) {
        return gltf.materials.at(gltf.meshes[part].primitives.back().material);
    };
    CHECK_EQ(lastMaterialOf(0).pbrMetallicRoughness.metallicFactor, 0);
    CHECK_EQ(lastMaterialOf(1).pbrMetallicRoughness.metallicFactor, 1);
    CHECK_EQ(lastMaterialOf(2)
                 .extensions.at(gltf.extensionsUsed.at(0))
                 .Get("transmissionFactor")
                 .GetNumberAsDouble(),
             1);
    CHECK_NEAR(gltf.accessors[gltf.meshes[3].primitives[0].attributes["POSITION"]].maxValues[1], 3.15, 1e-6);
}

TEST_CASE("a tolerance that single precision cannot hold is refused for STL, and kept by OBJ") {
    const Scratch scratch;
    Random random(10);
    const Model far = scrambled(sphere(), random, 1, Vec3(1e6));
    CHECK_ERROR(write(scratch / "a.stl", far, {0, 0.01}), "single precision");
    CHECK_LE(write(scratch / "a.obj", far, {0, 0.01}).errorBound, 0.01);
}
