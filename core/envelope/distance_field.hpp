#pragma once

#include "core/base/progress.hpp"
#include "core/fit/triangle_mesh.hpp"

namespace loftsman {

struct FieldSample {
    Vec3 point{0};
    double value = 0;              ///< above 0 in the clear; it changes no faster than the point moves
    Vec3 normal{0};                ///< the way in which it rises
    double height = 0;             ///< over the part; below 0 inside it
    std::uint32_t triangle = none; ///< the nearest of the wall
};

struct SmoothMesh {
    TriangleMesh mesh;
    std::vector<std::array<Vec3f, 3>> normals; ///< of the surface, at the corners of each triangle
};

/// The direction at a point of a triangle, from those at its corners.
Vec3 blendedWay(const std::array<Vec3, 3>& corners, const std::array<Vec3, 3>& ways, const Vec3& point);

/// Its points, with those of its border moved outward along it, or by less than 0 inward.
std::vector<Vec3> withBorderMoved(const SmoothMesh& surface, double by);

/// How far a point is beyond a distance from a closed part: outside it, or for a distance below 0 inside it.
/// Openings keep no distance, so the clear space bulges out through them. An open surface has no inside.
class DistanceField {
public:
    /// The part is meshed within `slack`. The openings are in rising order.
    DistanceField(const Model& part, std::span<const PatchId> openings, double distance, double slack,
                  Stage stage = {});
    DistanceField(const DistanceField&) = delete;
    DistanceField& operator=(const DistanceField&) = delete;

    /// A sample that is near saves most of the search.
    [[nodiscard]] FieldSample at(const Vec3& point, const FieldSample& near = {}) const;
    /// Whether the value is below a level. `near` is kept up to date, and often spares the search.
    [[nodiscard]] bool isBelow(const Vec3& point, double level, FieldSample& near) const;
    /// Whether the value is proved to be below `-depth` all over a triangle. `near` is kept up to date.
    [[nodiscard]] bool covers(const std::array<Vec3, 3>& corners, double depth, FieldSample& near) const;
    [[nodiscard]] const SmoothMesh& wall() const { return wall_; }
    [[nodiscard]] bool isClosed() const { return closed_; }
    [[nodiscard]] bool hasOpenings() const { return !open_.mesh.triangles.empty(); }
    /// Whether a wall outside the part may end there, short of the distance: by an opening, or in the part.
    [[nodiscard]] bool mayEndAt(const FieldSample& sample) const;
    /// Of an open surface.
    void extendBorder(double by);
    /// From now on, the value is no farther from 0 than the point is from these triangles.
    void addEnds(TriangleMesh ends);
    /// Without its sign.
    [[nodiscard]] double distance() const { return std::abs(distance_); }

private:
    struct Skin : SmoothMesh {
        std::optional<TriangleTree> tree;

        /// From a foot to its point, without the roughness of the facets.
        [[nodiscard]] Vec3 wayFrom(const TriangleFoot& foot, const Vec3& point) const;
    };
    [[nodiscard]] bool isInside(Vec3 point) const;

    Skin wall_;
    Skin open_;
    Skin ends_;
    double distance_;
    bool closed_;
};

} // namespace loftsman
