#pragma once

#include "core/solve/constraints.hpp"

namespace loftsman {

/// A MotionProblem that is factored once, and then solved for any wishes about the same points.
class FactoredProblem {
public:
    explicit FactoredProblem(const MotionProblem& problem);

    struct Solution {
        Motion motion;
        double residual = 0; ///< the largest error in the rows that must hold
    };
    [[nodiscard]] Solution solve(const Motion& wanted) const;

private:
    struct Row {
        std::size_t end; ///< of its terms
        Vec3 value;
        std::array<bool, 3> axes;
        bool mustHold;
    };
    /// For the coordinates that have the same rows.
    struct System {
        std::array<bool, 3> axes;
        LeastSquares solver;
    };

    [[nodiscard]] std::vector<Vec3> errorsOf(const std::vector<Vec3>& steps) const;

    std::vector<PointId> points_; ///< in rising order; terms and unknowns are places in this list
    std::vector<std::uint32_t> unknowns_;
    std::vector<Term> terms_;
    std::vector<Row> rows_;
    std::vector<System> systems_;
};

} // namespace loftsman
