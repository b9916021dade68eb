#include "core/document/meshes.hpp"
#include "core/io/open.hpp"
#include "tests/support/scans.hpp"
#include "tests/support/script.hpp"

namespace {

std::string meshSample(const char* name) {
    return contentsOf(std::filesystem::path(LOFTSMAN_ROOT "/tests/data") / name);
}

TriangleMesh firstMeshOf(const std::string& bytes, const char* name = "file") {
    return trianglesOf(openBytes(bytes, name, {.polygons = PolygonsAs::Mesh}).document.meshes.at(0));
}

} // namespace

TEST_CASE("STL is read as people write it") {
    const std::string binary = binaryStlOf(blockMesh(Vec3(0), {1, 2, 3}));
    CHECK_EQ(firstMeshOf(binary).points.size(), 8);
    CHECK_EQ(firstMeshOf(binary).volume(), 6);
    CHECK_EQ(firstMeshOf(binary + "\r\n").volume(), 6);
    CHECK_EQ(firstMeshOf(std::string(binary).replace(80, 1, 1, '\0')).volume(), 6);
    CHECK_ERROR(firstMeshOf(binary.substr(0, 300)),
                "file: the file is cut short: it announces 12 triangles, and holds 4");
    CHECK_ERROR(firstMeshOf(std::string(binary).replace(80, 4, "\xFF\xFF\xFF\x7F"), "a.stl"), "cut short");
    const Document text = openBytes(meshSample("two_solids.stl"), "file").document;
    REQUIRE_EQ(text.meshes.size(), 2);
    CHECK_EQ(text.meshes[1].name, "second one");
    CHECK_EQ(trianglesOf(text.meshes[1]).area(), 2);
    CHECK_ERROR(firstMeshOf("solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 x\n"),
                "file:4: 'x' is not a finite number");
    CHECK_ERROR(firstMeshOf("solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n"), "cut short");
}

TEST_CASE("PLY is read as text and in either order of bytes, with strips and properties of its own") {
    const TriangleMesh text = firstMeshOf(meshSample("notched.ply"));
    CHECK_EQ(text.area(), 3); // a fan from its first corner would cover 4
    CHECK_EQ(text.colours.at(0), 0xFF8000);
    CHECK(firstMeshOf(meshSample("notched.ply").insert(3, " ")) == text);
    for (const bool big : {false, true}) {
        std::string bytes =
            fmt::format("ply\r\nformat binary_{}_endian 1.0\r\nelement vertex 4\r\nproperty short "
                        "confidence\r\nproperty double x\r\nproperty double y\r\nproperty double z\r\n"
                        "element tristrips 1\r\nproperty list int int vertex_indices\r\nend_header\r\n",
                        big ? "big" : "little");
        const auto add = [&](auto number) {
            appendNumber(bytes, number);
            std::reverse(bytes.end() - (big ? sizeof number : 0), bytes.end());
        };
        for (const Vec2& corner : {Vec2(0, 0), Vec2(3, 0), Vec2(0, 2), Vec2(3, 2)}) {
            add(std::int16_t{10});
            for (const double coordinate : {corner.x, corner.y, 1.0})
                add(coordinate);
        }
        for (const int number : {5, 0, 1, 2, 3, -1})
            add(number);
        const TriangleMesh strip = firstMeshOf(bytes);
        CHECK(strip.areaOf(0) + strip.areaOf(1) == Vec3(0, 0, 12));
        CHECK_ERROR(firstMeshOf(bytes.substr(0, bytes.size() - 5)), "cut short");
    }
    const std::string start = "ply\nformat ascii 1.0\nelement vertex ";
    CHECK_ERROR(firstMeshOf(start + "4000000000\n"),
                "file:3: the file has more than the limit of 30 million");
    CHECK_ERROR(
        firstMeshOf(start + "1\nproperty float x\nproperty float y\nproperty float z\nend_header\n1 2 3\n"),
        "cloud of points");
}

TEST_CASE("an OBJ file is a cage as before, unless it is dense or asked to be a mesh") {
    const Scratch scratch;
    const std::string file = scratch.write(
        "tetra.obj",
        "o tip\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1/1 2/1 4/1\nf 2 3 \\\n 4\nf -4 -1 -2\n");
    Editor editor;
    CHECK_HAS(run(editor, "open " + file), "'fit' would make");
    CHECK_EQ(editor.document().cages.size(), 1);
    CHECK_EQ(run(editor, "open " + file + " --as cage\nimport " + file + " --as mesh"), "");
    CHECK_EQ(editor.document().meshes.at(0).name, "tip");
    CHECK_NEAR(trianglesOf(editor.document().meshes[0]).volume(), 1 / 6.0, 1e-15);
    std::string dense = contentsOf(file);
    for (int k = 0; k < 40'000; ++k)
        dense += "f 1 2 3\n";
    CHECK_EQ(openBytes(dense, "file").document.meshes.size(), 1);
    CHECK_ERROR(openBytes(dense, "file", {.polygons = PolygonsAs::Cage}), "open it as a mesh");
}

TEST_CASE(
    "every kind of mesh that is written is read back, with its unit, names and colours where it has them") {
    const Scratch scratch;
    for (const std::string extension : {".stl", ".ply", ".obj", ".glb", ".3mf"}) {
        CAPTURE(extension);
        const std::string file = scratch / ("out" + extension);
        const Editor editor = after(fmt::format("units mm\nadd box --size 1 2 3 --at 5 6 7\ncolour "
                                                "3366cc\nexport {0}\nnew\nunits mm\nimport {0} --as mesh",
                                                file));
        const ReferenceMesh& mesh = editor.document().meshes.at(0);
        CHECK_NEAR(trianglesOf(mesh).volume(), 6.0, 1e-5);
        CHECK_NEAR(boxOfMesh(mesh).max, Vec3(5.5, 7, 8.5), 1e-5);
        if (extension != ".glb" && extension != ".3mf")
            continue;
        CHECK_EQ(mesh.name, "box");
        CHECK_EQ(mesh.colour, 0x3366CC);
        CHECK_ERROR(firstMeshOf(contentsOf(file).substr(0, 500), "a.3mf"), "cut short");
    }
}

TEST_CASE("the scenes of 3MF and GLB place their meshes, and share the triangles of instances") {
    // Each holds a tetrahedron of volume 1/6, once as it is, once moved, and once mirrored and stretched
    // by 2.
    for (const char* name : {"scene.3mf", "scene.glb"}) {
        CAPTURE(name);
        const Document document = openBytes(meshSample(name), name).document;
        REQUIRE_EQ(document.meshes.size(), 3);
        CHECK(document.unit == (name[6] == '3' ? Unit::Inch : Unit::Metre));
        CHECK(document.meshes[0].triangles == document.meshes[1].triangles);
        CHECK_NEAR(boxOfMesh(document.meshes[1]).centre(), Vec3(10.5, 0.5, 20.5), 1e-12);
        CHECK_NEAR(trianglesOf(document.meshes[2]).volume(), 1 / 3.0, 1e-12);
    }
}
