// Meshes as a .loft file holds them. docs/formats.md has the layout.
#include "core/base/limits.hpp"
#include "core/document/meshes.hpp"
#include "core/file/bytes.hpp"
#include "core/loft/loft_fields.hpp"

namespace loftsman {
namespace {

[[noreturn]] void throwDamagedMesh() {
    throw Error("the triangles of a mesh are damaged");
}

/// By its bits, since compilers have dropped the rounding of a cast there and back.
bool fitsFloat(double value) {
    constexpr std::uint64_t extraBits = (std::uint64_t{1} << 29U) - 1;
    return value == 0 || (std::abs(value) > 1e-37 && (std::bit_cast<std::uint64_t>(value) & extraBits) == 0);
}

template <class Number, class Rows>
std::string packedRows(const Rows& rows) {
    std::string bytes;
    bytes.reserve(3 * sizeof(Number) * rows.size());
    for (const auto& row : rows) {
        for (int k = 0; k < 3; ++k)
            appendNumber(bytes, static_cast<Number>(row[k]));
    }
    return toBase64(bytes);
}

template <class Number, class Row>
std::vector<Row> unpackedRows(std::string_view text) {
    const std::optional<std::string> bytes = fromBase64(text);
    if (!bytes || bytes->size() % (3 * sizeof(Number)) != 0)
        throwDamagedMesh();
    std::vector<Row> rows(bytes->size() / (3 * sizeof(Number)));
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const char* at = bytes->data() + 3 * sizeof(Number) * k;
        rows[k] = {numberAt<Number>(at), numberAt<Number>(at + sizeof(Number)),
                   numberAt<Number>(at + 2 * sizeof(Number))};
    }
    return rows;
}

TriangleMesh unpackedMesh(const StoredMesh& stored) {
    TriangleMesh mesh{stored.single ? unpackedRows<float, Vec3>(stored.points)
                                    : unpackedRows<double, Vec3>(stored.points),
                      unpackedRows<std::uint32_t, Triple>(stored.triangles)};
    for (const Triple& colour : unpackedRows<std::uint8_t, Triple>(stored.colours))
        mesh.colours.push_back(colour[0] << 16U | colour[1] << 8U | colour[2]);
    std::ranges::for_each(mesh.points, [](const Vec3& point) { requireUsable(point); });
    if (mesh.triangles.empty() || mesh.triangles.size() > limits::meshTriangles ||
        (!mesh.colours.empty() && mesh.colours.size() != mesh.points.size()) ||
        std::ranges::any_of(mesh.triangles,
                            [&](const Triple& each) { return std::ranges::max(each) >= mesh.points.size(); }))
        throwDamagedMesh();
    return mesh;
}

} // namespace

StoredMesh storedMesh(std::span<const ReferenceMesh> meshes, std::size_t index) {
    const ReferenceMesh& own = meshes[index];
    StoredMesh stored{own,
                      {own.axes.begin(), own.axes.end()},
                      own.colour == none ? "" : fmt::format("#{:06x}", own.colour)};
    stored.like = static_cast<std::uint32_t>(
        std::ranges::find(meshes, own.triangles, &ReferenceMesh::triangles) - meshes.begin());
    if (stored.like < index)
        return stored;
    const TriangleMesh& mesh = own.triangles->mesh;
    stored.single = std::ranges::all_of(mesh.points, [](const Vec3& point) {
        return fitsFloat(point.x) && fitsFloat(point.y) && fitsFloat(point.z);
    });
    stored.points = stored.single ? packedRows<float>(mesh.points) : packedRows<double>(mesh.points);
    stored.triangles = packedRows<std::uint32_t>(mesh.triangles);
    std::vector<Triple> colours(mesh.colours.size());
    std::ranges::transform(mesh.colours, colours.begin(), [](std::uint32_t colour) {
        return Triple{colour >> 16U, colour >> 8U, colour};
    });
    stored.colours = packedRows<std::uint8_t>(colours);
    return stored;
}

void restoreMesh(std::vector<ReferenceMesh>& meshes, const StoredMesh& stored, std::uint32_t colour) {
    if (stored.like > meshes.size() || stored.axes.size() != 3)
        throwDamagedMesh();
    if (meshes.size() == limits::meshes)
        throw Error(fmt::format("there are more than the limit of {} meshes", limits::meshes));
    ReferenceMesh mesh = stored.mesh;
    std::ranges::copy(stored.axes, mesh.axes.begin());
    mesh.colour = colour;
    mesh.triangles = stored.like < meshes.size()
                         ? meshes[stored.like].triangles
                         : std::make_shared<const SharedTriangles>(unpackedMesh(stored));
    if (!keepsForm(placementOf(mesh)))
        throw Error("the axes of a mesh must be alike in length, at right angles, and right-handed");
    meshes.push_back(movedBy(std::move(mesh), {}));
}

} // namespace loftsman
