// The method of multipliers: it needs one positive definite factorisation, and does not mind that constraints
// repeat each other, as those around a corner always do.
#include "core/solve/least_squares.hpp"

#include "core/base/error.hpp"

#include <Eigen/SparseCholesky>

namespace loftsman {

std::vector<Vec3> leastSquares(std::size_t unknowns, std::span<const Equation> equations) {
    std::vector<Vec3> x(unknowns, Vec3(0));
    if (unknowns == 0)
        return x;
    constexpr double penalty = 1e8;
    const auto size = static_cast<Eigen::Index>(unknowns);
    std::vector<Eigen::Triplet<double>> entries;
    for (std::size_t k = 0; k < equations.size(); ++k) {
        const double scale = std::sqrt(std::min(equations[k].weight, penalty));
        for (const Term& term : equations[k].terms)
            entries.emplace_back(k, term.index, scale * term.coefficient);
    }
    Eigen::SparseMatrix<double> rows(static_cast<Eigen::Index>(equations.size()), size);
    rows.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(rows.transpose() * rows);
    if (factors.info() != Eigen::Success)
        throw Error("the constraints on this edit have no solution");

    std::vector<Vec3> shifts(equations.size(), Vec3(0));
    std::array<Eigen::VectorXd, 3> right;
    for (int round = 0; round < 4; ++round) {
        for (Eigen::VectorXd& column : right)
            column.setZero(size);
        for (std::size_t k = 0; k < equations.size(); ++k) {
            Vec3 residual = equations[k].value;
            for (const Term& term : equations[k].terms)
                residual -= term.coefficient * x[term.index];
            if (round > 0 && equations[k].weight == infinity)
                shifts[k] += residual;
            const Vec3 force = std::min(equations[k].weight, penalty) * (residual + shifts[k]);
            for (const Term& term : equations[k].terms) {
                for (int axis = 0; axis < 3; ++axis)
                    right[axis][term.index] += term.coefficient * force[axis];
            }
        }
        for (int axis = 0; axis < 3; ++axis) {
            const Eigen::VectorXd step = factors.solve(right[axis]);
            for (Eigen::Index k = 0; k < size; ++k)
                x[k][axis] += step[k];
        }
    }
    return x;
}

} // namespace loftsman
