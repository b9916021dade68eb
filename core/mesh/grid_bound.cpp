#include "core/mesh/grid_bound.hpp"

#include "core/mesh/triangle_bound.hpp"
#include "core/surface/differential.hpp"

#include <map>

namespace loftsman {
namespace {

constexpr int likelySamples = 8;

/// The triangles of one patch, on its true points.
struct OwnTriangles {
    std::vector<Vec2> uv;
    std::vector<Vec3> points;
    std::vector<Triangle> triangles; ///< anticlockwise in (u, v)
    double rounding = 0;             ///< how far the mesh's points are from those

    OwnTriangles(const Patch& patch, const Vec3& origin, const Mesh& mesh, PatchId id) {
        const auto first = static_cast<std::uint32_t>(mesh.firstCorner[id]);
        for (std::size_t k = first; k < mesh.firstCorner[id + 1]; ++k) {
            points.push_back(position(patch, uv.emplace_back(mesh.corners[k].uv)));
            rounding =
                std::max(rounding, distance(points.back(), mesh.positions[mesh.corners[k].vertex] - origin));
        }
        for (const Triangle& t : mesh.trianglesOf(id)) {
            Triangle& own = triangles.emplace_back(Triangle{t[0] - first, t[1] - first, t[2] - first});
            if (cross(Vec3(uv[own[1]] - uv[own[0]], 0), Vec3(uv[own[2]] - uv[own[0]], 0)).z < 0)
                std::swap(own[1], own[2]);
        }
    }
};

/// The third corner of the triangle that has each edge, by its ends in order.
using Apexes = std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t>;

Apexes apexesOf(std::span<const Triangle> triangles) {
    Apexes apexes;
    for (const Triangle& t : triangles) {
        for (std::size_t k = 0; k < 3; ++k)
            apexes[{t[k], t[(k + 1) % 3]}] = t[(k + 2) % 3];
    }
    return apexes;
}

/// Of the triangle's edges that lie along a side of the patch.
double sagAlongSides(const Patch& patch, const OwnTriangles& own, const Triangle& t) {
    double sag = 0;
    for (unsigned k = 0; k < 12; ++k) {
        const unsigned side = k % 4;
        const Vec2 from = own.uv[t[k / 4]];
        const Vec2 to = own.uv[t[(k / 4 + 1) % 3]];
        const auto axis = static_cast<int>(sideAxis(side));
        if (from == sideParameter(side, from[axis]) && to == sideParameter(side, to[axis]))
            sag = std::max(sag, distanceFromChord(piece(sideRow(patch, side), from[axis], to[axis])));
    }
    return sag;
}

/// Triangles that all face one way cover just the polygon of the sides' chords. So each of their points is
/// over the patch, or within a side's sag.
double boundAsFlat(const Patch& patch, const OwnTriangles& own) {
    const auto areaOf = [&](const Triangle& t) {
        return cross(own.points[t[1]] - own.points[t[0]], own.points[t[2]] - own.points[t[0]]);
    };
    Vec3 sum(0);
    for (const Triangle& t : own.triangles)
        sum += areaOf(t);
    const Vec3 up = unitOrZero(sum);
    double sag = 0;
    for (const Triangle& t : own.triangles) {
        if (!(dot(areaOf(t), up) > 0))
            return infinity;
        sag = std::max(sag, sagAlongSides(patch, own, t));
    }
    const auto [low, high] =
        std::ranges::minmax(patch, {}, [&](const Vec3& point) { return dot(point, up); });
    return std::hypot(dot(high - low, up), sag);
}

} // namespace

Vec2 likelyLevels(const Patch& patch, double tolerance) {
    std::vector<Vec3> forms;
    for (int k = 0; k < likelySamples * likelySamples; ++k) {
        const Vec2 uv =
            (Vec2(k % likelySamples, k / likelySamples) + 0.5) / static_cast<double>(likelySamples);
        const std::array<Vec3, 16> terms = taylorAt(patch, uv);
        const Vec3 unit = normal(patch, uv);
        forms.emplace_back(2 * dot(unit, terms[2]), dot(unit, terms[5]), 2 * dot(unit, terms[8]));
    }
    // A cell of hu × hv is off by about the largest of the form over its diagonals and its sides, over 8.
    const auto levelsInRatio = [&](double ratio) {
        double worst = 0;
        for (const Vec3& form : forms)
            worst = std::max({worst, std::abs(form.x), std::abs(form.z) * ratio * ratio,
                              std::abs(form.x + form.z * ratio * ratio) + 2 * std::abs(form.y) * ratio});
        return std::sqrt(worst / (8 * tolerance)) * Vec2(1, 1 / ratio);
    };
    Vec2 least(0);
    for (unsigned k = 0; k < 4 * likelySamples; ++k) {
        const unsigned side = k % 4;
        const unsigned step = k / 4;
        const double sag = distanceFromChord(
            piece(sideRow(patch, side), 1.0 * step / likelySamples, (step + 1.0) / likelySamples));
        const auto axis = static_cast<int>(sideAxis(side));
        least[axis] = std::max(least[axis], likelySamples * std::sqrt(sag / tolerance));
    }
    const auto costOf = [](Vec2 levels) {
        return std::max(std::ceil(levels.x), 1.0) * std::max(std::ceil(levels.y), 1.0);
    };
    Vec2 best(infinity);
    for (int step = -40; step <= 40; ++step) {
        const Vec2 levels = glm::max(levelsInRatio(std::exp2(step / 4.0)), least);
        if (std::pair(costOf(levels), levels.x + levels.y) < std::pair(costOf(best), best.x + best.y))
            best = levels;
    }
    return best;
}

double boundOfPatch(const Model& model, const Mesh& mesh, PatchId id, double wanted) {
    const Vec3 origin = model.patch(id)[0];
    const Patch patch = translated(model.patch(id), -origin);
    const OwnTriangles own(patch, origin, mesh, id);
    wanted -= own.rounding;
    if (const double flat = boundAsFlat(patch, own); flat <= wanted)
        return flat + own.rounding;
    std::vector<double> bounds(own.triangles.size(), infinity);
    if (std::ranges::count_if(std::array{0U, 1U, 2U, 3U},
                              [&](unsigned side) { return polygonLength(sideRow(patch, side)) == 0; }) < 2)
        TriangleBounder(patch).bound(own.uv, own.points, own.triangles, wanted, bounds);
    const CellBounder cells(patch);
    const auto cellBound = [&]<std::size_t Count>(const std::array<std::uint32_t, Count>& corners) {
        std::array<Vec2, Count> uv{};
        std::array<Vec3, Count> points{};
        for (std::size_t k = 0; k < Count; ++k) {
            uv[k] = own.uv[corners[k]];
            points[k] = own.points[corners[k]];
        }
        return cells.bound(uv, points);
    };
    Apexes apexes;
    double worst = 0;
    for (std::size_t k = 0; k < bounds.size(); ++k) {
        const Triangle& t = own.triangles[k];
        double bound = std::max(bounds[k], sagAlongSides(patch, own, t));
        if (!(bound <= wanted))
            bound = cellBound(t);
        if (bound > wanted && apexes.empty())
            apexes = apexesOf(own.triangles);
        // With the triangle beside it, the edge between them need not be paid for.
        for (std::size_t edge = 0; edge < 3 && bound > wanted; ++edge) {
            if (const auto other = apexes.find({t[(edge + 1) % 3], t[edge]}); other != apexes.end())
                bound = std::min(bound, cellBound(std::array{t[edge], other->second, t[(edge + 1) % 3],
                                                             t[(edge + 2) % 3]}));
        }
        worst = std::max(worst, bound);
    }
    return worst + own.rounding;
}

} // namespace loftsman
