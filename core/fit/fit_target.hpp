#pragma once

#include "core/fit/triangle_mesh.hpp"

namespace loftsman {

/// A mended mesh, ready to be fitted: with its sharp edges and open borders, as lines from corner to corner.
class FitTarget {
public:
    /// An edge that is sharper than the angle, in radians, counts if it is still so at the scale of the
    /// tolerance.
    FitTarget(TriangleMesh surface, double wanted, double angle);
    FitTarget(const FitTarget&) = delete;
    FitTarget& operator=(const FitTarget&) = delete;

    /// The nearest point at which the mesh faces about this way, unless that is much farther than the nearest
    /// of all.
    [[nodiscard]] TriangleFoot footFacing(const Vec3& point, const Vec3& normal, double reach,
                                          std::uint32_t hint = none) const;
    /// On one of the lines; the triangle is one of `segments`.
    [[nodiscard]] TriangleFoot footOnLine(const Vec3& point, std::uint32_t line,
                                          std::uint32_t hint = none) const;

    double tolerance;
    TriangleMesh mesh;
    TriangleTree tree;
    std::vector<Vec3> normals;         ///< of the triangles, without the noise of those that are small
    std::vector<std::uint32_t> lineOf; ///< for each of `segments`
    std::vector<bool> corners;         ///< for each point
    /// The edges of the lines, as triangles with the second corner twice, over the same numbers as the
    /// mesh's.
    TriangleMesh segments;

private:
    std::optional<TriangleTree> segmentTree_;
};

} // namespace loftsman
