#include "core/build/spline_through.hpp"

namespace loftsman {

std::vector<Cubic> splineThrough(const std::vector<Vec3>& points, const std::vector<double>& steps,
                                 const EndSlopes& ends) {
    const std::size_t count = points.size();
    const bool loop = steps.size() == count;
    std::vector<Vec3> slopes(count, Vec3(0));
    // The system is diagonally dominant, so each sweep of Gauss and Seidel at least halves the error.
    for (int sweep = 0; sweep < 56; ++sweep) {
        for (std::size_t k = 0; k < count; ++k) {
            const std::size_t before = (k + count - 1) % count;
            const std::size_t after = (k + 1) % count;
            const double behind = k > 0 || loop ? 1 / steps[before] : 0;
            const double ahead = k < steps.size() ? 1 / steps[k] : 0;
            slopes[k] = (behind * (3 * behind * (points[k] - points[before]) - slopes[before]) +
                         ahead * (3 * ahead * (points[after] - points[k]) - slopes[after])) /
                        (2 * (behind + ahead));
            if (behind == 0 || ahead == 0)
                slopes[k] = ends[k == 0 ? 0 : 1].value_or(slopes[k]);
        }
    }
    std::vector<Cubic> cubics;
    for (std::size_t k = 0; k < steps.size(); ++k) {
        const std::size_t after = (k + 1) % count;
        cubics.push_back({points[k], points[k] + steps[k] / 3 * slopes[k],
                          points[after] - steps[k] / 3 * slopes[after], points[after]});
    }
    return cubics;
}

KnottedSpline::KnottedSpline(const std::vector<Vec3>& points, std::vector<double> parameters,
                             const EndSlopes& ends)
    : knots(std::move(parameters)) {
    std::vector<double> steps(knots.size() - 1);
    for (std::size_t k = 0; k < steps.size(); ++k)
        steps[k] = knots[k + 1] - knots[k];
    cubics = splineThrough(points, steps, ends);
}

std::array<Vec3, 2> KnottedSpline::motionAt(double t) const {
    const auto k =
        static_cast<std::size_t>(std::upper_bound(knots.begin() + 1, knots.end() - 1, t) - knots.begin() - 1);
    const double step = knots[k + 1] - knots[k];
    return {pointAt(cubics[k], (t - knots[k]) / step), tangentAt(cubics[k], (t - knots[k]) / step) / step};
}

std::vector<Vec3> KnottedSpline::controlPoints() const {
    std::vector<Vec3> points{cubics[0][0]};
    for (const Cubic& cubic : cubics)
        points.insert(points.end(), cubic.begin() + 1, cubic.end());
    return points;
}

} // namespace loftsman
