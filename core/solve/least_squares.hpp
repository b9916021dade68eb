#pragma once

#include "core/base/vec.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace loftsman {

struct Term {
    std::uint32_t index;
    double coefficient;
};

/// Σ coefficient × x[index] = value.
struct Equation {
    std::vector<Term> terms;
    Vec3 value{0};
    double weight = infinity; ///< infinite for one that must hold
};

/// The x that meets the equations of infinite weight, as far as they can be met, and then has the least
/// weighted squared error in the others, which must determine every unknown and have weights far below 1e7.
std::vector<Vec3> leastSquares(std::size_t unknowns, std::span<const Equation> equations);

} // namespace loftsman
