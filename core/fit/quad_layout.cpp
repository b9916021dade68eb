#include "core/fit/quad_layout.hpp"

#include "core/cage/half_edges.hpp"
#include "core/fit/quad_field.hpp"

#include <fmt/core.h>
#include <numeric>
#include <utility>

namespace loftsman {
namespace {

/// In sizes: the edges of the mesh on which the grids are found.
constexpr double fieldShare = 0.3;
/// In sizes: no two vertices of a layout are nearer than the first, and no place is farther from one than the
/// second.
constexpr double leastSpacing = 0.62;
constexpr double widestGap = 0.85;
/// The widest corner of a quad. At half a turn its patch would fold.
constexpr double widestCorner = toRadians(150);

/// The vertices of the fine mesh that stay.
std::vector<bool> seedsOf(const Remesher& fine, const std::vector<LocalGrid>& grids) {
    std::vector<std::uint32_t> order(grids.size());
    std::iota(order.begin(), order.end(), 0U);
    const auto offGrid = [&](std::uint32_t v) {
        return distance(grids[v].origin, fine.at(v)) / fine.vertices[v].size;
    };
    std::ranges::stable_sort(order, {}, [&](std::uint32_t v) {
        return std::tuple(!fine.vertices[v].corner, fine.vertices[v].isFree(), offGrid(v));
    });
    std::vector<bool> seeds(grids.size());
    std::vector<std::uint32_t> seenBy(grids.size(), none);
    std::uint32_t search = 0;
    const auto placeOf = [&](std::uint32_t v) {
        return offGrid(v) < fieldShare ? grids[v].origin : fine.at(v);
    };
    // One on a line looks only along that, so that a narrow strip has vertices on both its sides.
    const auto hasSeedWithin = [&](std::uint32_t v, double share) {
        std::vector<std::uint32_t> reached{v};
        seenBy[v] = ++search;
        for (std::size_t k = 0; k < reached.size(); ++k) {
            if (seeds[reached[k]] &&
                distance(placeOf(reached[k]), placeOf(v)) < share * fine.vertices[v].size)
                return true;
            for (const std::uint32_t other : fine.neighboursOf(reached[k])) {
                if ((fine.vertices[v].isFree() || fine.lineBetween(reached[k], other) != none) &&
                    distance(fine.at(other), fine.at(v)) < (share + fieldShare) * fine.vertices[v].size &&
                    (!fine.vertices[v].isFree() ||
                     dot(fine.vertices[other].normal, fine.vertices[v].normal) > -0.3) &&
                    std::exchange(seenBy[other], search) != search)
                    reached.push_back(other);
            }
        }
        return false;
    };
    for (const bool gaps : {false, true}) {
        for (const std::uint32_t v : order) {
            if (!seeds[v] && (gaps || fine.vertices[v].corner || offGrid(v) < fieldShare))
                seeds[v] = fine.vertices[v].corner || !hasSeedWithin(v, gaps ? widestGap : leastSpacing);
        }
    }
    return seeds;
}

Vec3 onTarget(const FitTarget& target, const Vec3& point, const Vec3& normal, std::uint32_t line,
              double size) {
    return line != none ? target.footOnLine(point, line).point
                        : target.footFacing(point, normal, size / 2).point;
}

/// In a narrow strip between two lines, a vertex that faces the middle of an edge makes a sliver, whose quads
/// would fold. It gets a vertex across from it, which makes a thin rectangle: one that is slid there, or else
/// a new one.
void squareStrips(Remesher& layout, const FitTarget& target) {
    constexpr double widestTip = toRadians(125);
    constexpr int mostPasses = 12;         // each carries a rung across one more strip, at least
    constexpr double shortestShare = 0.05; // of the tolerance: a wedge between tangent lines would never end
    std::vector<bool> settled(layout.vertices.size());
    for (std::size_t v = 0; v < settled.size(); ++v)
        settled[v] = layout.vertices[v].corner;
    bool changed = true;
    for (int pass = 0; pass < mostPasses && std::exchange(changed, false); ++pass) {
        for (std::size_t k = 0, count = 3 * layout.triangles.size(); k < count; ++k) {
            const Triple triangle = layout.triangles[k / 3];
            const auto [tip, a, b] =
                std::array{triangle[k % 3], triangle[(k + 1) % 3], triangle[(k + 2) % 3]};
            const std::uint32_t line = layout.lineBetween(a, b);
            if (line == none ||
                angleBetween(layout.at(a) - layout.at(tip), layout.at(b) - layout.at(tip)) < widestTip)
                continue;
            const double span = distance(layout.at(a), layout.at(b));
            const Vec3 place = target.footOnLine(layout.at(tip), line).point;
            const double share = dot(place - layout.at(a), layout.at(b) - layout.at(a)) / (span * span);
            if (std::min(share, 1 - share) * span < shortestShare * target.tolerance ||
                distance(place, layout.at(tip)) > span)
                continue;
            const std::uint32_t nearer = share < 0.5 ? a : b;
            if (!settled[nearer]) {
                layout.vertices[nearer].point = place;
                settled[nearer] = true;
            } else {
                layout.vertices[layout.split(a, b)].point = place;
                settled.push_back(true);
            }
            settled[tip] = changed = true;
        }
        layout.flipAll();
    }
}

/// Decides which triangles of a layout pair up.
class Pairing {
public:
    explicit Pairing(const Remesher& layout)
        : layout_(layout), angles_(3 * layout.triangles.size()), partners_(layout.triangles.size(), none) {
        // Round a free vertex they add up to a full turn, however curved the surface is.
        std::vector<double> sums(layout.vertices.size());
        for (std::size_t k = 0; k < angles_.size(); ++k) {
            const Triple& t = layout.triangles[k / 3];
            angles_[k] = angleBetween(layout.at(t[(k + 1) % 3]) - layout.at(t[k % 3]),
                                      layout.at(t[(k + 2) % 3]) - layout.at(t[k % 3]));
            sums[t[k % 3]] += angles_[k];
        }
        for (std::size_t k = 0; k < angles_.size(); ++k) {
            if (const std::uint32_t v = layout.triangles[k / 3][k % 3];
                layout.vertices[v].isFree() && sums[v] > 0)
                angles_[k] *= 2 * pi / sums[v];
        }
        std::vector<std::pair<double, std::uint32_t>> sides(angles_.size());
        for (std::uint32_t side = 0; side < sides.size(); ++side)
            sides[side] = {costOf(side), side};
        std::ranges::sort(sides);
        for (const auto& [cost, side] : sides) {
            if (cost < infinity && partners_[side / 3] == none && partners_[twinOf(side) / 3] == none)
                pair(side);
        }
        for (std::uint32_t side = 0; side < sides.size(); ++side)
            passOn(side);
    }

    /// Empty for the second triangle of a pair.
    [[nodiscard]] std::vector<std::uint32_t> polygonOf(std::uint32_t t) const {
        const Triple& own = layout_.triangles[t];
        const std::uint32_t side = partners_[t];
        if (side == none)
            return {own.begin(), own.end()};
        if (twinOf(side) < side)
            return {};
        return {own[side % 3], layout_.leftOf(own[(side + 1) % 3], own[side % 3]).second, own[(side + 1) % 3],
                own[(side + 2) % 3]};
    }

private:
    [[nodiscard]] std::uint32_t twinOf(std::uint32_t side) const {
        const Triple& own = layout_.triangles[side / 3];
        const std::uint32_t t = layout_.leftOf(own[(side + 1) % 3], own[side % 3]).first;
        return t == none ? none
                         : 3 * t + static_cast<std::uint32_t>(
                                       std::ranges::find(layout_.triangles[t], own[(side + 1) % 3]) -
                                       layout_.triangles[t].begin());
    }

    /// How far from square the quad across a side would be.
    [[nodiscard]] double costOf(std::uint32_t side) const {
        const Triple& own = layout_.triangles[side / 3];
        const std::uint32_t twin = twinOf(side);
        if (layout_.lineBetween(own[side % 3], own[(side + 1) % 3]) != none)
            return infinity;
        const auto angleAt = [&](std::uint32_t from, std::uint32_t later) {
            return angles_[from / 3 * 3 + (from + later) % 3];
        };
        double cost = 0;
        for (const double angle : {angleAt(side, 0) + angleAt(twin, 1), angleAt(side, 1) + angleAt(twin, 0),
                                   angleAt(side, 2), angleAt(twin, 2)})
            cost += angle > widestCorner ? infinity : std::pow(angle - pi / 2, 2);
        return cost;
    }

    void pair(std::uint32_t side) {
        partners_[side / 3] = side;
        partners_[twinOf(side) / 3] = twinOf(side);
    }

    /// Two single triangles with a quad between them may become two quads.
    void passOn(std::uint32_t side) {
        constexpr double costOfSingle = 1.1;
        if (partners_[side / 3] != none || costOf(side) == infinity || partners_[twinOf(side) / 3] == none)
            return;
        const std::uint32_t middle = partners_[twinOf(side) / 3];
        for (std::uint32_t far = twinOf(middle) / 3 * 3; far / 3 == twinOf(middle) / 3; ++far) {
            if (costOf(side) + costOf(far) - costOf(middle) < 2 * costOfSingle &&
                partners_[twinOf(far) / 3] == none && twinOf(far) / 3 != side / 3) {
                pair(side);
                pair(far);
                return;
            }
        }
    }

    const Remesher& layout_;
    std::vector<double> angles_;          ///< at the start of each side
    std::vector<std::uint32_t> partners_; ///< for each triangle, the side across which it is paired
};

/// Two creases that meet in a corner would be rounded there, and a surface that spans more than half a turn
/// between two would fold. More edges are creased there, to keep either from happening.
void holdCorners(LaidCage& laid, const Remesher& layout) {
    constexpr double widestSector = toRadians(160);
    const HalfEdges mesh(laid.cage);
    const auto wayOf = [&](std::uint32_t from, std::uint32_t to) {
        return laid.cage.vertices[to] - laid.cage.vertices[from];
    };
    for (const std::uint32_t v : laid.corners) {
        // For each sector, its edges after the first, with how far round they are.
        std::vector<std::vector<std::pair<double, std::uint32_t>>> sectors;
        std::size_t sharp = 0;
        mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t) { sharp += mesh.sharpness[id] > 0 ? 1 : 0; });
        mesh.forCornersAt(v, [&](std::uint32_t first) {
            if (!(mesh.sharpness[mesh.edge[first]] > 0))
                return;
            auto& sector = sectors.emplace_back();
            for (std::uint32_t h = first; h == first || (h != none && !(mesh.sharpness[mesh.edge[h]] > 0));
                 h = mesh.turn(h)) {
                const std::uint32_t other = mesh.vertex[mesh.previous(h)];
                sector.emplace_back((sector.empty() ? 0 : sector.back().first) +
                                        angleBetween(wayOf(v, mesh.target(h)), wayOf(v, other)),
                                    other);
                if (mesh.turn(h) == first)
                    break;
            }
        });
        if (layout.vertices[v].creased) {
            for (const auto& sector : sectors) {
                for (const auto& [angle, other] : std::span(sector).first(sector.size() - 1))
                    laid.cage.creases.push_back({{v, other}});
            }
            continue;
        }
        std::ranges::sort(sectors, std::greater(), [](const auto& sector) { return sector.back(); });
        for (const auto& sector : sectors) {
            const double whole = sector.back().first;
            const double pieces = std::max(std::ceil(whole / widestSector), sharp < 3 ? 2.0 : 1.0);
            std::uint32_t last = none;
            for (int k = 1; k < pieces && sector.size() > 1; ++k) {
                const std::uint32_t other =
                    std::ranges::min(std::span(sector).first(sector.size() - 1), {}, [&](const auto& each) {
                        return std::abs(each.first - k * whole / pieces);
                    }).second;
                if (std::exchange(last, other) != other)
                    laid.cage.creases.push_back({{v, other}});
                ++sharp;
            }
        }
    }
}

} // namespace

Remesher layoutOf(Remesher fine, const FitTarget& target) {
    fine.even(fieldShare);
    fine.compact();
    fine.findNormals();
    const std::vector<LocalGrid> grids = gridsOf(fine);
    fine.keepOnly(seedsOf(fine, grids));
    const std::vector<std::uint32_t> olds = fine.compact();
    for (std::uint32_t v = 0; v < olds.size(); ++v) {
        const Remesher::Vertex& vertex = fine.vertices[v];
        if (!vertex.corner && distance(grids[olds[v]].origin, vertex.point) < fieldShare * vertex.size)
            fine.moveIfSafe(v, onTarget(target, grids[olds[v]].origin, vertex.normal,
                                        vertex.isFree() ? none : vertex.lines[0].second, vertex.size));
    }
    fine.flipAll();
    squareStrips(fine, target);
    return fine;
}

void coarsenLayout(Remesher& layout, std::size_t mostFaces) {
    constexpr std::size_t facesPerVertex = 8; // more than most have, so that no more go than must
    bool melted = false;
    for (std::size_t faces = cageFacesOf(layout); faces > mostFaces; faces = cageFacesOf(layout)) {
        const std::size_t before = layout.vertices.size();
        std::vector<std::pair<double, std::uint32_t>> smallest(before);
        for (std::uint32_t v = 0; v < before; ++v) {
            smallest[v].second = v;
            for (const std::uint32_t t : layout.vertices[v].triangles)
                smallest[v].first += length(layout.areaOf(layout.triangles[t]));
        }
        std::ranges::sort(smallest);
        std::size_t wanted = (faces - mostFaces) / facesPerVertex / 2 + 1;
        for (auto each = smallest.begin(); each != smallest.end() && wanted > 0; ++each) {
            layout.remove(each->second);
            wanted -= layout.vertices[each->second].triangles.empty() ? 1 : 0;
        }
        layout.compact();
        layout.findNormals();
        layout.flipAll();
        if (layout.vertices.size() < before)
            continue;
        if (std::exchange(melted, true))
            throw Error(fmt::format("its pieces, holes and borders alone take {} faces; allow more", faces));
        for (std::uint32_t v = 0; v < before; ++v)
            layout.melt(v, 0);
        layout.compact();
    }
}

void relaxLayout(Remesher& layout, const FitTarget& target, std::uint32_t centre) {
    std::vector<std::uint32_t> near = layout.neighboursOf(centre);
    near.push_back(centre);
    for (std::size_t k = 0; k < 3 * near.size(); ++k) {
        const std::uint32_t v = near[k % near.size()];
        Remesher::Vertex& vertex = layout.vertices[v];
        if (vertex.corner || vertex.lines.size() % 2 == 1)
            continue;
        Vec4 sum(0);
        for (const std::uint32_t other : layout.neighboursOf(v))
            sum +=
                vertex.isFree() || layout.lineBetween(v, other) != none ? Vec4(layout.at(other), 1) : Vec4(0);
        const Vec3 middle = between(vertex.point, Vec3(sum) / sum.w, 0.5);
        vertex.point = onTarget(target, middle, vertex.normal,
                                vertex.isFree() ? none : vertex.lines[0].second, vertex.size);
    }
}

TriangleMesh trianglesOfQuads(const Cage& cage) {
    TriangleMesh polygons{cage.vertices};
    for (const std::vector<std::uint32_t>& face : cage.faces)
        polygons.triangles.insert(polygons.triangles.end(),
                                  {{face[0], face[1], face[2]}, {face[0], face[2], face[3]}});
    return polygons;
}

void refineLayout(Remesher& layout, const FitTarget& target, std::span<const LayoutSplit> splits) {
    for (const auto& [ends, place] : splits) {
        const auto [a, b] = ends;
        if (layout.leftOf(a, b).first == none && layout.leftOf(b, a).first == none)
            continue;
        const std::uint32_t line = layout.lineBetween(a, b);
        const std::uint32_t fresh = layout.split(a, b);
        layout.moveIfSafe(fresh, onTarget(target, layout.at(fresh), layout.vertices[fresh].normal, line,
                                          distance(layout.at(a), layout.at(b))));
        if (place && line == none)
            layout.moveIfSafe(fresh, target.tree.nearest(*place).point);
    }
    layout.compact();
    layout.flipAll();
    squareStrips(layout, target);
}

std::size_t cageFacesOf(const Remesher& layout) {
    const Pairing pairing(layout);
    std::size_t count = 0;
    for (std::uint32_t t = 0; t < layout.triangles.size(); ++t)
        count += pairing.polygonOf(t).size();
    return count;
}

LaidCage cageOfLayout(const Remesher& layout, const FitTarget& target) {
    LaidCage laid;
    std::vector<Vec3>& points = laid.cage.vertices;
    for (const Remesher::Vertex& vertex : layout.vertices) {
        if (vertex.corner && vertex.lines.size() > 1)
            laid.corners.push_back(static_cast<std::uint32_t>(points.size()));
        points.push_back(vertex.point);
    }
    const auto add = [&](const Vec3& point) {
        points.push_back(point);
        return static_cast<std::uint32_t>(points.size() - 1);
    };
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> middles;
    const auto middleOf = [&](std::uint32_t a, std::uint32_t b) {
        const auto [found, fresh] = middles.try_emplace(std::minmax(a, b));
        if (!fresh)
            return found->second;
        const std::uint32_t line = layout.lineBetween(a, b);
        Vec3 normal(0);
        for (const std::uint32_t t : {layout.leftOf(a, b).first, layout.leftOf(b, a).first})
            normal += t == none ? Vec3(0) : unitOrZero(layout.areaOf(layout.triangles[t]));
        found->second = add(onTarget(target, (points[a] + points[b]) / 2.0, unitOrZero(normal), line,
                                     distance(points[a], points[b])));
        for (const std::uint32_t end : line != none ? std::vector{a, b} : std::vector<std::uint32_t>()) {
            laid.lines[{end, found->second}] = line;
            if (layout.leftOf(a, b).first != none && layout.leftOf(b, a).first != none)
                laid.cage.creases.push_back({{end, found->second}});
        }
        return found->second;
    };
    const Pairing pairing(layout);
    for (std::uint32_t t = 0; t < layout.triangles.size(); ++t) {
        const std::vector<std::uint32_t> polygon = pairing.polygonOf(t);
        const std::size_t count = polygon.size();
        if (count == 0)
            continue;
        std::vector<std::uint32_t> ring;
        Vec3 centre(0);
        Vec3 normal(0);
        double longest = 0;
        for (std::size_t k = 0; k < count; ++k) {
            const std::array ends{polygon[k], polygon[(k + 1) % count]};
            centre += points[ring.emplace_back(middleOf(ends[0], ends[1]))] / static_cast<double>(count);
            normal += cross(points[ends[0]] - points[polygon[0]], points[ends[1]] - points[polygon[0]]);
            longest = std::max(longest, distance(points[ends[0]], points[ends[1]]));
        }
        const std::uint32_t hub = add(onTarget(target, centre, unitOrZero(normal), none, longest));
        for (std::size_t k = 0; k < count; ++k) {
            laid.cage.faces.push_back({polygon[k], ring[k], hub, ring[(k + count - 1) % count]});
            laid.longest.push_back(std::ranges::max(
                std::array{polygon[k], polygon[(k + 1) % count]},
                {polygon[k], polygon[(k + count - 1) % count]}, {},
                [&](const auto& ends) { return distance(points[ends[0]], points[ends[1]]); }));
        }
    }
    holdCorners(laid, layout);
    laid.laidAt = points;
    return laid;
}

} // namespace loftsman
