#pragma once

#include "core/document/document.hpp"
#include "core/surface/shape.hpp"

namespace loftsman {

enum class SnapKind : std::uint8_t { End, Midpoint, Centre, Quadrant, Point, Surface, Grid };
inline constexpr Names<SnapKind, 7> snapNames{
    "snap", {"End", "Midpoint", "Centre", "Quadrant", "Point", "Surface", "Grid"}};

struct Snap {
    SnapKind kind;
    Vec3 point;
    std::vector<Cubic> arc; ///< of a centre; pointing at this finds it too
};

/// The ends and middles of the lines, arcs and other smooth stretches of the visible curves and sharp edges,
/// and the centres of their arcs and of closed curves.
std::vector<Snap> snapsOf(std::span<const Curve> curves);
std::vector<Snap> snapsOf(const Model& model, const Topology& topology);

/// The nearest within `reach` pixels, of the kinds for which `wanted` is set, that the surface does not hide.
const Snap* snapUnder(std::span<const Snap> snaps, const std::array<bool, 7>& wanted, const Shape& shape,
                      const Projection& projection, Vec2 pixel, double reach);

} // namespace loftsman
