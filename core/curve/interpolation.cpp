#include "core/curve/interpolation.hpp"

#include "core/curve/flatten.hpp"

namespace loftsman {
namespace {

using Points = std::vector<Vec3>;

Vec3 lagrange(const Points& points, double t) {
    const auto count = static_cast<int>(points.size());
    Vec3 sum(0);
    for (int k = 0; k < count; ++k) {
        double weight = 1;
        for (int other = 0; other < count; ++other)
            weight *= other == k ? 1 : (t - other) / (k - other);
        sum += weight * points[k];
    }
    return sum;
}

Vec3 aitken(Points table, double t) {
    const auto count = static_cast<int>(table.size());
    for (int degree = 1; degree < count; ++degree) {
        for (int k = 0; k + degree < count; ++k)
            table[k] += (t - k) / degree * (table[k + 1] - table[k]);
    }
    return table.front();
}

/// Solves Σ cⱼ kʲ = Pₖ by the Björck–Pereyra elimination.
Points solveVandermonde(Points c) {
    const auto count = static_cast<int>(c.size());
    for (int k = 1; k < count; ++k) {
        for (int i = count - 1; i >= k; --i)
            c[i] = (c[i] - c[i - 1]) / static_cast<double>(k);
    }
    for (int k = count - 2; k >= 0; --k) {
        for (int i = k; i + 1 < count; ++i)
            c[i] -= static_cast<double>(k) * c[i + 1];
    }
    return c;
}

} // namespace

Points interpolate(Interpolation method, const Points& points, const std::vector<double>& parameters) {
    const Points coefficients = method == Interpolation::Vandermonde ? solveVandermonde(points) : Points();
    Points values;
    for (const double t : parameters) {
        if (method == Interpolation::Vandermonde)
            values.push_back(horner(coefficients, t));
        else
            values.push_back(method == Interpolation::Lagrange ? lagrange(points, t) : aitken(points, t));
    }
    return values;
}

} // namespace loftsman
