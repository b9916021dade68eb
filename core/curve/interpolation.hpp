#pragma once

#include "core/base/names.hpp"
#include "core/base/vec.hpp"

#include <cstdint>

namespace loftsman {

/// Three ways to the one polynomial that passes through point k at t = k.
enum class Interpolation : std::uint8_t { Lagrange, Aitken, Vandermonde };
inline constexpr Names<Interpolation, 3> interpolationNames{"interpolation",
                                                            {"Lagrange", "Aitken", "Vandermonde"}};

/// That polynomial at each of the parameters.
std::vector<Vec3> interpolate(Interpolation method, const std::vector<Vec3>& points,
                              const std::vector<double>& parameters);

} // namespace loftsman
