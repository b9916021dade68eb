#pragma once

#include "core/curve/cubic.hpp"

#include <array>

namespace loftsman {

/// A bicubic Bézier patch, S(u, v) = Σ Bᵢ(u) Bⱼ(v) Pᵢⱼ, with Pᵢⱼ at index 4j + i. Its normal is Su × Sv.
///
///            side 2
///         12 13 14 15        v
///   side   8  9 10 11  side  ↑     Every side runs with its rising parameter,
///    3     4  5  6  7   1    └→ u  so sides 2 and 3 run against the anticlockwise border.
///          0  1  2  3
///            side 0
using Patch = std::array<Vec3, 16>;

/// The index of the k-th control point along a side, in the row `depth` steps in from it.
constexpr unsigned sideSlot(unsigned side, unsigned k, unsigned depth = 0) {
    switch (side) {
    case 0: return 4 * depth + k;
    case 1: return 4 * k + 3 - depth;
    case 2: return 4 * (3 - depth) + k;
    default: return 4 * k + depth;
    }
}

/// 0 for a side that runs along u, 1 for one along v.
constexpr unsigned sideAxis(unsigned side) {
    return side % 2;
}
constexpr bool runsAnticlockwise(unsigned side) {
    return side < 2;
}

/// The (u, v) at parameter t along a side.
inline Vec2 sideParameter(unsigned side, double t) {
    const double across = side == 1 || side == 2 ? 1 : 0;
    return sideAxis(side) == 0 ? Vec2(t, across) : Vec2(across, t);
}

/// The four values of a 4×4 net along a side, `depth` rows in.
template <class Value>
std::array<Value, 4> sideRow(const std::array<Value, 16>& net, unsigned side, unsigned depth = 0) {
    return {net[sideSlot(side, 0, depth)], net[sideSlot(side, 1, depth)], net[sideSlot(side, 2, depth)],
            net[sideSlot(side, 3, depth)]};
}

/// Applies `map`, from four values to four, to every row along u (axis 0) or along v (axis 1).
template <class Value, class Map>
std::array<Value, 16> mapRows(std::array<Value, 16> net, unsigned axis, const Map& map) {
    const unsigned side = axis == 0 ? 0 : 3;
    for (unsigned depth = 0; depth < 4; ++depth) {
        const std::array<Value, 4> row = map(sideRow(net, side, depth));
        for (unsigned k = 0; k < 4; ++k)
            net[sideSlot(side, k, depth)] = row[k];
    }
    return net;
}

/// The net with u and v exchanged, which turns the normal over.
template <class Value>
std::array<Value, 16> transposed(const std::array<Value, 16>& net) {
    std::array<Value, 16> result{};
    for (unsigned k = 0; k < 16; ++k)
        result[k] = net[4 * (k % 4) + k / 4];
    return result;
}

/// The net with u reversed, which turns the normal over.
template <class Value>
std::array<Value, 16> flipped(const std::array<Value, 16>& net) {
    std::array<Value, 16> result{};
    for (unsigned k = 0; k < 16; ++k)
        result[k] = net[k ^ 3U];
    return result;
}

/// The control points of the part between two corners in (u, v).
template <class Value>
std::array<Value, 16> subPatch(const std::array<Value, 16>& net, Vec2 from, Vec2 to) {
    const auto alongU = mapRows(net, 0, [&](const auto& row) { return piece(row, from.x, to.x); });
    return mapRows(alongU, 1, [&](const auto& row) { return piece(row, from.y, to.y); });
}

struct Partials {
    Vec3 du;
    Vec3 dv;
};

Vec3 position(const Patch& patch, Vec2 uv);
Partials partials(const Patch& patch, Vec2 uv);

/// The coefficients of S(u + x, v + y) = Σ Cₖₗ xᵏ yˡ, with Cₖₗ at index 4l + k.
std::array<Vec3, 16> taylorAt(const Patch& patch, Vec2 uv);

Patch translated(Patch patch, const Vec3& offset);

/// Upper bounds on the lengths of the derivatives over the whole patch.
struct DerivativeBounds {
    double u = 0, v = 0, uu = 0, uv = 0, vv = 0;
};
DerivativeBounds derivativeBounds(const Patch& patch);

} // namespace loftsman
