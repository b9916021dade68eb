// Kaczmarz's projections on to one row after another, there and back, sped up by conjugate gradients (Björck
// and Elfving, 1979). From zero they tend to the least solution, and rows that repeat each other do no harm.
#include "core/solve/sweeps.hpp"

#include <unordered_map>
#include <utility>

namespace loftsman {
namespace {

double innerProduct(const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k)
        sum += dot(a[k], b[k]);
    return sum;
}

/// The rows as conditions on the corrections, each of which is scaled by the root of its stiffness.
class ScaledRows {
public:
    explicit ScaledRows(const MotionProblem& problem) {
        std::unordered_map<PointId, Term> unknowns;
        for (const auto& [point, cost] : problem.stiffness)
            unknowns.emplace(point, Term{static_cast<std::uint32_t>(unknowns.size()), 1 / std::sqrt(cost)});
        for (const MotionRow& row : problem.rows) {
            Row made{terms_.size(), 0, row.value, Vec3(row.axes[0], row.axes[1], row.axes[2])};
            double size = 0;
            for (const Term& term : row.terms) {
                if (const auto wish = problem.wanted.find(term.index); wish != problem.wanted.end())
                    made.value -= term.coefficient * wish->second;
                if (const auto found = unknowns.find(term.index); found != unknowns.end()) {
                    terms_.push_back({found->second.index, term.coefficient * found->second.coefficient});
                    size += terms_.back().coefficient * terms_.back().coefficient;
                }
            }
            made.end = terms_.size();
            if (size > 0) {
                made.gain /= size;
                rows_.push_back(made);
            }
        }
    }

    /// `share` is 1 for the rows as they are, and 0 for the same rows with the value 0.
    void sweep(std::vector<Vec3>& x, double share) const {
        const auto project = [&](const Row& row) {
            Vec3 error = share * row.value;
            for (std::size_t k = row.first; k < row.end; ++k)
                error -= terms_[k].coefficient * x[terms_[k].index];
            error *= row.gain;
            for (std::size_t k = row.first; k < row.end; ++k)
                x[terms_[k].index] += terms_[k].coefficient * error;
        };
        std::for_each(rows_.begin(), rows_.end(), project);
        std::for_each(rows_.rbegin(), rows_.rend(), project);
    }

private:
    struct Row {
        std::size_t first, end; ///< of its terms
        Vec3 value;
        Vec3 gain; ///< 0 for a coordinate that it does not hold for
    };
    std::vector<Term> terms_;
    std::vector<Row> rows_;
};

} // namespace

std::optional<Motion> solveBySweeps(const MotionProblem& problem, double tolerance) {
    constexpr int mostSweeps = 400;
    const ScaledRows rows(problem);
    std::vector<Vec3> x(problem.stiffness.size(), Vec3(0));
    std::vector<Vec3> lack = x;
    rows.sweep(lack, 1);
    std::vector<Vec3> way = lack;
    double square = innerProduct(lack, lack);
    for (int sweep = 0; sweep < mostSweeps && std::sqrt(square) > 0.1 * tolerance; ++sweep) {
        std::vector<Vec3> effect = way;
        rows.sweep(effect, 0);
        for (std::size_t k = 0; k < x.size(); ++k)
            effect[k] = way[k] - effect[k];
        const double stride = square / innerProduct(way, effect);
        for (std::size_t k = 0; k < x.size(); ++k) {
            x[k] += stride * way[k];
            lack[k] -= stride * effect[k];
        }
        const double before = std::exchange(square, innerProduct(lack, lack));
        for (std::size_t k = 0; k < x.size(); ++k)
            way[k] = lack[k] + square / before * way[k];
    }
    Motion motion = problem.wanted;
    for (std::size_t k = 0; const auto& [point, cost] : problem.stiffness)
        motion.try_emplace(point, 0).first->second += x[k++] / std::sqrt(cost);
    return std::isfinite(square) && problem.residual(motion) <= tolerance ? std::optional(std::move(motion))
                                                                          : std::nullopt;
}

} // namespace loftsman
