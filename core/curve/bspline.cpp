#include "core/curve/bspline.hpp"

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

#include <fmt/core.h>

namespace loftsman {

KnotVector::KnotVector(std::vector<double> knots, std::size_t degree, std::size_t points)
    : knots_(std::move(knots)), degree_(degree) {
    if (degree < 1 || degree > limits::degree)
        throw Error(fmt::format("the degree must be from 1 to {}", limits::degree));
    for (std::size_t k = 0; k < knots_.size(); ++k) {
        if (!(std::abs(knots_[k]) <= limits::coordinate))
            throw Error(fmt::format("the knot {} is out of range", knots_[k]));
        if (k > 0 && knots_[k] < knots_[k - 1])
            throw Error(fmt::format("the knots decrease, from {} to {}", knots_[k - 1], knots_[k]));
    }
    if (points <= degree)
        throw Error(fmt::format("degree {} needs at least {} points, not {}", degree, degree + 1, points));
    if (knots_.size() != points + degree + 1) {
        throw Error(fmt::format("{} points of degree {} need {} knots, not {}", points, degree,
                                points + degree + 1, knots_.size()));
    }
    if (start() == end())
        throw Error(fmt::format("the knots leave no range: it starts and ends at {}", start()));
}

std::size_t KnotVector::spanAt(double t) const {
    const auto after = t < end() ? std::upper_bound(knots_.begin(), knots_.end(), std::max(t, start()))
                                 : std::lower_bound(knots_.begin(), knots_.end(), end());
    return static_cast<std::size_t>(after - knots_.begin()) - 1;
}

std::vector<double> KnotVector::breaks(double from, double to) const {
    std::vector<double> result{from};
    for (const double knot : knots_) {
        if (knot > result.back() && knot < to)
            result.push_back(knot);
    }
    result.push_back(to);
    return result;
}

double KnotVector::basis(std::size_t i, double t) const {
    const auto ratio = [](double above, double below) { return below == 0 ? 0 : above / below; };
    std::vector<double> n(degree_ + 1);
    for (std::size_t k = 0; k <= degree_; ++k)
        n[k] = i + k == spanAt(t) ? 1 : 0;
    const double* u = &knots_[i];
    for (std::size_t d = 1; d <= degree_; ++d) {
        for (std::size_t k = 0; k + d <= degree_; ++k) {
            n[k] = ratio(t - u[k], u[k + d] - u[k]) * n[k] +
                   ratio(u[k + d + 1] - t, u[k + d + 1] - u[k + 1]) * n[k + 1];
        }
    }
    return n.front();
}

void KnotVector::insert(std::vector<Vec3>& points, double t) {
    if (!(t > start() && t < end()))
        throw Error(fmt::format("a new knot must lie between {} and {}", start(), end()));
    const std::size_t span = spanAt(t);
    const Vec3 kept = points[span];
    points.insert(points.begin() + static_cast<std::ptrdiff_t>(span), kept);
    for (std::size_t i = span; i + degree_ > span; --i) {
        points[i] = between(points[i - 1], points[i], (t - knots_[i]) / (knots_[i + degree_] - knots_[i]));
    }
    knots_.insert(knots_.begin() + static_cast<std::ptrdiff_t>(span) + 1, t);
}

} // namespace loftsman
