#pragma once

#include "core/mesh/basis_table.hpp"
#include "core/surface/patch.hpp"

namespace loftsman {

/// Where a grid of results goes, u fastest.
template <class Real>
struct GridOutput {
    std::span<glm::vec<3, Real>> positions;
    std::span<glm::vec<3, Real>> normals;
};

/// Positions (less `origin`) and unit normals at every pair of knots, with the widest SIMD the processor has.
///
/// A point on the border depends on that side's control points alone and not on their direction, so two
/// patches agree along a seam bit for bit. A collapsed side gives its one point exactly.
void evaluateGrid(const Patch& patch, const Vec3& origin, const BasisTable<float>& u,
                  const BasisTable<float>& v, GridOutput<float> out);
void evaluateGrid(const Patch& patch, const Vec3& origin, const BasisTable<double>& u,
                  const BasisTable<double>& v, GridOutput<double> out);

} // namespace loftsman
