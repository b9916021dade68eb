#pragma once

#include "core/cage/limit.hpp"

namespace loftsman {

/// What follows from the polygons of a cage alone, wherever its vertices are. Each corner h of a face has a
/// block of four patches, 4h to 4h + 3, anticlockwise from the corner. Points and patches count from the
/// cage's first.
class CageSurface {
public:
    explicit CageSurface(const Cage& cage) : levels_(levelsOf(cage)) {}

    [[nodiscard]] const HalfEdges& mesh() const { return levels_[0]; }
    [[nodiscard]] std::uint32_t patchCount() const { return 4 * mesh().size(); }
    [[nodiscard]] std::uint32_t pointCount() const { return firstCornerPoint() + levels_[2].vertexCount(); }
    /// The point at which the surface has a vertex.
    [[nodiscard]] PointId pointOfVertex(std::uint32_t vertex) const { return firstCornerPoint() + vertex; }
    /// Its points and creases; its `source` is its face. Point 0 is inside patch 0.
    [[nodiscard]] Face faceOf(PatchId patch) const;

    /// The corners whose blocks depend on any of the vertices, in rising order.
    [[nodiscard]] std::vector<std::uint32_t> blocksAround(std::vector<std::uint32_t> vertices) const;
    /// The points of these blocks, each once and in rising order.
    [[nodiscard]] std::vector<std::pair<PointId, Vec3>> pointsOf(std::span<const Vec3> vertices,
                                                                 std::span<const std::uint32_t> blocks) const;
    [[nodiscard]] std::vector<Vec3> allPoints(std::span<const Vec3> vertices) const;
    [[nodiscard]] Patch patchOf(std::span<const Vec3> vertices, PatchId patch) const;

    /// The vertices after one step of subdivision.
    [[nodiscard]] std::vector<Vec3> refinedVertices(std::span<const Vec3> vertices) const;

private:
    [[nodiscard]] std::uint32_t firstCornerPoint() const {
        return levels_[2].size() + 2 * levels_[2].edgeCount();
    }

    CageLevels levels_;
};

/// Puts a cage's patches into a model before patch `at`, with new points, and sets its `firstPoint`. `looks`
/// has the name, the colour and the visibility of each face, or of all.
void placeCage(Model& model, Cage& cage, const CageSurface& surface, std::span<const Face> looks,
               std::size_t at);

/// The piece of the polygon that a patch stands for.
Patch flatPatchOf(const Cage& cage, const HalfEdges& mesh, PatchId patch);

} // namespace loftsman
