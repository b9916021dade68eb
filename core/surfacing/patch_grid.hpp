#pragma once

#include "core/base/progress.hpp"
#include "core/surfacing/border.hpp"

#include <functional>

/// A smooth surface over a rectangle of (u, v) becomes a grid of patches that ends exactly on given borders.
namespace loftsman {

/// Bicubics in rows, which share the control points of their sides.
struct PatchGrid {
    std::array<std::vector<double>, 2> breaks; ///< in u and in v, rising
    std::vector<Vec3> points;                  ///< with u running fastest

    [[nodiscard]] std::size_t cells(unsigned axis) const { return breaks[axis].size() - 1; }
    [[nodiscard]] std::size_t width(unsigned axis) const { return 3 * cells(axis) + 1; }
    /// The k-th control point along a side, `depth` rows in; sides are numbered as a patch's.
    Vec3& fromSide(unsigned side, std::size_t k, std::size_t depth);
    [[nodiscard]] Patch patch(std::size_t i, std::size_t j) const;
    [[nodiscard]] std::vector<Patch> patches() const;

    struct Jet {
        Vec3 point, du, dv, duv;
    };
    /// On the cell that holds `inside`.
    [[nodiscard]] Jet jetAt(Vec2 at, Vec2 inside) const;
};

struct GridPlan {
    /// Every joint of a border must be among them.
    std::array<std::vector<double>, 2> breaks;
    std::array<bool, 2> closed{};
    /// `inside` is the middle of the cell that asks, for a surface that has creases.
    std::function<PatchGrid::Jet(Vec2 at, Vec2 inside)> jetAt;

    struct Side {
        const Border* border = nullptr;
        std::function<double(double)> shareAt; ///< of the border, for a value of u or v
        Continuity wanted = Continuity::Position;
    };
    std::array<Side, 4> sides;
    Continuity wanted = Continuity::Tangent; ///< inside
};

struct FittedGrid {
    PatchGrid grid;
    /// The same before its sides were put on the borders. Those of converted faces are a little off their
    /// true surfaces, and this is not.
    PatchGrid ideal;
    Continuity reached = Continuity::Curvature; ///< at the worst seam that falls short
    Vec3 place{0};                              ///< of that
};

/// Cells are halved for as long as that brings the seams nearer to the continuity that is wanted.
FittedGrid fitGrid(GridPlan plan, Stage stage = {});

/// In rising order, without those that are within Border::jointNoise of one that comes earlier in the list.
std::vector<double> distinctBreaks(const std::vector<double>& breaks);

} // namespace loftsman
