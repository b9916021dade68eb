#pragma once

#include "core/base/vec.hpp"
#include "core/curve/curve.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace loftsman {

struct Affine {
    glm::dmat3 linear{1};
    Vec3 shift{0};

    [[nodiscard]] Vec3 operator()(const Vec3& point) const { return linear * point + shift; }
    /// Of a point (wx, wy, wz, w).
    [[nodiscard]] Vec4 operator()(const Vec4& point) const {
        return {linear * Vec3(point) + point.w * shift, point.w};
    }
    [[nodiscard]] Affine inverted() const {
        const glm::dmat3 back = glm::inverse(linear);
        return {back, -(back * shift)};
    }
    /// This map after the other.
    [[nodiscard]] Affine operator*(const Affine& first) const {
        return {linear * first.linear, (*this)(first.shift)};
    }
    /// A bound on the factor by which it stretches any length, which is exact for turns and for scales along
    /// the axes.
    [[nodiscard]] double stretch() const {
        const glm::dmat3 squares = glm::transpose(linear) * linear;
        return std::sqrt(
            largestMagnitude(glm::abs(squares[0]) + glm::abs(squares[1]) + glm::abs(squares[2])));
    }

    static Affine scaling(const Vec3& factors, const Vec3& centre = Vec3(0)) {
        return {glm::dmat3(Vec3(factors.x, 0, 0), Vec3(0, factors.y, 0), Vec3(0, 0, factors.z)),
                centre - factors * centre};
    }
};

inline Curve movedBy(Curve curve, const Affine& map) {
    for (std::size_t k = 0; k < curve.points.size(); ++k)
        curve.points[k] = curve.kind == CurveKind::Hermite && k % 2 == 1 ? map.linear * curve.points[k]
                                                                         : map(curve.points[k]);
    return curve;
}

/// A point with three unit directions at right angles, which are right-handed.
struct Axes {
    Vec3 origin{0};
    Vec3 z{0, 0, 1};
    Vec3 x{1, 0, 0};

    /// Its x is as near to `towards` as it can be.
    static Axes along(const Vec3& origin, const Vec3& axis, const Vec3& towards = Vec3(1, 0, 0)) {
        constexpr double leastSine = 1e-6; // below this, rounding would choose the direction
        const Vec3 z = normalize(axis);
        const Vec3 across = towards - dot(towards, z) * z;
        return {origin, z,
                length(across) > leastSine * length(towards) ? normalize(across) : perpendicularTo(z)};
    }
    [[nodiscard]] Vec3 y() const { return cross(z, x); }
    [[nodiscard]] Vec3 toLocal(const Vec3& point) const {
        return {dot(point - origin, x), dot(point - origin, y()), dot(point - origin, z)};
    }
    /// From its own coordinates to space.
    [[nodiscard]] Affine placement() const { return {glm::dmat3(x, y(), z), origin}; }
    bool operator==(const Axes&) const = default;
};

} // namespace loftsman
