#include "core/surface/measure.hpp"

#include "core/base/parallel.hpp"
#include "core/surface/differential.hpp"

#include <numeric>

namespace loftsman {
namespace {

constexpr std::array<double, 5> gaussNodes{-0.9061798459386640, -0.5384693101056831, 0, 0.5384693101056831,
                                           0.9061798459386640};
constexpr std::array<double, 5> gaussWeights{0.2369268850561891, 0.4786286704993665, 0.5688888888888889,
                                             0.4786286704993665, 0.2369268850561891};

/// Five-point Gauss–Legendre in both directions over a square of (u, v): exact to degree 9 in each.
template <class Integrand>
double integrate(Vec2 corner, double size, const Integrand& integrand) {
    double sum = 0;
    for (unsigned j = 0; j < 5; ++j) {
        for (unsigned i = 0; i < 5; ++i) {
            sum += gaussWeights[i] * gaussWeights[j] *
                   integrand(corner + size / 2 * (1.0 + Vec2(gaussNodes[i], gaussNodes[j])));
        }
    }
    return sum * size * size / 4;
}

double roughArea(const Patch& patch, Vec2 corner, double size) {
    return integrate(corner, size, [&](Vec2 uv) { return length(areaVector(patch, uv)); });
}

double refinedArea(const Patch& patch, Vec2 corner, double size, double estimate, double tolerance) {
    const double half = size / 2;
    const std::array<Vec2, 4> corners{corner, corner + Vec2(half, 0), corner + Vec2(0, half), corner + half};
    std::array<double, 4> quarters{};
    for (unsigned k = 0; k < 4; ++k)
        quarters[k] = roughArea(patch, corners[k], half);
    const double better = std::accumulate(quarters.begin(), quarters.end(), 0.0);
    constexpr double smallestCell = 1.0 / 32;
    if (std::abs(better - estimate) <= tolerance || half <= smallestCell)
        return better;
    double sum = 0;
    for (unsigned k = 0; k < 4; ++k)
        sum += refinedArea(patch, corners[k], half, quarters[k], tolerance / 2);
    return sum;
}

/// Raises `best` to the maximum of a scalar patch, by halving it while its control values promise more.
void raiseToMaximum(const std::array<double, 16>& net, double tolerance, double& best) {
    best = std::max({best, net[0], net[3], net[12], net[15]});
    if (*std::max_element(net.begin(), net.end()) <= best + tolerance)
        return;
    Vec2 bend(0);
    for (unsigned depth = 0; depth < 4; ++depth) {
        for (int axis = 0; axis < 2; ++axis) {
            const std::array<double, 4> row = sideRow(net, axis == 0 ? 0 : 3, depth);
            bend[axis] = std::max(
                {bend[axis], std::abs(row[0] - 2 * row[1] + row[2]), std::abs(row[1] - 2 * row[2] + row[3])});
        }
    }
    for (const double from : {0.0, 0.5}) {
        const auto half = [&](const std::array<double, 4>& row) { return piece(row, from, from + 0.5); };
        raiseToMaximum(mapRows(net, bend.x >= bend.y ? 0 : 1, half), tolerance, best);
    }
}

} // namespace

double area(const Patch& patch) {
    const double estimate = roughArea(patch, Vec2(0), 1);
    return refinedArea(patch, Vec2(0), 1, estimate, 1e-6 * estimate);
}

double area(const Model& model) {
    std::vector<double> areas(model.size());
    parallelFor(model.size(), 64, [&](std::size_t id) { areas[id] = area(model.patch(id)); });
    return std::accumulate(areas.begin(), areas.end(), 0.0);
}

[[gnu::flatten]] double coneVolume(const Patch& patch, const Vec3& apex) {
    const Patch local = translated(patch, -apex);
    const auto blend = [](const auto& basis, const Vec3* points, std::size_t stride) {
        return basis[0] * points[0] + basis[1] * points[stride] + basis[2] * points[2 * stride] +
               basis[3] * points[3 * stride];
    };
    double sum = 0;
    for (unsigned j = 0; j < 5; ++j) {
        const double v = (1 + gaussNodes[j]) / 2;
        Cubic row{};
        Cubic rise{};
        for (unsigned k = 0; k < 4; ++k) {
            row[k] = blend(bernstein(v), &local[k], 4);
            rise[k] = blend(dBernstein(v), &local[k], 4);
        }
#pragma GCC unroll 5
        for (unsigned i = 0; i < 5; ++i) {
            const double u = (1 + gaussNodes[i]) / 2;
            sum += gaussWeights[i] * gaussWeights[j] *
                   dot(blend(bernstein(u), row.data(), 1),
                       cross(blend(dBernstein(u), row.data(), 1), blend(bernstein(u), rise.data(), 1)));
        }
    }
    return sum / 12;
}

Box surfaceBounds(const Model& model) {
    Box box;
    for (const Face& face : model.faces) {
        for (const unsigned corner : {0, 3, 12, 15})
            box.add(model.points[face.points[corner]]);
    }
    const Box hull = controlBox(model);
    const double tolerance = 1e-8 * hull.diagonal() + hull.roundingError();
    for (std::size_t id = 0; id < model.size(); ++id) {
        const Patch patch = model.patch(id);
        for (int axis = 0; axis < 3; ++axis) {
            for (const double sign : {1.0, -1.0}) {
                double& limit = sign > 0 ? box.max[axis] : box.min[axis];
                std::array<double, 16> net{};
                for (unsigned k = 0; k < 16; ++k)
                    net[k] = sign * patch[k][axis];
                double best = sign * limit;
                raiseToMaximum(net, tolerance, best);
                limit = sign * best;
            }
        }
    }
    return box;
}

} // namespace loftsman
