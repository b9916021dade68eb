// Any sheet, as a Delaunay triangulation whose triangles are paired into quads where those fit. A cell that
// fails gets a new inner node, or has a stretch of the border cut.
#include "core/region/plan.hpp"
#include "core/region/triangulation.hpp"

#include <utility>

namespace loftsman {
namespace {

/// Beyond these, a sheet keeps the cells that it has, and the report says how good they are.
constexpr int mostGenerations = 150;
constexpr std::size_t mostNodes = 12'000;
/// Where a face may be unsound. In some 370 blends, no face that could be laid out had more than 103 cells
/// that folded, or took more than 54 generations.
constexpr std::size_t mostDoubtfulFolds = 200;
constexpr std::size_t foldsPerTrim = 4;
constexpr int mostDoubtfulGenerations = 80;

/// A triangle or a quad before it is given a first side.
struct Polygon {
    unsigned size = 0;
    std::array<std::uint32_t, 4> corners{};
    std::array<std::uint32_t, 4> stretches{};
    std::array<double, 4> angles{}; ///< between the curves in the plan, from −π/2 to 3π/2
};

class FreeLayout {
public:
    explicit FreeLayout(SheetWork& work) : work_(work), plan_(work) {}

    void lay() {
        // No number of nodes mends a border that crosses itself, so it gets few before it is untangled.
        std::size_t trims = 0;
        for (const Loop& loop : work_.sheet.loops)
            trims += loop.size();
        const std::size_t few = 1000 + 20 * trims;
        const auto mayRefine = [&] {
            if (work_.mayBeUnsound && (work_.foldedFits > mostDoubtfulFolds + foldsPerTrim * trims ||
                                       work_.generations >= mostDoubtfulGenerations))
                return false;
            const std::size_t nodes = work_.stretches.size() + work_.innerPlaces.size();
            return work_.generations < mostGenerations && nodes < std::min(mostNodes, work_.mostNodes + 1) &&
                   (nodes < few || plan_.crossings().empty());
        };
        ++work_.generations;
        const bool drawable = std::adjacent_find(work_.loopEnds.begin(), work_.loopEnds.end(),
                                                 [](std::uint32_t a, std::uint32_t b) {
                                                     return b - a < 3;
                                                 }) == work_.loopEnds.end() &&
                              work_.loopEnds[0] >= 3;
        if ((mayRefine() || !drawable) && !plan_.isSound())
            return;
        std::erase_if(work_.innerPlaces,
                      [&](Vec2 uv) { return plan_.crowdedBy(work_.chart.toPlan(uv)) != none; });
        Triangulation mesh(plan_.points(), work_.loopEnds);
        for (std::vector<Vec2> waiting = std::exchange(work_.innerPlaces, {});; ++work_.generations) {
            bool grown = work_.cells.empty();
            for (const Vec2& uv : waiting) {
                if (!mesh.insert(work_.chart.toPlan(uv)))
                    continue;
                work_.addNode(uv);
                work_.innerPlaces.push_back(uv);
                grown = true;
            }
            if (!grown || !work_.requests.empty())
                return;
            work_.stage.report(0);
            refining_ = mayRefine();
            makeCells(mesh.triangles());
            waiting = std::exchange(wanted_, {});
        }
    }

private:
    using Triangle = Triangulation::Triangle;

    [[nodiscard]] Vec3 direction(const Polygon& polygon, unsigned side, bool atEnd) const {
        const Node& from = work_.nodes[polygon.corners[side]];
        const Node& to = work_.nodes[polygon.corners[(side + 1) % polygon.size]];
        if (polygon.stretches[side] == none)
            return atEnd ? leaving(work_.chart, to, from, Course::Plan)
                         : leaving(work_.chart, from, to, Course::Plan);
        const Cubic& curve = work_.stretches[polygon.stretches[side]].side.curve;
        return atEnd ? -tangentAt(curve, 1 - 1e-9) : tangentAt(curve, 1e-9);
    }

    void measureAngles(Polygon& polygon) const {
        for (unsigned k = 0; k < polygon.size; ++k) {
            const Vec3 out = direction(polygon, k, false);
            const Vec3 back = direction(polygon, (k + polygon.size - 1) % polygon.size, true);
            const Node& node = work_.nodes[polygon.corners[k]];
            const Vec2 a = work_.chart.inPlan(node.foot, out);
            const Vec2 b = work_.chart.inPlan(node.foot, back);
            const double angle = node.foot.normal == Vec3(0) || node.pole
                                     ? angleBetween(out, back)
                                     : std::atan2(a.x * b.y - a.y * b.x, dot(a, b));
            polygon.angles[k] = angle < -pi / 2 ? angle + 2 * pi : angle;
        }
    }

    [[nodiscard]] Polygon polygonOf(const Triangle& triangle) const {
        Polygon polygon{3};
        for (unsigned k = 0; k < 3; ++k) {
            polygon.corners[k] = triangle.corners[k];
            const bool onBorder = triangle.corners[k] < work_.stretches.size() &&
                                  work_.stretches[triangle.corners[k]].next == triangle.corners[(k + 1) % 3];
            polygon.stretches[k] = triangle.beyond[k] == none && onBorder ? triangle.corners[k] : none;
        }
        measureAngles(polygon);
        return polygon;
    }

    /// Two triangles without side k of the first.
    static Polygon joined(const Polygon& a, unsigned k, const Polygon& b) {
        const auto j = static_cast<unsigned>(
            std::find(b.corners.begin(), b.corners.begin() + 3, a.corners[k]) - b.corners.begin());
        const unsigned i = (k + 1) % 3;
        return {4,
                {a.corners[i], a.corners[(i + 1) % 3], b.corners[j], b.corners[(j + 1) % 3]},
                {a.stretches[i], a.stretches[(i + 1) % 3], b.stretches[j], b.stretches[(j + 1) % 3]},
                {a.angles[i] + b.angles[(j + 2) % 3], a.angles[(i + 1) % 3], a.angles[k] + b.angles[j],
                 b.angles[(j + 1) % 3]}};
    }

    void makeCells(const std::vector<Triangle>& triangles) {
        work_.cells.clear();
        std::vector<Polygon> polygons;
        polygons.reserve(triangles.size());
        for (const Triangle& triangle : triangles)
            polygons.push_back(polygonOf(triangle));
        std::vector<std::tuple<double, std::uint32_t, unsigned>> pairs;
        for (std::uint32_t id = 0; id < triangles.size(); ++id) {
            for (unsigned k = 0; k < 3; ++k) {
                if (triangles[id].beyond[k] == none || triangles[id].beyond[k] < id)
                    continue;
                const Polygon quad = joined(polygons[id], k, polygons[triangles[id].beyond[k]]);
                double skew = 0;
                for (unsigned corner = 0; corner < 4; ++corner)
                    skew = std::max(skew, work_.nodes[quad.corners[corner]].pole
                                              ? pi
                                              : std::abs(quad.angles[corner] - pi / 2));
                if (skew < toRadians(work_.chart.plane() ? 82 : 72))
                    pairs.emplace_back(skew, id, k);
            }
        }
        std::sort(pairs.begin(), pairs.end());
        std::vector<bool> done(triangles.size());
        for (const auto& [skew, id, k] : pairs) {
            const std::uint32_t other = triangles[id].beyond[k];
            if (done[id] || done[other])
                continue;
            const Polygon quad = joined(polygons[id], k, polygons[other]);
            SheetCell cell{quad.corners, quad.stretches};
            if (!work_.fit(cell))
                continue;
            work_.cells.push_back(cell);
            done[id] = done[other] = true;
        }
        for (std::size_t id = 0; id < triangles.size(); ++id) {
            if (!done[id])
                addTriangle(polygons[id]);
        }
    }

    static SheetCell cellOf(const Polygon& triangle, unsigned apex) {
        const unsigned b = (apex + 1) % 3;
        const unsigned c = (apex + 2) % 3;
        return {{triangle.corners[apex], triangle.corners[apex], triangle.corners[b], triangle.corners[c]},
                {none, triangle.stretches[apex], triangle.stretches[b], triangle.stretches[c]}};
    }

    [[nodiscard]] double sagOf(const Polygon& triangle, unsigned side) const {
        return triangle.stretches[side] == none ? 0 : length(plan_.bulge(triangle.stretches[side]));
    }

    /// A corner that is straight, or turned inside out; `none` if there is none.
    [[nodiscard]] unsigned badCorner(const Polygon& triangle) const {
        for (unsigned k = 0; k < 3; ++k) {
            const bool given = triangle.stretches[k] != none && triangle.stretches[(k + 2) % 3] != none;
            if (triangle.angles[k] > toRadians(work_.chart.plane() ? 178 : 172) ||
                (!given && triangle.angles[k] < 1e-5))
                return k;
        }
        return none;
    }

    void addTriangle(const Polygon& triangle) {
        // The collapsed side goes at a pole, or in a sharp corner, or else opposite the side that bulges
        // most. If that fails, another corner often does.
        std::array<std::pair<double, unsigned>, 3> apexes;
        unsigned poles = 0;
        for (unsigned k = 0; k < 3; ++k) {
            const bool pole = work_.nodes[triangle.corners[k]].pole.has_value();
            poles += pole ? 1 : 0;
            apexes[k] = {pole ? -1e9
                              : (triangle.angles[k] < toRadians(10)
                                     ? triangle.angles[k] - 1e6
                                     : 1e-6 * triangle.angles[k] - sagOf(triangle, (k + 1) % 3)),
                         k};
        }
        std::sort(apexes.begin(), apexes.end());
        SheetCell cell = cellOf(triangle, apexes[0].second);
        const unsigned corner = badCorner(triangle);
        bool passes = work_.fit(cell);
        for (unsigned k = 1; k < 3 && !passes && poles == 0 && corner == none; ++k) {
            SheetCell other = cellOf(triangle, apexes[k].second);
            passes = work_.fit(other);
            cell = passes || (cell.fit.folded && !other.fit.folded) ? other : cell;
        }
        work_.cells.push_back(cell);
        if (refining_ && ((!passes && work_.isWorthMending(cell.fit)) || poles > 1 ||
                          (corner != none && triangle.angles[corner] > pi / 2)))
            refine(triangle, corner, cell.fit);
    }

    [[nodiscard]] CellSide sideOf(const Polygon& triangle, unsigned k) const {
        return work_.sideOf(cellOf(triangle, k), 1);
    }

    void refine(const Polygon& triangle, unsigned corner, const CellFit& fit) {
        const bool misshapen =
            fit.folded || corner != none || (fit.pinched && !work_.isLarge(fit) && !work_.shunSlivers);
        const std::array sides{sideOf(triangle, 0), sideOf(triangle, 1), sideOf(triangle, 2)};
        const Vec3 sizes(polygonLength(sides[0].curve), polygonLength(sides[1].curve),
                         polygonLength(sides[2].curve));
        if (!work_.isWorthCutting(largestMagnitude(sizes), misshapen))
            return;
        const auto planOf = [&](unsigned k) {
            return work_.chart.toPlan(work_.nodes[triangle.corners[k % 3]].foot.uv);
        };
        const std::array spans{distance(planOf(0), planOf(1)), distance(planOf(1), planOf(2)),
                               distance(planOf(2), planOf(0))};
        if (fit.coarse && corner == none) {
            cutSide(triangle, sizes.x >= std::max(sizes.y, sizes.z) ? 0 : (sizes.y >= sizes.z ? 1 : 2));
            return;
        }
        const double area = 2 * std::abs(signedArea(std::array{planOf(0), planOf(1), planOf(2)}));
        for (unsigned k = 0; k < 3 && misshapen; ++k) {
            const unsigned before = (k + 2) % 3;
            if (triangle.stretches[k] == none || triangle.stretches[before] == none)
                continue;
            // An ear at a smooth place of the border needs an inner side there.
            if (k == corner) {
                const bool alone = triangle.stretches[(k + 1) % 3] != none;
                alone ? want(triangle, work_.chart.fromPlan((planOf(0) + planOf(1) + planOf(2)) / 3.0))
                      : cutSide(triangle, (k + 1) % 3);
                return;
            }
            // In a sharp corner, the two sides must be equally long.
            const double ratio = sizes[static_cast<int>(k)] / sizes[static_cast<int>(before)];
            if (triangle.angles[k] < toRadians(15) && std::abs(std::log(ratio)) > 0.25) {
                ratio > 1 ? work_.askToCut(triangle.stretches[k], std::max(1 / ratio, 0.02))
                          : work_.askToCut(triangle.stretches[before], 1 - std::max(ratio, 0.02));
                return;
            }
        }
        // At the tip of a cone a shorter triangle is as bad as a long one; it has to be narrower.
        for (unsigned k = 0;
             k < 3 && !misshapen && fit.distance < work_.accuracy.distance && work_.generations < 12; ++k) {
            const auto normalOn = [&](const CellSide& side, double t) {
                return work_.chart.at(side.placeAt(t)).normal;
            };
            const double turn = angleBetween(normalOn(sides[k], 0.01), normalOn(sides[(k + 2) % 3], 0.99));
            if (work_.nodes[triangle.corners[k]].pole && turn > std::max(2 * fit.radians, toRadians(8)) &&
                work_.isWorthCutting(sizes[static_cast<int>((k + 1) % 3)], false)) {
                cutSide(triangle, (k + 1) % 3);
                return;
            }
        }
        const double longest = *std::max_element(spans.begin(), spans.end());
        // Halving the long side of a flat triangle would only put one more node in its line.
        for (unsigned k = 0; k < 3 && misshapen && area < 0.03 * longest * longest; ++k) {
            if (spans[k] < longest || triangle.stretches[k] != none ||
                triangle.angles[(k + 2) % 3] < toRadians(150))
                continue;
            if (const std::optional<Vec2> beside = plan_.placeBeside(planOf(k), planOf(k + 1))) {
                want(triangle, work_.chart.fromPlan(*beside));
                return;
            }
        }
        // Otherwise the side that is most to blame, or else the longest.
        std::pair worst(-1.0, 0U);
        for (unsigned k = 0; k < 3; ++k) {
            const double size = sizes[static_cast<int>(k)];
            const double height = fit.width * largestMagnitude(sizes) / std::max(size, 1e-300);
            const bool beside = corner == none || corner == k || corner == (k + 1) % 3;
            const double bulging =
                misshapen && beside ? std::min(20 * sagOf(triangle, k) * spans[k] / (area + 1e-300), 1e3) : 0;
            const double blame =
                std::max(bulging, misshapen ? 0 : std::min(work_.blame(sides[k], height), 1e3));
            if (work_.isWorthCutting(size, misshapen))
                worst = std::max(worst, {blame + 0.5 * spans[k] / longest, k});
        }
        const std::uint32_t stretch = triangle.stretches[worst.second];
        if (misshapen && stretch != none && plan_.bulgesInward(stretch) &&
            work_.guarded.insert(fingerprint(sides[worst.second].curve)).second) {
            if (const std::optional<Vec2> guard = plan_.guardFor(stretch)) {
                wanted_.push_back(work_.chart.fromPlan(*guard));
                return;
            }
        }
        cutSide(triangle, worst.second);
    }

    void cutSide(const Polygon& triangle, unsigned k) {
        if (triangle.stretches[k] != none) {
            work_.askToHalve(triangle.stretches[k]);
            return;
        }
        // Past a pole, (u, v) swings too fast for the side's own places to follow.
        const CellSide side = sideOf(triangle, k);
        const Vec2 from = work_.chart.toPlan(side.places[0]);
        const Vec2 to = work_.chart.toPlan(side.places[3]);
        const Vec2 own = side.placeAt(0.5);
        const bool astray = work_.chart.tapers() &&
                            distance(work_.chart.toPlan(own), (from + to) / 2.0) > 0.02 * distance(from, to);
        want(triangle, astray ? work_.chart.fromPlan((from + to) / 2.0) : own);
    }

    /// A node there, unless it would crowd the border or another new node.
    void want(const Polygon& triangle, Vec2 uv) {
        const Vec2 plan = work_.chart.toPlan(uv);
        const std::uint32_t crowded = plan_.crowdedBy(plan);
        if (crowded != none) {
            if (work_.isWorthCutting(polygonLength(work_.stretches[crowded].side.curve), true))
                work_.askToHalve(crowded);
            return;
        }
        double nearest = infinity;
        for (unsigned k = 0; k < 3; ++k)
            nearest = std::min(nearest,
                               distance(plan, work_.chart.toPlan(work_.nodes[triangle.corners[k]].foot.uv)));
        if (std::none_of(wanted_.begin(), wanted_.end(), [&](Vec2 other) {
                return distance(work_.chart.toPlan(other), plan) < 0.6 * nearest;
            }))
            wanted_.push_back(uv);
    }

    SheetWork& work_;
    BorderPlan plan_;
    std::vector<Vec2> wanted_;
    bool refining_ = true;
};

} // namespace

void layFreely(SheetWork& work) {
    FreeLayout(work).lay();
}

} // namespace loftsman
