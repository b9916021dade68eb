#pragma once

#include "core/base/progress.hpp"
#include "core/document/meshes.hpp"
#include "core/file/source.hpp"

#include <utility>

/// One reader for each format of meshes. All throw ParseError; core/io/open.hpp chooses among them.
namespace loftsman {

struct MeshReading {
    std::vector<ReferenceMesh> meshes; ///< a name is empty where the file has none
    std::optional<Unit> unit;
    std::vector<std::string> warnings;
    std::size_t triangles = 0;

    /// Welds it, and returns it without a place in `meshes`. Its triangles are null if it has none.
    ReferenceMesh make(TriangleMesh mesh, std::string_view name);
    /// Unless it has no triangles.
    void add(ReferenceMesh mesh);
    /// The same for one that a scene has put somewhere, perhaps under another name. One that is scaled to
    /// nothing is left out.
    void place(const ReferenceMesh& mesh, std::string_view name, const Affine& map);
};

/// Throws if that many triangles or points are beyond the limit.
void requireMeshSize(double count);
/// As a fan, or where that would leave the polygon, ear by ear. Its corners must be among the points.
void addPolygon(TriangleMesh& mesh, std::span<const std::uint32_t> corners);
/// Every other triangle of a strip runs the other way. Those with a corner twice only join strips.
void addStrip(TriangleMesh& mesh, std::span<const std::uint32_t> corners);
/// With one colour for each triangle, or `none`. Where they differ, each gets points of its own.
void paintTriangles(TriangleMesh& mesh, const std::vector<std::uint32_t>& colours);
/// From shares of 0 to 1.
std::uint32_t packedColour(const Vec3& colour);
/// Takes the first word off the text; it is empty at the end.
std::string_view takeWord(std::string_view& text);

/// Whether it is as long as it says, or else has what only a binary STL file has.
bool looksLikeBinaryStl(std::string_view bytes, bool named);
bool looksLikeThreeMf(std::string_view bytes);

MeshReading readBinaryStl(std::string_view bytes, Stage stage);
MeshReading readTextStl(std::string_view text, Stage stage);
MeshReading readPly(std::string_view bytes, Stage stage);
MeshReading readObjMesh(std::string_view text, Stage stage);
MeshReading readGlb(std::string_view bytes, Stage stage);
MeshReading readThreeMf(std::string_view bytes, Stage stage);

/// What an OBJ file is made of, without reading its numbers.
struct ObjCensus {
    std::size_t faces = 0;
    std::size_t triangles = 0;
    std::size_t corners = 0;
    bool surfaces = false;
};
ObjCensus censusOfObj(std::string_view text);

} // namespace loftsman
