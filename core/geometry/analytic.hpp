#pragma once

#include "core/base/names.hpp"
#include "core/geometry/affine.hpp"
#include "core/region/chart.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {

enum class SurfaceKind : std::uint8_t { Plane, Cylinder, Cone, Sphere, Torus, Freeform };
inline constexpr Names<SurfaceKind, 6> surfaceKindNames{
    "kind of surface", {"plane", "cylinder", "cone", "sphere", "torus", "freeform"}};

/// A plane, cylinder, cone, sphere or torus. Its normal points along z, or away from its axis or its spine.
/// On all but the plane, u is the angle about z.
struct Analytic {
    SurfaceKind kind = SurfaceKind::Plane;
    Axes axes;
    /// Of a cone, at the origin. Of a torus, that of its spine; below 0 it is the spindle that a tube leaves
    /// round the axis.
    double radius = 0;
    /// Of a torus, the radius of its tube. Of a cone, the half angle in radians by which it widens along z.
    double second = 0;

    [[nodiscard]] Foot nearest(const Vec3& point) const;
    /// A v that is beyond a pole or a tip is taken as there.
    [[nodiscard]] Foot at(Vec2 uv) const;
    [[nodiscard]] Domain domain() const;
    [[nodiscard]] double heightOf(const Vec3& point) const {
        const Foot foot = nearest(point);
        return dot(point - foot.on.point, foot.normal);
    }
    /// Nothing at the tip of a cone.
    [[nodiscard]] std::optional<Curvature> curvatureAt(const Foot& foot) const;
    /// Nothing where the image is of no such kind.
    [[nodiscard]] std::optional<Analytic> transformed(const Affine& map) const;
    /// The parallel surface at a height along the normal, unless it shrinks to nothing.
    [[nodiscard]] std::optional<Analytic> offsetBy(double height) const;
    /// Whether they are one surface within `reach`, as far as `size` from their origins.
    [[nodiscard]] bool coincides(const Analytic& other, double reach, double size) const;
    bool operator==(const Analytic&) const = default;
};

/// From two unit tangents at right angles, and the normal curvatures along them, which are the principal
/// ones.
Curvature principalCurvature(const Vec3& first, double alongFirst, const Vec3& second, double alongSecond);

} // namespace loftsman
