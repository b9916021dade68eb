// The method of multipliers: it needs one positive definite factorisation, and does not mind that constraints
// repeat each other, as those around a corner always do.
#include "core/solve/least_squares.hpp"

#include "core/base/error.hpp"

#include <Eigen/SparseCholesky>

namespace loftsman {

struct LeastSquares::Factors {
    Eigen::SparseMatrix<double, Eigen::RowMajor> rows;
    std::vector<double> weights;
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> normal;

    static constexpr double penalty = 1e8;
};

LeastSquares::LeastSquares(std::size_t unknowns, std::span<const Equation> equations) {
    if (unknowns == 0)
        return;
    const auto factors = std::make_shared<Factors>();
    std::vector<Eigen::Triplet<double>> entries;
    std::vector<Eigen::Triplet<double>> scaled;
    for (std::size_t k = 0; k < equations.size(); ++k) {
        const double scale =
            std::sqrt(std::min(factors->weights.emplace_back(equations[k].weight), Factors::penalty));
        for (const Term& term : equations[k].terms) {
            entries.emplace_back(k, term.index, term.coefficient);
            scaled.emplace_back(k, term.index, scale * term.coefficient);
        }
    }
    Eigen::SparseMatrix<double> rows(static_cast<Eigen::Index>(equations.size()),
                                     static_cast<Eigen::Index>(unknowns));
    rows.setFromTriplets(scaled.begin(), scaled.end());
    factors->rows.resize(rows.rows(), rows.cols());
    factors->rows.setFromTriplets(entries.begin(), entries.end());
    factors->normal.compute(rows.transpose() * rows);
    if (factors->normal.info() != Eigen::Success)
        throw Error("the constraints on this edit have no solution");
    factors_ = factors;
}

std::vector<Vec3> LeastSquares::solve(std::span<const Vec3> values, std::array<bool, 3> axes) const {
    if (!factors_)
        return {};
    using Terms = decltype(Factors::rows)::InnerIterator;
    const Eigen::Index size = factors_->rows.cols();
    std::vector<Vec3> x(size, Vec3(0));
    std::vector<Vec3> shifts(values.size(), Vec3(0));
    std::array<Eigen::VectorXd, 3> right;
    for (int round = 0; round < 4; ++round) {
        for (Eigen::VectorXd& column : right)
            column.setZero(size);
        for (Eigen::Index k = 0; k < factors_->rows.rows(); ++k) {
            Vec3 residual = values[k];
            for (Terms term(factors_->rows, k); term; ++term)
                residual -= term.value() * x[term.col()];
            if (round > 0 && factors_->weights[k] == infinity)
                shifts[k] += residual;
            const Vec3 force = std::min(factors_->weights[k], Factors::penalty) * (residual + shifts[k]);
            for (Terms term(factors_->rows, k); term; ++term) {
                for (int axis = 0; axis < 3; ++axis)
                    right[axis][term.col()] += term.value() * force[axis];
            }
        }
        for (int axis = 0; axis < 3; ++axis) {
            if (!axes[axis])
                continue;
            const Eigen::VectorXd step = factors_->normal.solve(right[axis]);
            for (Eigen::Index k = 0; k < size; ++k)
                x[k][axis] += step[k];
        }
    }
    return x;
}

std::vector<Vec3> leastSquares(std::size_t unknowns, std::span<const Equation> equations) {
    std::vector<Vec3> values;
    values.reserve(equations.size());
    for (const Equation& equation : equations)
        values.push_back(equation.value);
    return LeastSquares(unknowns, equations).solve(values);
}

} // namespace loftsman
