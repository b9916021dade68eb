#pragma once

#include "core/mesh/grid_evaluator.hpp"
#include "core/mesh/pattern.hpp"

namespace loftsman {

/// Evaluates the points of patterns, in their order. It keeps its tables between patches, so give each thread
/// one.
template <class Real>
class PatternEvaluator {
public:
    void evaluate(const Patch& patch, const Vec3& origin, const Sampling& sampling) {
        positions.resize(pointCount(sampling));
        normals.resize(positions.size());
        std::size_t done = 0;
        const auto grid = [&](std::span<const double> u, std::span<const double> v) {
            u_.assign(u);
            v_.assign(v);
            evaluateGrid(
                patch, origin, u_, v_,
                GridOutput<Real>{std::span(positions).subspan(done), std::span(normals).subspan(done)});
            done += u.size() * v.size();
        };
        const std::span<const double> u = sampling.grid[0];
        const std::span<const double> v = sampling.grid[1];
        grid(sampling.sides[0], v.first(1));
        grid(u.last(1), sampling.sides[1]);
        grid(sampling.sides[2], v.last(1));
        grid(u.first(1), sampling.sides[3]);
        grid(u.subspan(1, u.size() - 2), v.subspan(1, v.size() - 2));
    }

    std::vector<glm::vec<3, Real>> positions;
    std::vector<glm::vec<3, Real>> normals;

private:
    BasisTable<Real> u_;
    BasisTable<Real> v_;
};

} // namespace loftsman
