#pragma once

#include "core/surface/patch.hpp"

#include <span>

namespace loftsman {

/// The shares of the second derivatives that only move a point along the surface: Suu ≈ `uu` Su,
/// Suv ≈ `uv.x` Su + `uv.y` Sv, and Svv ≈ `vv` Sv. They are four of the Christoffel symbols.
struct Drift {
    double uu = 0;
    Vec2 uv{0};
    double vv = 0;
};

/// The control points of Suu, Suv and Svv side by side, in a form that the compiler gives to the vector unit.
class BendNet {
public:
    BendNet() = default;
    /// `unit` is about their size.
    BendNet(const Patch& patch, double unit);

    /// Keeps its first half along an axis, and gives the second.
    void halve(unsigned axis, BendNet& second);

    /// Takes away the drift that leaves least, within `most` of 0, and returns it. The arguments are those
    /// that the net was made of.
    Drift removeDrift(const Patch& patch, double unit, const Drift& most);

    /// Of each point of the three, with itself and the others.
    struct Products {
        std::array<float, 16> uuUu, uvUv, vvVv, uuUv, uvVv, uuVv;
    };
    [[nodiscard]] Products products() const;

private:
    std::array<std::array<Vec4f, 3>, 16> points_;
};

/// A patch is bounded in no more pieces than this.
inline constexpr std::size_t mostBendNets = 16;

/// An (a, b) for which |Suu x² + 2 Suv xy + Svv y²| ≤ a x² + b y² at all the points, in the nets' unit.
Vec2 ellipseAround(std::span<const BendNet> pieces);

} // namespace loftsman
