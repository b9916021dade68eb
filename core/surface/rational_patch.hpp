#pragma once

#include "core/surface/patch.hpp"

#include <vector>

namespace loftsman {

/// A Bézier patch of any degree, as files hold them. Points are (wx, wy, wz, w), u fastest.
struct RationalPatch {
    std::size_t columns = 0; ///< the degree in u, plus 1
    std::size_t rows = 0;
    std::vector<Vec4> points;

    [[nodiscard]] const Vec4& at(std::size_t i, std::size_t j) const { return points[j * columns + i]; }
    /// Row `index` along u (axis 0), or that column along v.
    [[nodiscard]] std::vector<Vec4> line(unsigned axis, std::size_t index) const;

    /// Applies `map`, from one list of points to another, to every line along the axis.
    template <class Map>
    [[nodiscard]] RationalPatch mapLines(unsigned axis, const Map& map) const {
        RationalPatch result{columns, rows, {}};
        for (std::size_t index = 0; index < (axis == 0 ? rows : columns); ++index) {
            const std::vector<Vec4> mapped = map(line(axis, index));
            (axis == 0 ? result.columns : result.rows) = mapped.size();
            result.points.resize(result.columns * result.rows);
            for (std::size_t k = 0; k < mapped.size(); ++k)
                result.points[axis == 0 ? index * result.columns + k : k * columns + index] = mapped[k];
        }
        return result;
    }
};

/// Whether the degrees are at most 3 and the weights all equal.
bool isBicubic(const RationalPatch& patch);
/// The same surface, for a patch of which that holds.
Patch exactBicubic(const RationalPatch& patch);

/// Throws where the weight is not positive: the surface goes to infinity there.
Vec3 position(const RationalPatch& patch, Vec2 uv);

struct BicubicFit {
    Patch patch;
    double error = 0;  ///< a bound on the distance between points of equal (u, v); infinite if none was found
    Vec2 edgeError{0}; ///< the same on the sides along u, and along v
};

/// The bicubic with the same positions, derivatives and twists at the corners. Each of its edges depends on
/// that edge of the original alone.
BicubicFit hermiteFit(const RationalPatch& patch);

} // namespace loftsman
