#include "core/solve/factored_problem.hpp"

#include "core/base/sorted.hpp"

namespace loftsman {

FactoredProblem::FactoredProblem(const MotionProblem& problem) {
    for (const auto& entry : problem.wanted)
        points_.push_back(entry.first);
    for (const auto& entry : problem.stiffness)
        points_.push_back(entry.first);
    points_ = sortedUnique(std::move(points_));
    const auto placeOf = [&](PointId point) {
        const auto found = std::ranges::lower_bound(points_, point);
        return found != points_.end() && *found == point ? static_cast<std::uint32_t>(found - points_.begin())
                                                         : none;
    };
    std::vector<std::uint32_t> unknownAt(points_.size(), none);
    std::vector<Equation> equations;
    equations.reserve(problem.stiffness.size() + problem.rows.size());
    for (const auto& [point, cost] : problem.stiffness) {
        const auto unknown = static_cast<std::uint32_t>(unknowns_.size());
        unknownAt[unknowns_.emplace_back(placeOf(point))] = unknown;
        equations.push_back({{{unknown, 1}}, Vec3(0), cost});
    }
    for (const MotionRow& row : problem.rows) {
        for (const Term& term : row.terms) {
            if (const std::uint32_t place = placeOf(term.index); place != none)
                terms_.push_back({place, term.coefficient});
        }
        rows_.push_back({terms_.size(), row.value, row.axes, row.weight == infinity});
    }
    for (int axis = 0; axis < 3; ++axis) {
        const auto alike = std::ranges::find_if(systems_, [&](const System& system) {
            return std::ranges::all_of(
                rows_, [&](const Row& row) { return row.axes[axis] == row.axes[system.axes[0] ? 0 : 1]; });
        });
        if (alike != systems_.end()) {
            alike->axes[axis] = true;
            continue;
        }
        equations.resize(unknowns_.size());
        for (std::size_t k = 0, at = 0; k < rows_.size(); ++k) {
            Equation& equation = equations.emplace_back(Equation{{}, {}, problem.rows[k].weight});
            for (; at < rows_[k].end; ++at) {
                if (rows_[k].axes[axis] && unknownAt[terms_[at].index] != none)
                    equation.terms.push_back({unknownAt[terms_[at].index], terms_[at].coefficient});
            }
        }
        systems_.push_back({{axis == 0, axis == 1, axis == 2}, LeastSquares(unknowns_.size(), equations)});
    }
}

/// As the values of the equations: first a zero for each unknown, and then what each row lacks.
std::vector<Vec3> FactoredProblem::errorsOf(const std::vector<Vec3>& steps) const {
    std::vector<Vec3> errors(unknowns_.size() + rows_.size(), Vec3(0));
    for (std::size_t k = 0, at = 0; k < rows_.size(); ++k) {
        Vec3 error = rows_[k].value;
        for (; at < rows_[k].end; ++at)
            error -= terms_[at].coefficient * steps[terms_[at].index];
        errors[unknowns_.size() + k] = error * Vec3(rows_[k].axes[0], rows_[k].axes[1], rows_[k].axes[2]);
    }
    return errors;
}

FactoredProblem::Solution FactoredProblem::solve(const Motion& wanted) const {
    std::vector<Vec3> steps(points_.size(), Vec3(0));
    auto wish = wanted.begin();
    for (std::size_t k = 0; k < points_.size() && wish != wanted.end(); ++k) {
        if (wish->first == points_[k])
            steps[k] = wish++->second;
    }
    const std::vector<Vec3> before = errorsOf(steps);
    for (const System& system : systems_) {
        const std::vector<Vec3> corrections = system.solver.solve(before, system.axes);
        for (std::size_t k = 0; k < corrections.size(); ++k)
            steps[unknowns_[k]] += corrections[k];
    }
    Solution solution;
    const std::vector<Vec3> after = errorsOf(steps);
    for (std::size_t k = 0; k < rows_.size(); ++k)
        solution.residual =
            std::max(solution.residual, rows_[k].mustHold ? length(after[unknowns_.size() + k]) : 0);
    for (std::size_t k = 0; k < points_.size(); ++k)
        solution.motion.emplace_hint(solution.motion.end(), points_[k], steps[k]);
    return solution;
}

} // namespace loftsman
