#pragma once

#include "core/base/names.hpp"
#include "core/mesh/grid_evaluator.hpp"

namespace loftsman {

/// Ways of evaluating a uniform grid on the CPU. All work in float, as the GPU does, so their errors compare.
enum class Method : std::uint8_t { Simd, Bernstein, DeCasteljau, Matrix, ForwardDifferences };

inline constexpr Names<Method, 5> methodNames{
    "method", {"simd", "bernstein", "de-casteljau", "matrix", "forward-differences"}};

/// Fills the square grid of `table`, whose knots must be uniform over 0 .. 1. Whatever the method, the border
/// comes from evaluateGrid(), so that seams stay closed.
void evaluateUniform(Method method, const Patch& patch, const Vec3& origin, const BasisTable<float>& table,
                     GridOutput<float> out);

} // namespace loftsman
