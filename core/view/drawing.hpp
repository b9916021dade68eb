#pragma once

#include "core/curve/cubic.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace loftsman {

/// sRGB and opacity.
using Colour = std::array<std::uint8_t, 4>;

namespace colours {
inline constexpr Colour net{150, 165, 185, 150};
inline constexpr Colour point{235, 240, 248, 255};
inline constexpr Colour selected{255, 166, 48, 255};
inline constexpr Colour hover{255, 240, 130, 255};
inline constexpr Colour pinned{240, 84, 84, 255};
inline constexpr Colour curve{110, 214, 255, 255};
inline constexpr Colour comb{236, 120, 206, 200};
inline constexpr Colour ink{20, 24, 32, 255};
inline constexpr std::array<Colour, 3> axes{{{232, 88, 88, 255}, {120, 204, 96, 255}, {92, 148, 250, 255}}};
/// Seams that are G0, G1 and G2, and edges that are not seams.
inline constexpr std::array<Colour, 4> continuity{
    {{240, 70, 70, 255}, {245, 205, 60, 255}, {60, 200, 120, 255}, {190, 110, 255, 255}}};
} // namespace colours

/// Lines and round dots in space, with sizes in pixels.
struct Drawing {
    /// A dot is a stroke that ends where it starts.
    struct Stroke {
        Vec3 from, to;
        Colour colour;
        float width;

        bool operator==(const Stroke&) const = default;
    };
    std::vector<Stroke> strokes;

    bool operator==(const Drawing&) const = default;

    void line(const Vec3& from, const Vec3& to, Colour colour, float width = 1) {
        strokes.push_back({from, to, colour, width});
    }
    void dot(const Vec3& at, Colour colour, float diameter) {
        line(at, at, colours::ink, diameter + 2);
        line(at, at, colour, diameter);
    }
    void polyline(std::span<const Vec3> points, Colour colour, float width = 1) {
        for (std::size_t k = 1; k < points.size(); ++k)
            line(points[k - 1], points[k], colour, width);
    }
    void cubic(const Cubic& curve, Colour colour, float width, int steps = 24) {
        for (int k = 0; k < steps; ++k)
            line(pointAt(curve, 1.0 * k / steps), pointAt(curve, (k + 1.0) / steps), colour, width);
    }
};

} // namespace loftsman
