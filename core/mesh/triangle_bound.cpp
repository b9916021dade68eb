#include "core/mesh/triangle_bound.hpp"

#include "core/mesh/power_form.hpp"
#include "core/mesh/triangle_heights.hpp"

namespace loftsman {
namespace {

using namespace power_form;

/// Two coordinates of the surface, worked out side by side: its height h over a triangle, and how far, g, it
/// is inside one of the edges.
using Gauged [[gnu::vector_size(16)]] = double;
constexpr int heightLane = 0;
constexpr int insideLane = 1;
using GaugedTerms = std::array<Gauged, 16>;

/// The most that the terms from `Degree` up add to the slope of a coordinate along `way`, within ±reach.
template <unsigned Degree>
double steepest(const GaugedTerms& f, int lane, Vec2 way, Vec2 reach) {
    const std::array<double, 5> x{0, 1, reach.x, reach.x * reach.x, reach.x * reach.x * reach.x};
    const std::array<double, 5> y{0, 1, reach.y, reach.y * reach.y, reach.y * reach.y * reach.y};
    Vec2 sum(0);
#pragma GCC unroll 16
    for (unsigned at = 2; at < 16; ++at) {
        const unsigned k = at % 4;
        const unsigned l = at / 4;
        if (k + l >= Degree)
            sum += std::abs(f[at][lane]) * Vec2(k * x[k] * y[l + 1], l * x[k + 1] * y[l]);
    }
    return sum.x * std::abs(way.x) + sum.y * std::abs(way.y);
}

/// The box around a triangle in (u, v), which the local coordinates span from −1 to 1.
struct CellBox {
    Vec2 centre;
    Vec2 radius;
};

/// Where the curve of the edge from a to b cuts into the triangle, by g, the path in (u, v) is bowed until
/// its curve lies outside. Returns a bound on the height h between the straight path and the bowed one.
double heightBeside(const GaugedTerms& f, Vec2 a, Vec2 b, const CellBox& box) {
    // Both are 0 at a and b, and between those they lie within multiples of 4t(1 − t).
    const std::array<Gauged, 7> points = alongLine(f, a, b - a);
    Range range;
    double cut = 0;
    for (unsigned i = 1; i < 6; ++i) {
        range.add(points[i][heightLane] * perParabola[i]);
        cut = std::max(points[i][insideLane] * perParabola[i], cut);
    }
    if (cut <= 0)
        return 0;
    const Vec2 middle = (a + b) / 2.0;
    const Vec2 slope(f[1][insideLane], f[4][insideLane]);
    const Vec2 step = -cut * slope / dot(slope, slope);
    // A parabola stays between its ends and its control point.
    const Vec2 reach(std::max(std::abs(middle.x + 5 * step.x), 1.0),
                     std::max(std::abs(middle.y + 5 * step.y), 1.0));
    const double gain = 1 - steepest<2>(f, insideLane, step, reach) / cut;
    if (!(gain >= 0.4))
        return infinity;
    const Vec2 w = step / gain;
    const Vec2 control = box.centre + box.radius * (middle + 2.0 * w);
    if (!(control.x >= 0 && control.x <= 1 && control.y >= 0 && control.y <= 1))
        return infinity;
    const auto bend = [&](Vec2 p) {
        return 2 * f[2][heightLane] * p.x * w.x + f[5][heightLane] * (p.x * w.y + p.y * w.x) +
               2 * f[8][heightLane] * p.y * w.y;
    };
    const double rise = f[1][heightLane] * w.x + f[4][heightLane] * w.y + bend(middle);
    const Range straight = range;
    range.add(straight.low + rise);
    range.add(straight.high + rise);
    return range.magnitude() + 4 * largestWiggle * std::abs(bend(b - a)) + std::abs(bend(w)) / 2 +
           steepest<3>(f, heightLane, w, reach);
}

/// The same for the first edge of a triangle.
[[gnu::flatten]] double slidingHeight(const std::array<Vec3, 16>& terms, std::span<const Vec2> uv,
                                      std::span<const Vec3> positions, const Triangle& p) {
    const auto [left, right] = std::minmax({uv[p[0]].x, uv[p[1]].x, uv[p[2]].x});
    const auto [bottom, top] = std::minmax({uv[p[0]].y, uv[p[1]].y, uv[p[2]].y});
    const CellBox box{Vec2(left + right, bottom + top) / 2.0, Vec2(right - left, top - bottom) / 2.0};
    const Vec3 edge = positions[p[1]] - positions[p[0]];
    const Vec3 n = normalize(cross(edge, positions[p[2]] - positions[p[0]]));
    const Vec3 inward = cross(n, edge);
    GaugedTerms f;
    f[0] = Gauged{};
    for (unsigned k = 1; k < 16; ++k)
        f[k] = Gauged{dot(n, terms[k]), dot(inward, terms[k])};
    substitute(f, box.centre - 0.5, box.radius);
    return heightBeside(f, (uv[p[0]] - box.centre) / box.radius, (uv[p[1]] - box.centre) / box.radius, box);
}

bool isOnBorder(Vec2 a, Vec2 b) {
    return (a.x == b.x && (a.x == 0 || a.x == 1)) || (a.y == b.y && (a.y == 0 || a.y == 1));
}

} // namespace

TriangleBounder::TriangleBounder(const Patch& patch) : terms_(taylorAt(patch, Vec2(0.5))) {
    for (unsigned side = 0; side < 4; ++side) {
        if (isPoint(sideRow(patch, side))) {
            poleSide_ = side;
            cells_.emplace(patch);
        }
    }
}

std::optional<double> TriangleBounder::boundAtPole(std::span<const Vec2> uv, std::span<const Vec3> positions,
                                                   Triangle p) const {
    const auto footOf = [&](std::uint32_t point) {
        return sideParameter(poleSide_, uv[point][static_cast<int>(sideAxis(poleSide_))]);
    };
    const auto isPole = [&](std::uint32_t point) { return uv[point] == footOf(point); };
    if (const auto count = std::ranges::count_if(p, isPole); count != 1)
        return count == 0 ? std::nullopt : std::optional(0.0);
    // Wherever on the collapsed side its tip is, it stands for the wedge under its far edge.
    std::ranges::rotate(p, std::ranges::find_if(p, isPole));
    const Vec2 along = footOf(p[1]) - footOf(p[2]);
    if (!((along.x + along.y) * (runsAnticlockwise(poleSide_) ? 1 : -1) > 1e-6))
        return infinity;
    return cells_->bound(std::array{footOf(p[2]), footOf(p[1]), uv[p[1]], uv[p[2]]},
                         std::array{positions[p[0]], positions[p[0]], positions[p[1]], positions[p[2]]});
}

void TriangleBounder::bound(std::span<const Vec2> uv, std::span<const Vec3> positions,
                            std::span<const Triangle> triangles, double wanted,
                            std::span<double> bounds) const {
    std::array<TriangleHeights, 32> heights;
    for (std::size_t t = 0; t < triangles.size(); ++t) {
        if (t % heights.size() == 0)
            measureHeights(terms_, uv, positions,
                           triangles.subspan(t, std::min(heights.size(), triangles.size() - t)), heights);
        const Triangle& p = triangles[t];
        if (const std::optional<double> own = cells_ ? boundAtPole(uv, positions, p) : std::nullopt) {
            bounds[t] = *own;
            continue;
        }
        const TriangleHeights& found = heights[t % heights.size()];
        double squared = found.height * found.height;
        for (unsigned k = 0; k < 3 && squared <= wanted * wanted; ++k) {
            if (found.sagsSquared[k] <= squared || isOnBorder(uv[p[k]], uv[p[(k + 1) % 3]]))
                continue;
            const double own =
                found.sagsSquared[k] <= wanted * wanted
                    ? found.sagsSquared[k]
                    : std::pow(slidingHeight(terms_, uv, positions, {p[k], p[(k + 1) % 3], p[(k + 2) % 3]}),
                               2);
            squared = own <= squared ? squared : own;
        }
        bounds[t] = squared >= 0 ? std::sqrt(squared) : infinity;
    }
}

} // namespace loftsman
