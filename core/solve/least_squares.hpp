#pragma once

#include "core/base/vec.hpp"

#include <cstdint>
#include <memory>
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

/// The same, factored once for many right-hand sides.
class LeastSquares {
public:
    LeastSquares(std::size_t unknowns, std::span<const Equation> equations);

    /// With these values in place of the equations' own. Coordinates that are not among the `axes` stay 0.
    [[nodiscard]] std::vector<Vec3> solve(std::span<const Vec3> values,
                                          std::array<bool, 3> axes = {true, true, true}) const;

private:
    struct Factors;
    std::shared_ptr<const Factors> factors_;
};

} // namespace loftsman
