#include "core/mesh/grid_mesh.hpp"

#include "core/mesh/error_bound.hpp"
#include "core/mesh/pattern_evaluator.hpp"

namespace loftsman {
namespace {

/// In radians for each unit of parameter. A normal that turns faster is taken for a singular point.
constexpr double fastestTurn = 16 * pi;

bool isConvex(const std::array<Vec2, 4>& quad) {
    for (unsigned k = 0; k < 4; ++k) {
        const Vec2 a = quad[(k + 1) % 4] - quad[k];
        const Vec2 b = quad[(k + 2) % 4] - quad[k];
        if (a.x * b.y <= a.y * b.x)
            return false;
    }
    return true;
}

/// The largest turn of the normal between two corners, as a share of the angle allowed.
double turnRatio(const Cell& cell, std::span<const Vec2> uv, const PatternEvaluator<double>& samples,
                 double angle) {
    if (!std::isfinite(angle))
        return 0;
    double most = 0;
    for (std::size_t k = 0; k < (cell.isQuad() ? 5U : 3U); ++k) {
        const std::size_t a = k % 4;
        const std::size_t b = k == 4 ? 2 : (k + 1) % uv.size();
        // At a cone's tip and across a fold the normal jumps, however fine the mesh.
        if (samples.positions[cell.points[a]] == samples.positions[cell.points[b]] ||
            distance(uv[a], uv[b]) < angle / fastestTurn)
            continue;
        most = std::max(most, angleBetween(samples.normals[cell.points[a]], samples.normals[cell.points[b]]));
    }
    return most / angle;
}

/// Makes the row and the column of a cell denser than they are by `factor`.
void demand(const PatchDensity& density, std::span<const Vec2> uv, double factor, int attempt,
            PatchDensity& next) {
    for (int axis = 0; axis < 2; ++axis) {
        Density now = density[axis];
        // Along a straight direction one cell may well be right: the other direction gets the first try.
        if (attempt == 1 && now.segments() == 1 && density[1 - axis].segments() > 1)
            continue;
        now.roundUp();
        const auto [low, high] =
            std::minmax_element(uv.begin(), uv.end(), [&](Vec2 a, Vec2 b) { return a[axis] < b[axis]; });
        for (unsigned bin = Density::binAt((*low)[axis]); bin <= Density::binAt((*high)[axis]); ++bin) {
            next[axis].values[bin] =
                std::max(next[axis].values[bin], static_cast<float>(now.values[bin] * factor));
        }
    }
}

} // namespace

PatchMesh meshByGrid(const Patch& patch, const SideKnots& sides, PatchDensity& density, double tolerance,
                     double angle, int attempt) {
    for (unsigned side = 0; side < 4; ++side) {
        // A grid one cell wide cannot meet a finer side, and its second cell makes the opposite side finer
        // too.
        if (density[sideAxis(side)].segments() == 1 && sides[side].size() > 2) {
            density[sideAxis(side)].values.fill(2);
            return {};
        }
    }
    const Sampling sampling{{density[0].knots(), density[1].knots()}, sides};
    const Pattern pattern(sampling);
    PatternEvaluator<double> samples;
    samples.evaluate(patch, patch[0], sampling);
    const CellBounder bounder(patch);
    const PatchDensity tried = density;
    PatchMesh mesh{
        {},
        {},
        {0, pattern.sideStart(1), pattern.sideStart(2), pattern.sideStart(3), pattern.innerStart()},
        0};
    mesh.triangles.reserve(triangleCount(sampling));
    for (Cell cell : pattern.cells) {
        const std::size_t count = cell.isQuad() ? 4 : 3;
        std::array<Vec2, 4> uv{};
        std::array<Vec3, 4> corners{};
        for (std::size_t c = 0; c < count; ++c) {
            uv[c] = pattern.points[cell.points[c]];
            corners[c] = samples.positions[cell.points[c]];
        }
        if (cell.isQuad() && isConvex(uv) && bounder.prefersOtherDiagonal(uv, corners)) {
            cell.swapDiagonal();
            std::rotate(uv.begin(), uv.begin() + 1, uv.end());
            std::rotate(corners.begin(), corners.begin() + 1, corners.end());
        }
        for (unsigned k = 1; k + 1 < count; ++k)
            mesh.triangles.push_back({cell.points[0], cell.points[k], cell.points[k + 1]});
        const std::span<const Vec2> used(uv.data(), count);
        const double bound = bounder.bound(used, std::span(corners).first(count));
        const double excess = std::max(std::sqrt(bound / tolerance), turnRatio(cell, used, samples, angle));
        if (bound <= tolerance && excess <= 1) {
            mesh.bound = std::max(mesh.bound, bound);
            continue;
        }
        mesh.bound = infinity;
        demand(tried, used, std::min(1.5, excess) * (1 + 0.01 * attempt), attempt, density);
    }
    if (!std::isfinite(mesh.bound))
        return {};
    mesh.points.reserve(pattern.points.size());
    for (std::size_t k = 0; k < pattern.points.size(); ++k)
        mesh.points.push_back({patch[0] + samples.positions[k], samples.normals[k], pattern.points[k]});
    return mesh;
}

} // namespace loftsman
