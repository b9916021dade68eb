#pragma once

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace loftsman {

using Vec2 = glm::dvec2;
using Vec3 = glm::dvec3;
using Vec4 = glm::dvec4;
using Vec2f = glm::vec2;
using Vec3f = glm::vec3;
using Vec4f = glm::vec4;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double pi = std::numbers::pi;

constexpr double toDegrees(double radians) {
    return radians * 180 / pi;
}
constexpr double toRadians(double degrees) {
    return degrees * pi / 180;
}

inline double lengthSquared(const Vec3& v) {
    return dot(v, v);
}
inline double largestMagnitude(const Vec3& v) {
    return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
}

/// The unit vector along `v`, or zero where `v` has no direction.
inline Vec3 unitOrZero(const Vec3& v) {
    const double size = length(v);
    return size > 0 ? v / size : Vec3(0);
}

/// In radians, and accurate for small angles, where the arc cosine is not.
inline double angleBetween(const Vec3& a, const Vec3& b) {
    return std::atan2(length(cross(a, b)), dot(a, b));
}

/// Some unit vector at right angles to `v`, which must not be zero.
inline Vec3 perpendicularTo(const Vec3& v) {
    return normalize(cross(v, std::abs(v.x) < std::abs(v.z) ? Vec3(1, 0, 0) : Vec3(0, 0, 1)));
}

inline double distanceToSegment(const Vec3& point, const Vec3& a, const Vec3& b) {
    const Vec3 chord = b - a;
    const double size = lengthSquared(chord);
    const double t = size > 0 ? std::clamp(dot(point - a, chord) / size, 0.0, 1.0) : 0.0;
    return length(point - a - t * chord);
}

/// An axis-aligned box, empty until something is added.
struct Box {
    Vec3 min{infinity};
    Vec3 max{-infinity};

    void add(const Vec3& point) { add(Box{point, point}); }
    /// By components, since glm::min calls through a pointer.
    void add(const Box& box) {
        min = {std::min(min.x, box.min.x), std::min(min.y, box.min.y), std::min(min.z, box.min.z)};
        max = {std::max(max.x, box.max.x), std::max(max.y, box.max.y), std::max(max.z, box.max.z)};
    }
    [[nodiscard]] bool empty() const { return min.x > max.x; }
    [[nodiscard]] Vec3 centre() const { return empty() ? Vec3(0) : 0.5 * (min + max); }
    [[nodiscard]] double diagonal() const { return empty() ? 0 : length(max - min); }
    [[nodiscard]] std::array<Vec3, 8> corners() const {
        std::array<Vec3, 8> all{};
        for (unsigned k = 0; k < 8; ++k)
            all[k] = {(k & 1U) != 0 ? max.x : min.x, (k & 2U) != 0 ? max.y : min.y,
                      (k & 4U) != 0 ? max.z : min.z};
        return all;
    }
    [[nodiscard]] double distanceTo(const Vec3& point) const {
        return length(point - glm::clamp(point, min, max));
    }
    /// How far rounding alone may move a point computed from coordinates of this size.
    [[nodiscard]] double roundingError() const {
        return empty() ? 0 : 16 * epsilon * std::max(largestMagnitude(min), largestMagnitude(max));
    }
};

inline bool boxesMeet(const Box& a, const Box& b) {
    return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y &&
           a.min.z <= b.max.z && b.min.z <= a.max.z;
}

template <class Points>
Box boxAround(const Points& points) {
    Box box;
    for (const Vec3& point : points)
        box.add(point);
    return box;
}

struct Ray {
    Vec3 origin{0};
    Vec3 direction{0, 0, 1}; ///< of unit length

    [[nodiscard]] Vec3 at(double distance) const { return origin + distance * direction; }
};

} // namespace loftsman
