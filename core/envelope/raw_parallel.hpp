#pragma once

#include "core/envelope/distance_field.hpp"

namespace loftsman {

/// The parallel of a surface, untrimmed: its triangles moved along their normals, a piece of a pipe at each
/// convex edge, and a piece of a ball at each corner. They are closed, and may cross. For an open surface, or
/// a distance below 0, there is one on both sides.
class RawParallel {
public:
    enum class Rim : std::uint8_t {
        Round,
        /// It stands square on the surface, one tolerance short of its border, and behind the surface the
        /// parallel is only a few tolerances off. So a boolean with the surface's part cuts it cleanly.
        Square,
        /// The same, but a few tolerances beyond the border. Across a narrow groove, a square one grazes the
        /// far bank.
        Lipped
    };

    /// What is round is cut into chords that sag by about half the tolerance.
    RawParallel(const SmoothMesh& surface, double distance, double tolerance, Rim rim);

    /// Its radius is the distance.
    void addBall(const Vec3& centre);

    TriangleMesh mesh;
    std::vector<Vec3> ways; ///< in which each point has moved; 0 for one that has stayed

private:
    class Builder;

    double distance_;
    double arcStep_;
    TriangleMesh unitBall_;
};

} // namespace loftsman
