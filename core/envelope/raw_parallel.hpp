#pragma once

#include "core/envelope/distance_field.hpp"

namespace loftsman {

/// The parallel of a surface, untrimmed: its triangles moved along their normals, a piece of a pipe at each
/// convex edge, and a piece of a ball at each corner. They are closed, and may cross. For an open surface, or
/// a distance below 0, there is one on both sides.
class RawParallel {
public:
    /// What is round is cut into chords that sag by about half the tolerance.
    RawParallel(const SmoothMesh& surface, double distance, double tolerance);

    /// Its radius is the distance.
    void addBall(const Vec3& centre);

    TriangleMesh mesh;
    std::vector<Vec3> ways; ///< in which each point has moved

private:
    class Builder;

    double distance_;
    double arcStep_;
    TriangleMesh unitBall_;
};

} // namespace loftsman
