#include "core/analysis/section.hpp"

#include "core/surface/differential.hpp"

namespace loftsman {

std::vector<std::array<Vec2, 2>> section(const Patch& patch, int axis, double level) {
    const Box box = boxAround(patch);
    if (level < box.min[axis] || level > box.max[axis])
        return {};
    constexpr int cells = 14;
    const auto height = [&](Vec2 uv) { return position(patch, uv)[axis] - level; };
    std::array<std::array<double, cells + 1>, cells + 1> heights{};
    for (int j = 0; j <= cells; ++j) {
        for (int i = 0; i <= cells; ++i)
            heights[j][i] = height(Vec2(i, j) / (1.0 * cells));
    }
    std::vector<std::array<Vec2, 2>> pieces;
    for (int cell = 0; cell < cells * cells; ++cell) {
        const glm::ivec2 first(cell % cells, cell / cells);
        const std::array<glm::ivec2, 5> corners{first, first + glm::ivec2(1, 0), first + 1,
                                                first + glm::ivec2(0, 1), first};
        std::vector<Vec2> crossings;
        for (unsigned k = 0; k < 4; ++k) {
            const bool below = heights[corners[k].y][corners[k].x] < 0;
            if (below == (heights[corners[k + 1].y][corners[k + 1].x] < 0))
                continue;
            Vec2 from = Vec2(corners[k]) / (1.0 * cells);
            Vec2 to = Vec2(corners[k + 1]) / (1.0 * cells);
            for (int halving = 0; halving < 20; ++halving)
                ((height((from + to) / 2.0) < 0) == below ? from : to) = (from + to) / 2.0;
            crossings.push_back(from);
        }
        for (std::size_t k = 0; k + 1 < crossings.size(); k += 2)
            pieces.push_back({crossings[k], crossings[k + 1]});
    }
    return pieces;
}

Vec3 sectionCurvature(const Patch& patch, Vec2 uv, int axis) {
    const Vec3 n = normal(patch, uv);
    Vec3 inPlane = n;
    inPlane[axis] = 0;
    if (length(inPlane) < 1e-3)
        return Vec3(0);
    // Meusnier: the normal curvature is the part of the curve's own that lies along the normal.
    const Vec3 tangent = normalize(cross(n, Vec3(axis == 0, axis == 1, axis == 2)));
    return -curvature(patch, uv).along(tangent) * inPlane / lengthSquared(inPlane);
}

Cubic isoCurve(const Patch& patch, unsigned axis, double t) {
    Cubic curve{};
    for (unsigned k = 0; k < 4; ++k)
        curve[k] = pointAt(sideRow(patch, axis == 0 ? 3 : 0, k), t);
    return curve;
}

Vec3 curvatureVector(const Vec3& first, const Vec3& second) {
    const double speedSquared = lengthSquared(first);
    return speedSquared > 1e-16 * lengthSquared(second) && speedSquared > 0
               ? (second - dot(first, second) / speedSquared * first) / speedSquared
               : Vec3(0);
}

} // namespace loftsman
