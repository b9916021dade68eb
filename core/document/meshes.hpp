#pragma once

#include "core/document/document.hpp"
#include "core/fit/triangle_mesh.hpp"
#include "core/geometry/affine.hpp"

#include <mutex>

/// What is done with the meshes of a document.
namespace loftsman {

/// Of a mesh that has none: that of clay.
inline constexpr std::uint32_t plainMeshColour = 0xC9BBA8;

/// Triangles that never change, so that copies, instances and steps of undo can share them.
class SharedTriangles {
public:
    explicit SharedTriangles(TriangleMesh given) : mesh(std::move(given)), box(boxAround(mesh.points)) {}

    /// It is made when it is first asked for, on any thread.
    [[nodiscard]] const TriangleTree& tree() const {
        std::call_once(made_, [this] { tree_.emplace(mesh); });
        return *tree_;
    }

    struct Facts {
        double area = 0;
        std::optional<double> volume; ///< if it is closed
    };
    /// And so are these.
    [[nodiscard]] const Facts& facts() const;

    const TriangleMesh mesh;
    const Box box;

private:
    mutable std::once_flag made_;
    mutable std::optional<TriangleTree> tree_;
    mutable std::once_flag measured_;
    mutable Facts facts_;
};

inline Affine placementOf(const ReferenceMesh& mesh) {
    return {glm::dmat3(mesh.axes[0], mesh.axes[1], mesh.axes[2]), mesh.origin};
}

/// Whether a map only turns, moves and scales evenly.
bool keepsForm(const Affine& map);
/// Any other map gives it triangles of its own. Throws if it would be flat, or out of range.
ReferenceMesh movedBy(ReferenceMesh mesh, const Affine& map);
/// In the document's coordinates.
TriangleMesh trianglesOf(const ReferenceMesh& mesh);
Box boxOfMesh(const ReferenceMesh& mesh);

/// Adds it under its name, or under that with a number if the name is taken.
void addMesh(std::vector<ReferenceMesh>& meshes, ReferenceMesh mesh);

struct MeshHit {
    std::uint32_t mesh = none;
    Vec3 point{0};
    double distance = infinity; ///< along a ray, in lengths of its direction
    Vec3 corner{0};             ///< the nearest of its triangle
};

/// The first of the meshes that show.
std::optional<MeshHit> meshAlong(std::span<const ReferenceMesh> meshes, const Ray& ray);
/// On those that show, or if none does, on all.
MeshHit nearestOnMeshes(std::span<const ReferenceMesh> meshes, const Vec3& point);
/// Where it crosses the plane on which coordinate `axis` is `level`.
std::vector<std::array<Vec3, 2>> sectionOfMesh(const ReferenceMesh& mesh, int axis, double level);

} // namespace loftsman
