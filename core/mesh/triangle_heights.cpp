// Over the box around a triangle in (u, v), scaled to [−1, 1]², any coordinate of the surface is the
// quadratic through its values at the corners and the middles of the edges, a known cubic, and a rest that
// its coefficients bound.
#include "core/mesh/triangle_heights.hpp"

#include "core/mesh/power_form.hpp"

// Four lanes gain nothing from the other instruction sets, and ARM's SVE vectors cannot be members.
#define HWY_DISABLED_TARGETS                                                                                 \
    (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/mesh/triangle_heights.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace loftsman::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 4>;
using Lane = hn::Vec<Tag>;
constexpr std::size_t width = hn::MaxLanes(Tag());

struct Lanes2 {
    Lane x, y;
};
struct Lanes3 {
    Lane x, y, z;
};
/// Sixteen coefficients, without the default constructor that std::array could not inline.
struct Terms {
    Lane at[16];
};

HWY_INLINE Lane all(double value) {
    return hn::Set(Tag(), value);
}
HWY_INLINE Lane dot(const Lanes3& a, const Lanes3& b) {
    return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, a.z * b.z));
}
HWY_INLINE Lanes3 cross(const Lanes3& a, const Lanes3& b) {
    return {hn::NegMulAdd(a.z, b.y, a.y * b.z), hn::NegMulAdd(a.x, b.z, a.z * b.x),
            hn::NegMulAdd(a.y, b.x, a.x * b.y)};
}

/// Moves the origin of a cubic, as power_form::substitute does.
HWY_INLINE void shift(Lane* c, std::size_t s, Lane by) {
    const Lane a2 = hn::MulAdd(by, c[3 * s], c[2 * s]);
    const Lane a1 = hn::MulAdd(by, a2, c[s]);
    const Lane b2 = hn::MulAdd(by, c[3 * s], a2);
    c[0] = hn::MulAdd(by, a1, c[0]);
    c[s] = hn::MulAdd(by, b2, a1);
    c[2 * s] = hn::MulAdd(by, c[3 * s], b2);
}

/// One coordinate of the surface, about the centre of the box and in the units of (u, v).
struct Coordinate {
    Lane xx, xy, yy, xxx, xxy, xyy, yyy;
    Lane rest; ///< how far the higher terms can stray

    [[nodiscard]] HWY_INLINE Lane cubicPart(const Lanes2& d) const {
        return hn::MulAdd(d.x * d.x, hn::MulAdd(xxx, d.x, xxy * d.y),
                          d.y * d.y * hn::MulAdd(xyy, d.x, yyy * d.y));
    }
    /// How far it is from its chord at the middle m of an edge d, the rest aside.
    [[nodiscard]] HWY_INLINE Lane bulge(const Lanes2& m, const Lanes2& d) const {
        const Lane a = hn::MulAdd(all(3) * xxx, m.x, hn::MulAdd(xxy, m.y, xx));
        const Lane b = hn::MulAdd(all(2), hn::MulAdd(xxy, m.x, xyy * m.y), xy);
        const Lane c = hn::MulAdd(all(3) * yyy, m.y, hn::MulAdd(xyy, m.x, yy));
        return all(-0.25) * hn::MulAdd(d.x, hn::MulAdd(a, d.x, b * d.y), c * d.y * d.y);
    }
    [[nodiscard]] HWY_INLINE Lane wiggle(const Lanes2& d) const {
        return all(power_form::largestWiggle) * hn::Abs(cubicPart(d));
    }
};

struct Local {
    Terms x, y, z;
    Lanes2 radius;

    [[nodiscard]] HWY_INLINE Lanes3 term(unsigned k) const { return {x.at[k], y.at[k], z.at[k]}; }
    [[nodiscard]] HWY_INLINE Coordinate along(const Lanes3& gauge) const {
        const auto f = [&](unsigned k) HWY_ATTR { return dot(gauge, term(k)); };
        const auto most = [&](unsigned k) HWY_ATTR { return all(power_form::stray[k]) * hn::Abs(f(k)); };
        const Lane a = radius.x;
        const Lane b = radius.y;
        const Lane ab = a * b;
        const Lane rest = hn::MulAdd(
            ab, hn::MulAdd(ab, most(15), hn::MulAdd(a, most(11), hn::MulAdd(b, most(14), most(10)))),
            hn::MulAdd(a * a, most(7), b * b * most(13)));
        return {f(2), f(5), f(8), f(3), f(6), f(9), f(12), ab * rest};
    }
};

/// The largest magnitude of the quadratic that is 0 at the corners and bulges by eₖ in the middle of each
/// edge.
HWY_INLINE Lane largestOf(Lane e0, Lane e1, Lane e2) {
    const Lane mixed = e1 - e0 - e2;
    const Lane inverse = all(1) / (all(4) * e0 * e2 - mixed * mixed);
    const Lane s = e2 * (e0 + e0 + mixed) * inverse;
    const Lane t = e0 * (e2 + e2 + mixed) * inverse;
    const auto inside = hn::And(hn::And(hn::Gt(s, all(0)), hn::Gt(t, all(0))), hn::Lt(s + t, all(1)));
    return hn::Max(hn::Max(hn::Abs(e0), hn::Abs(e1)),
                   hn::Max(hn::Abs(e2), hn::IfThenElseZero(inside, hn::Abs(all(2) * (e0 * s + e2 * t)))));
}

using Rows = std::array<std::array<double, width>, 15>;

/// Takes u, v, x, y and z of each corner, and leaves the height and the sags in the first rows.
void measureLanes(const std::array<Vec3, 16>& terms, Rows& rows) {
    const auto row = [&](unsigned corner, unsigned k)
                         HWY_ATTR { return hn::LoadU(Tag(), rows[corner % 3 * 5 + k].data()); };
    const auto edgeOf = [&](unsigned c) HWY_ATTR {
        return Lanes3{row(c + 1, 2) - row(c, 2), row(c + 1, 3) - row(c, 3), row(c + 1, 4) - row(c, 4)};
    };
    const Lanes2 low{hn::Min(hn::Min(row(0, 0), row(1, 0)), row(2, 0)),
                     hn::Min(hn::Min(row(0, 1), row(1, 1)), row(2, 1))};
    const Lanes2 high{hn::Max(hn::Max(row(0, 0), row(1, 0)), row(2, 0)),
                      hn::Max(hn::Max(row(0, 1), row(1, 1)), row(2, 1))};
    Local local;
    local.radius = {all(0.5) * (high.x - low.x), all(0.5) * (high.y - low.y)};
    const Lanes2 centre{low.x + local.radius.x, low.y + local.radius.y};
    for (int axis = 0; axis < 3; ++axis) {
        Lane* c = (axis == 0 ? local.x : (axis == 1 ? local.y : local.z)).at;
        for (unsigned k = 0; k < 16; ++k)
            c[k] = all(terms[k][axis]);
        for (std::size_t l = 0; l < 4; ++l)
            shift(c + 4 * l, 1, centre.x - all(0.5));
        for (std::size_t k = 0; k < 4; ++k)
            shift(c + k, 4, centre.y - all(0.5));
    }
    const Lanes3 area = cross(edgeOf(0), edgeOf(1));
    const Lane areaSquared = dot(area, area);
    const Lane scale = all(1) / hn::Sqrt(areaSquared);
    const Lanes3 n{area.x * scale, area.y * scale, area.z * scale};
    const Lanes3 up = cross(local.term(1), local.term(4));
    const Lane facing = dot(n, up);
    const auto sound =
        hn::And(hn::Gt(facing * hn::Abs(facing), all(0.25) * dot(up, up)),
                hn::Gt(areaSquared, all(1e-14) * dot(edgeOf(0), edgeOf(0)) * dot(edgeOf(1), edgeOf(1))));

    const Coordinate h = local.along(n);
    const Lanes2 centroid{all(1.0 / 3) * (row(0, 0) + row(1, 0) + row(2, 0)),
                          all(1.0 / 3) * (row(0, 1) + row(1, 1) + row(2, 1))};
    Terms found;
    Lane wiggles = h.rest;
    Lane inside = all(0);
    for (unsigned k = 0; k < 3; ++k) {
        const Lanes2 d{row(k + 1, 0) - row(k, 0), row(k + 1, 1) - row(k, 1)};
        const Lanes2 m{hn::MulAdd(all(0.5), d.x, row(k, 0) - centre.x),
                       hn::MulAdd(all(0.5), d.y, row(k, 1) - centre.y)};
        const Lane wiggle = h.wiggle(d);
        found.at[k] = h.bulge(m, d);
        wiggles = wiggles + wiggle;
        inside = inside + h.cubicPart({row(k, 0) - centroid.x, row(k, 1) - centroid.y});
        const Lanes3 edge = edgeOf(k);
        const Coordinate g = local.along(cross(n, edge));
        const Lane cut = hn::Max(g.bulge(m, d), all(0)) + g.wiggle(d) + g.rest;
        const Lane height = hn::Abs(found.at[k]) + wiggle + h.rest;
        found.at[3 + k] = hn::MulAdd(height, height, cut * cut / dot(edge, edge));
    }
    const Lane height =
        largestOf(found.at[0], found.at[1], found.at[2]) + hn::MulAdd(all(1.0 / 6), hn::Abs(inside), wiggles);
    hn::StoreU(hn::IfThenElse(sound, height, all(infinity)), Tag(), rows[0].data());
    for (unsigned k = 0; k < 3; ++k)
        hn::StoreU(found.at[3 + k], Tag(), rows[1 + k].data());
}

void measureAll(const std::array<Vec3, 16>& terms, std::span<const Vec2> uv, std::span<const Vec3> positions,
                std::span<const Triangle> triangles, std::span<TriangleHeights> heights) {
    Rows rows;
    for (std::size_t first = 0; first < triangles.size(); first += width) {
        const std::size_t count = std::min(width, triangles.size() - first);
        for (std::size_t lane = 0; lane < width; ++lane) {
            for (std::size_t c = 0; c < 3; ++c) {
                const std::uint32_t point = triangles[first + std::min(lane, count - 1)][c];
                rows[5 * c][lane] = uv[point].x;
                rows[5 * c + 1][lane] = uv[point].y;
                rows[5 * c + 2][lane] = positions[point].x;
                rows[5 * c + 3][lane] = positions[point].y;
                rows[5 * c + 4][lane] = positions[point].z;
            }
        }
        measureLanes(terms, rows);
        for (std::size_t lane = 0; lane < count; ++lane)
            heights[first + lane] = {rows[0][lane], {rows[1][lane], rows[2][lane], rows[3][lane]}};
    }
}

} // namespace
} // namespace loftsman::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace loftsman {

HWY_EXPORT(measureAll);

void measureHeights(const std::array<Vec3, 16>& terms, std::span<const Vec2> uv,
                    std::span<const Vec3> positions, std::span<const Triangle> triangles,
                    std::span<TriangleHeights> heights) {
    HWY_DYNAMIC_DISPATCH(measureAll)(terms, uv, positions, triangles, heights);
}

} // namespace loftsman
#endif
