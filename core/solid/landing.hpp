#pragma once

#include "core/surface/topology.hpp"

/// The point of a surface that lies under a point in space.
namespace loftsman {

struct Landing {
    Vec2 uv{0};
    Vec3 point{0};
    Vec3 du{0};
    Vec3 dv{0};
    Vec3 normal{0};
    PatchId patch = none; ///< set only by the functions that are given a model

    /// Over the tangent plane, which stands in for the surface beyond its border.
    [[nodiscard]] double heightOf(const Vec3& target) const { return dot(target - point, normal); }
    /// How far beyond the border the target is.
    [[nodiscard]] double overhangOf(const Vec3& target) const {
        return length(cross(target - point, normal));
    }
};

/// At a pole, the tangents are those a hair inside.
Landing landAt(const Patch& patch, Vec2 uv);
/// The nearest point, by Newton's method from a landing near it.
Landing landOn(const Patch& patch, const Vec3& target, Landing from);
/// The point whose x and y are nearest to a place, from a start near it.
Landing landUnder(const Patch& patch, Vec2 place, Vec2 uv);

Landing landAt(const Model& model, PatchId patch, Vec2 uv);
/// As landOn(), but on across the seams that `open` has a bit for: bit s of open[p] is side s of patch p.
Landing landAcross(const Model& model, const Topology& topology, std::span<const std::uint8_t> open,
                   const Vec3& target, const Landing& from);

} // namespace loftsman
