#include "core/mesh_files/mesh_file.hpp"

#include "core/file/source.hpp"

namespace loftsman {
namespace {

void writeObjMesh(OutputFile& out, const MeshSource& source) {
    const Mesh& mesh = source.mesh;
    const std::size_t lines = mesh.positions.size() + mesh.corners.size() + mesh.triangles.size();
    std::size_t done = 0;
    for (const Vec3& p : mesh.positions) {
        out.progress(done++, lines);
        out.print("v {} {} {}\n", p.x, p.y, p.z);
    }
    for (const Corner& corner : mesh.corners) {
        out.progress(done++, lines);
        out.print("vt {} {}\nvn {} {} {}\n", corner.uv.x, corner.uv.y, corner.normal.x, corner.normal.y,
                  corner.normal.z);
    }
    std::string group;
    for (PatchId patch = 0; patch < source.model.size(); ++patch) {
        const std::string_view own = source.model.nameOf(patch);
        std::string name =
            own.empty() ? fmt::format("Part_{}", source.topology.partOf(patch)) : escapeName(own);
        // A space would put the faces in two groups.
        std::replace(name.begin(), name.end(), ' ', '_');
        if (name != group)
            out.print("g {}\n", group = name);
        for (const Triangle& t : mesh.trianglesOf(patch)) {
            out.progress(done++, lines);
            const Triangle v = mesh.vertices(t);
            out.print("f {0}/{1}/{1} {2}/{3}/{3} {4}/{5}/{5}\n", v[0] + 1, t[0] + 1, v[1] + 1, t[1] + 1,
                      v[2] + 1, t[2] + 1);
        }
    }
}

void writeStl(OutputFile& out, const Mesh& mesh) {
    out.print("{:80}", "Binary STL from Loftsman");
    out.raw(static_cast<std::uint32_t>(mesh.triangles.size()));
    for (std::size_t k = 0; k < mesh.triangles.size(); ++k) {
        out.progress(k, mesh.triangles.size());
        const Triangle v = mesh.vertices(mesh.triangles[k]);
        std::array<Vec3f, 4> facet{Vec3f(0), mesh.positions[v[0]], mesh.positions[v[1]],
                                   mesh.positions[v[2]]};
        facet[0] = unitOrZero(cross(Vec3(facet[2] - facet[1]), Vec3(facet[3] - facet[1])));
        out.raw(facet);
        out.raw(std::uint16_t{0});
    }
}

/// PLY has one normal for each vertex, so a crease gets the mean of its two.
void writePly(OutputFile& out, const Mesh& mesh) {
    std::vector<Vec3f> normals(mesh.positions.size(), Vec3f(0));
    for (const Corner& corner : mesh.corners)
        normals[corner.vertex] += corner.normal;
    out.print("ply\nformat binary_little_endian 1.0\ncomment from Loftsman\nelement vertex {}\n"
              "property double x\nproperty double y\nproperty double z\nproperty float nx\nproperty float "
              "ny\nproperty float nz\n"
              "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
              mesh.positions.size(), mesh.triangles.size());
    for (std::size_t k = 0; k < mesh.positions.size(); ++k) {
        out.progress(k, mesh.positions.size());
        out.raw(mesh.positions[k]);
        out.raw(Vec3f(unitOrZero(normals[k])));
    }
    for (const Triangle& triangle : mesh.triangles) {
        out.raw(std::uint8_t{3});
        out.raw(mesh.vertices(triangle));
    }
}

} // namespace

double storageError(MeshFormat format, const Box& bounds) {
    if (bounds.empty() || format == MeshFormat::Obj || format == MeshFormat::Ply ||
        format == MeshFormat::ThreeMf)
        return 0;
    return 0x1p-24 * length(glm::max(glm::abs(bounds.min), glm::abs(bounds.max)));
}

void saveMesh(const std::filesystem::path& path, const MeshSource& source, Stage stage) {
    const MeshFormat format = meshExtensions.parse(extensionOf(path));
    if (source.mesh.triangles.empty())
        throw Error("there are no triangles to write");
    OutputFile out(path, stage);
    switch (format) {
    case MeshFormat::Obj: writeObjMesh(out, source); break;
    case MeshFormat::Stl: writeStl(out, source.mesh); break;
    case MeshFormat::Ply: writePly(out, source.mesh); break;
    case MeshFormat::Glb: writeGlb(out, source); break;
    case MeshFormat::ThreeMf: write3mf(out, source); break;
    }
    out.commit();
}

} // namespace loftsman
