#pragma once

#include "core/curve/cubic.hpp"

namespace loftsman {

/// The M of Q(t) = T·M·G, where T = [t³ t² t 1] and G holds four points or tangents. Indexed [row][column].
using BasisMatrix = std::array<std::array<double, 4>, 4>;

inline constexpr BasisMatrix bezierMatrix{{{-1, 3, -3, 1}, {3, -6, 3, 0}, {-3, 3, 0, 0}, {1, 0, 0, 0}}};
/// For G = [Q(0), Q(1), Q′(0), Q′(1)].
inline constexpr BasisMatrix hermiteMatrix{{{2, -2, 1, 1}, {-3, 3, -2, -1}, {0, 0, 1, 0}, {1, 0, 0, 0}}};
inline constexpr BasisMatrix bsplineMatrix{
    {{-1.0 / 6, 0.5, -0.5, 1.0 / 6}, {0.5, -1, 0.5, 0}, {-0.5, 0, 0.5, 0}, {1.0 / 6, 2.0 / 3, 1.0 / 6, 0}}};
inline constexpr BasisMatrix catmullRomMatrix{
    {{-0.5, 1.5, -1.5, 0.5}, {1, -2.5, 2, -0.5}, {-0.5, 0, 0.5, 0}, {0, 1, 0, 0}}};
inline constexpr BasisMatrix powerMatrix{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

/// M·G: the coefficients of t³, t², t and 1.
template <class Point>
std::array<Point, 4> powerCoefficients(const BasisMatrix& m, const std::array<Point, 4>& g) {
    std::array<Point, 4> result{};
    for (unsigned row = 0; row < 4; ++row) {
        result[row] = (m[row][0] * g[0] + m[row][1] * g[1]) + (m[row][3] * g[3] + m[row][2] * g[2]);
    }
    return result;
}

/// T, or its derivative of the given order.
std::array<double, 4> powerRow(double t, int derivative = 0);

/// T·M: the weights of the four entries of G.
std::array<double, 4> blendingWeights(const BasisMatrix& m, double t, int derivative = 0);

/// T·M·G, or its derivative.
Vec3 evaluate(const BasisMatrix& m, const Cubic& g, double t, int derivative = 0);

/// What one entry of G means: the curve's value, or a derivative, at a parameter.
struct Constraint {
    double t = 0;
    int derivative = 0;
};

/// The M whose G is these four quantities. Throws where they do not determine a cubic.
BasisMatrix basisFromConstraints(const std::array<Constraint, 4>& constraints);

/// to⁻¹·from: applied with powerCoefficients(), it turns a G for `from` into the G of the same curve for
/// `to`.
BasisMatrix changeOfBasis(const BasisMatrix& from, const BasisMatrix& to);

} // namespace loftsman
