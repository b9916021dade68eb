#pragma once

#include "core/mesh/density.hpp"

namespace loftsman {

/// Lengths in (u, v), such that a triangle whose edges are all 1 long just meets a tolerance.
struct Metric {
    double uu = 0, uv = 0, vv = 0;

    [[nodiscard]] double product(Vec2 a, Vec2 b) const {
        return uu * a.x * b.x + uv * (a.x * b.y + a.y * b.x) + vv * a.y * b.y;
    }
    [[nodiscard]] double squared(Vec2 d) const { return product(d, d); }
    [[nodiscard]] double determinant() const { return uu * vv - uv * uv; }
    Metric operator+(const Metric& other) const { return {uu + other.uu, uv + other.uv, vv + other.vv}; }
    Metric operator*(double factor) const { return {uu * factor, uv * factor, vv * factor}; }
};

/// Says how large triangles may be, from the curvature of a patch. It guides, and proves nothing.
class Sizing {
public:
    struct Sample {
        Vec3 position;
        Vec3 normal;  ///< zero where the patch is singular
        Metric bulge; ///< of an edge along the normal, with its sign, as a share of the tolerance
        Metric metric;
    };

    Sizing(const Patch& patch, double tolerance);

    [[nodiscard]] Sample at(Vec2 uv) const;
    /// What the patch asks of one of its sides.
    [[nodiscard]] Density along(unsigned side) const;

private:
    std::array<Vec3, 16> terms_;
    double perBend_;
    double perSizeSquared_;
};

/// Knots that are at least as dense as asked, and between which the curve is within `tolerance` of its
/// chords. `sag` becomes a bound on how far it is. Throws where that takes more than `limit`.
Knots knotsWithin(const Cubic& curve, Density asked, double tolerance, std::size_t limit, double& sag);

} // namespace loftsman
