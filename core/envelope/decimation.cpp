#include "core/envelope/decimation.hpp"
#include "core/base/parallel.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include <bit>

namespace loftsman {
namespace {

/// In distances of the field. Longer triangles along a rounded edge would be needles.
constexpr double longestLevelEdge = 16;
/// Of 25°: a triangle that leans more from the surface cannot be curved on to it.
constexpr double leastUprightCosine = 0.906;
/// One that joins two sheets of a wedge faces away from one of them.
constexpr double leastUprightAtCrease = -0.2;
/// A triangle's height over its length.
constexpr double leastPlumpness = 1.0 / 40;
/// Of 14°: normals that differ less are taken for those of one smooth sheet.
constexpr double oneSheetCosine = 0.97;

/// Of the tolerance. The rest, up to what the curved triangles may stray, is for the points between samples.
constexpr double strayShare = 1.3;

/// What is wrong with some triangles.
struct Flaws {
    double error = 0;   ///< the most that the normals at their corners show them to be off the level
    double blemish = 0; ///< an area: of those that lean or are thin, as far as they are
    double upright = 1; ///< the least cosine of their leaning
    double plumpness = 1;
    double longest = 0;

    void add(const LevelMesh& level, const Triple& triangle) {
        const std::array at{level.mesh.points[triangle[0]], level.mesh.points[triangle[1]],
                            level.mesh.points[triangle[2]]};
        const Vec3 area = cross(at[1] - at[0], at[2] - at[0]);
        const double size = length(area);
        const std::array normals{level.normals[triangle[0]].nearestTo(area),
                                 level.normals[triangle[1]].nearestTo(area),
                                 level.normals[triangle[2]].nearestTo(area)};
        double square = 0;
        double least = size;
        for (unsigned k = 0; k < 3; ++k) {
            const Vec3 chord = at[(k + 1) % 3] - at[k];
            // On an arc these are equal, and each is four times its height.
            const Vec2 drops(dot(normals[k], chord), -dot(normals[(k + 1) % 3], chord));
            error = std::max({error, std::abs(drops.x + drops.y) / 8, std::abs(drops.x - drops.y) / 3});
            square = std::max(square, lengthSquared(chord));
            least = std::min(least, dot(normals[k], area));
        }
        blemish +=
            std::max(0.0, leastUprightCosine * size - least) + std::max(0.0, leastPlumpness * square - size);
        upright = std::min(upright, size > 0 ? least / size : -1);
        plumpness = std::min(plumpness, size / square);
        longest = std::max(longest, std::sqrt(square));
    }
};

/// Whether a segment passes through a triangle, from more than `margin` on one side to as far on the other.
bool passesThroughTriangle(const Vec3& a, const Vec3& b, const std::array<Vec3, 3>& corners, double margin) {
    const Vec3 facing = cross(corners[1] - corners[0], corners[2] - corners[0]);
    const Vec2 heights(dot(a - corners[0], facing), dot(b - corners[0], facing));
    return heights.x * heights.y < 0 &&
           std::min(heights.x * heights.x, heights.y * heights.y) > margin * margin * lengthSquared(facing) &&
           distanceToTriangle({a, b - a}, corners).has_value();
}

/// The point at which two or three sheets of the level meet, near two vertices that have them between them.
std::optional<std::pair<Vec3, VertexNormals>> creaseBetween(const LevelMesh& level, std::uint32_t a,
                                                            std::uint32_t b, const DistanceField& field,
                                                            double tolerance) {
    constexpr double leastDeterminant = 0.02; // two sheets at 8°
    constexpr double probeShare = 0.25;       // of the distance: so far under a sheet, no other is as near
    const Vec3 chord = level.mesh.points[b] - level.mesh.points[a];
    VertexNormals normals = level.normals[a];
    std::array<Vec3, 3> on{};
    on.fill(level.mesh.points[a]);
    for (const Vec3& other : std::span(level.normals[b].all).first(level.normals[b].count)) {
        const Vec3& own = level.normals[a].nearestTo(other);
        if (dot(own, other) > oneSheetCosine || dot(other - own, chord) > 0)
            continue;
        if (normals.count == 3)
            return std::nullopt;
        on[normals.count] = level.mesh.points[b];
        normals.all[normals.count++] = other;
    }
    if (normals.count <= std::max(level.normals[a].count, level.normals[b].count))
        return std::nullopt;
    const Vec3 start = level.mesh.points[a] + chord / 2.0;
    FieldSample last;
    for (int round = 0;; ++round) {
        glm::dmat3 ways(normals.all[0], normals.all[1], normals.all[2]);
        if (normals.count == 2) {
            ways[2] = unitOrZero(cross(ways[0], ways[1]));
            on[2] = start;
        }
        if (std::pow(determinant(ways), 2) < leastDeterminant)
            return std::nullopt;
        const Vec3 point = start + Vec3(dot(ways[0], on[0] - start), dot(ways[1], on[1] - start),
                                        dot(ways[2], on[2] - start)) *
                                       inverse(ways);
        if (distance(point, start) > field.distance() / 2)
            return std::nullopt;
        if (round == 2)
            return std::abs(field.at(point, last).value) < tolerance / 4
                       ? std::optional(std::pair(point, normals))
                       : std::nullopt;
        for (unsigned k = 0; k < normals.count; ++k) {
            last = field.at(point - probeShare * field.distance() * normals.all[k], last);
            normals.all[k] = last.normal;
            on[k] = last.point - last.value * last.normal;
        }
    }
}

class Decimator {
public:
    Decimator(LevelMesh& level, const DistanceField& field, double tolerance)
        : level_(level), mesh_(level.mesh), field_(field), tolerance_(tolerance),
          witnesses_(mesh_.triangles.size()) {
        compact();
    }

    /// Takes out the edges that are shorter than that, as far as it can.
    void collapseUpTo(double size, Stage stage) {
        longest_ = std::min(2.5 * size, longestLevelEdge * field_.distance());
        forEachEdge(stage, [&](std::uint32_t a, std::uint32_t b) {
            return distance(mesh_.points[a], mesh_.points[b]) < size && collapse(a, b);
        });
    }

    void flipAll(Stage stage) {
        forEachEdge(stage, [&](std::uint32_t a, std::uint32_t b) { return flip(a, b); });
    }

    /// Splits the triangles that are still off the level, as where one cuts off a corner. Returns whether
    /// there were any.
    bool splitStrays() {
        std::vector<double> errors(mesh_.triangles.size());
        parallelFor(errors.size(), 64,
                    [&](std::size_t id) { errors[id] = strayingOf(mesh_.triangles[id]).first; });
        const auto strays = [&](double error) { return error > strayShare * tolerance_; };
        const std::vector<Triple> measured = mesh_.triangles;
        auto spare = static_cast<std::uint32_t>(errors.size());
        mesh_.triangles.resize(spare + 2 * std::ranges::count_if(errors, strays));
        witnesses_.resize(mesh_.triangles.size());
        tree_.emplace(mesh_);
        for (std::size_t id = 0; id < errors.size(); ++id) {
            if (!strays(errors[id]) || mesh_.triangles[id] != measured[id])
                continue;
            const unsigned edge = strayingOf(measured[id]).second;
            for (unsigned k = 0; k < 3; ++k) {
                if (split(measured[id][(edge + k) % 3], measured[id][(edge + k + 1) % 3], spare)) {
                    spare += 2;
                    break;
                }
            }
        }
        return spare > errors.size();
    }

    /// Numbers what is left afresh.
    void compact() {
        LevelMesh kept;
        std::vector<std::uint32_t> numbers(mesh_.points.size(), none);
        around_.clear();
        for (std::size_t id = 0; id < mesh_.triangles.size(); ++id) {
            if (isGone(id))
                continue;
            Triple triangle = mesh_.triangles[id];
            for (std::uint32_t& v : triangle) {
                if (numbers[v] == none) {
                    numbers[v] = static_cast<std::uint32_t>(around_.size());
                    around_.emplace_back().reserve(8);
                    kept.mesh.points.push_back(mesh_.points[v]);
                    kept.normals.push_back(level_.normals[v]);
                }
                v = numbers[v];
                around_[v].push_back(static_cast<std::uint32_t>(kept.mesh.triangles.size()));
            }
            std::swap(witnesses_[kept.mesh.triangles.size()], witnesses_[id]);
            kept.mesh.triangles.push_back(triangle);
        }
        level_ = std::move(kept);
        tree_.emplace(mesh_);
    }

private:
    /// Triangles to take the place of others, whose first numbers they get.
    struct Change {
        std::vector<std::uint32_t> old;
        std::vector<Triple> made;
        std::vector<Vec3> lost{}; ///< points of the level that are no vertices afterwards
        Flaws before{};
        Flaws after{};

        /// Then the surface moves by less than two that cross may overlap and still only touch.
        [[nodiscard]] bool keepsShape(double tolerance) const {
            return before.longest > 0 && std::max(before.error, after.error) < tolerance / 30 &&
                   after.upright > leastUprightCosine;
        }
    };

    [[nodiscard]] bool isGone(std::size_t id) const {
        return mesh_.triangles[id][0] == mesh_.triangles[id][1];
    }

    template <class Work>
    void forEachEdge(Stage stage, const Work& work) {
        for (std::size_t id = 0; id < mesh_.triangles.size(); ++id) {
            if (id % 4096 == 0)
                stage.report(static_cast<double>(id), static_cast<double>(mesh_.triangles.size()));
            const Triple t = mesh_.triangles[id];
            for (unsigned k = 0; k < 3; ++k) {
                if (t[k] < t[(k + 1) % 3] && work(t[k], t[(k + 1) % 3]))
                    break;
            }
        }
    }

    /// The triangle that runs from one to the other, and its third vertex; `none` for both if there is none.
    [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> leftOf(std::uint32_t a, std::uint32_t b) const {
        for (const std::uint32_t id : around_[a]) {
            if (after(id, a) == b)
                return {id, after(id, b)};
        }
        return {none, none};
    }
    [[nodiscard]] std::uint32_t after(std::uint32_t id, std::uint32_t v) const {
        const Triple& t = mesh_.triangles[id];
        return t[0] == v ? t[1] : (t[1] == v ? t[2] : t[0]);
    }

    void judge(Change& change) const {
        change.before = change.after = {};
        for (const std::uint32_t id : change.old)
            change.before.add(level_, mesh_.triangles[id]);
        for (const Triple& triangle : change.made)
            change.after.add(level_, triangle);
    }

    /// A flaw that is there already may stay, so that it does not hold up the work that will take it away.
    [[nodiscard]] bool isFair(const Change& change) const {
        const auto& [old, made, lost, before, now] = change;
        return now.error <= std::max(tolerance_, before.error) &&
               now.longest <= std::max(longest_, before.longest) &&
               now.blemish <= before.blemish + tolerance_ * tolerance_ / 4 &&
               now.upright > std::min(0.0, before.upright) &&
               now.plumpness >= std::min(leastPlumpness / 4, before.plumpness);
    }

    /// Both ends of an edge become one vertex, which may be either.
    void draftCollapse(Change& change, std::uint32_t a, std::uint32_t b, std::uint32_t into) const {
        change.old.clear();
        change.made.clear();
        change.lost.clear();
        std::array<std::uint32_t, 2> beside{leftOf(a, b).first, leftOf(b, a).first};
        for (const std::uint32_t end : {a, b}) {
            if (end == into)
                continue;
            // Where they are so close, the vertex that stays speaks for both.
            if (distance(mesh_.points[end], mesh_.points[into]) > 3 * tolerance_)
                change.lost.push_back(mesh_.points[end]);
            for (const std::uint32_t id : around_[end]) {
                if (id == beside[0] || id == beside[1])
                    continue;
                change.old.push_back(id);
                std::ranges::replace(change.made.emplace_back(mesh_.triangles[id]), end, into);
            }
        }
        change.old.insert(change.old.end(), beside.begin(), beside.end());
        judge(change);
    }

    bool collapse(std::uint32_t a, std::uint32_t b) {
        const auto shared = std::ranges::count_if(
            around_[a], [&](std::uint32_t id) { return leftOf(b, after(id, a)).first != none; });
        if (shared != 2 || around_[a].size() + around_[b].size() <= 6)
            return false;
        auto& [first, second] = drafts_;
        if (const auto crease = distance(mesh_.points[a], mesh_.points[b]) < field_.distance()
                                    ? creaseBetween(level_, a, b, field_, tolerance_)
                                    : std::nullopt) {
            draftCollapse(first, a, b, addVertex(*crease));
            // The triangles beside the first point of a crease are worse, until their own edges follow.
            if (first.after.error <= first.before.error + 2 * tolerance_ &&
                first.after.upright > std::min(leastUprightAtCrease, first.before.upright) &&
                first.after.plumpness >= std::min(leastPlumpness / 4, first.before.plumpness) && make(first))
                return true;
        }
        draftCollapse(first, a, b, a);
        draftCollapse(second, a, b, b);
        const auto costOf = [&](const Change& change, std::uint32_t into) {
            return std::pair(-static_cast<int>(level_.normals[into].count),
                             change.after.error +
                                 (change.after.blemish - change.before.blemish) / tolerance_);
        };
        if (costOf(second, b) < costOf(first, a))
            std::swap(first, second);
        return (isFair(first) && make(first)) || (isFair(second) && make(second));
    }

    bool flip(std::uint32_t a, std::uint32_t b) {
        const auto [left, c] = leftOf(a, b);
        const auto [right, d] = leftOf(b, a);
        if (leftOf(c, d).first != none)
            return false;
        Change& change = drafts_[0];
        change.old = {left, right};
        change.made = {{a, d, c}, {b, c, d}};
        change.lost.clear();
        judge(change);
        const auto costOf = [&](const Flaws& flaws) {
            return flaws.error / tolerance_ + flaws.blemish / (tolerance_ * tolerance_) - flaws.plumpness / 2;
        };
        constexpr double leastGain = 0.01; // so that no edge is flipped to and fro
        return costOf(change.after) < costOf(change.before) - leastGain && isFair(change) && make(change);
    }

    /// How far a triangle is off the level, and the edge beside which it is farthest.
    [[nodiscard]] std::pair<double, unsigned> strayingOf(const Triple& triangle) const {
        const std::array<Vec3, 3> at = cornersOf(triangle);
        std::pair worst(0.0, 0U);
        FieldSample last;
        for (unsigned k = 0; k < 3; ++k) {
            for (const Vec2& shares : {Vec2(0.25, 0), Vec2(0.5, 0), Vec2(0.75, 0), Vec2(0.5, 0.25)}) {
                last = field_.at(
                    between(between(at[k], at[(k + 1) % 3], shares.x), at[(k + 2) % 3], shares.y), last);
                worst = std::max(worst, {std::abs(last.value), k});
            }
        }
        return worst;
    }

    std::uint32_t addVertex(const std::pair<Vec3, VertexNormals>& vertex) {
        mesh_.points.push_back(vertex.first);
        level_.normals.push_back(vertex.second);
        around_.emplace_back();
        return static_cast<std::uint32_t>(around_.size() - 1);
    }

    /// At a crease if the edge crosses one. The two new triangles get the numbers from `spare` on.
    bool split(std::uint32_t a, std::uint32_t b, std::uint32_t spare) {
        const auto [left, c] = leftOf(a, b);
        const auto [right, d] = leftOf(b, a);
        const double before = std::max(strayingOf({a, b, c}).first, strayingOf({b, a, d}).first);
        const auto splitAt = [&, old = std::vector{left, right, spare, spare + 1}, c = c,
                              d = d](const std::pair<Vec3, VertexNormals>& vertex) {
            const std::uint32_t v = addVertex(vertex);
            Change change{old, {{a, v, c}, {v, b, c}, {b, v, d}, {v, a, d}}};
            double after = 4 * std::abs(field_.at(vertex.first).value);
            for (const Triple& triangle : change.made) {
                change.after.add(level_, triangle);
                after = std::max(after, strayingOf(triangle).first);
            }
            return after < before + tolerance_ / 20 && change.after.plumpness >= leastPlumpness / 4 &&
                   make(change);
        };
        const auto crease = creaseBetween(level_, a, b, field_, tolerance_);
        const FieldSample middle = field_.at(between(mesh_.points[a], mesh_.points[b], 0.5));
        return (crease && splitAt(*crease)) ||
               (std::abs(middle.value) > tolerance_ / 2 &&
                splitAt({middle.point - middle.value * middle.normal, {{middle.normal}}}));
    }

    [[nodiscard]] std::array<Vec3, 3> cornersOf(const Triple& t) const {
        return {mesh_.points[t[0]], mesh_.points[t[1]], mesh_.points[t[2]]};
    }

    [[nodiscard]] bool cross(const Triple& one, const Triple& other) const {
        constexpr double foldedCosine = -0.998; // 4° between them
        const std::array corners{cornersOf(one), cornersOf(other)};
        std::array<unsigned, 2> shared{};
        for (unsigned k = 0; k < 9; ++k) {
            if (one[k / 3] == other[k % 3])
                shared = {shared[0] | 1U << (k / 3), shared[1] | 1U << (k % 3)};
        }
        if (std::popcount(shared[0]) > 1) {
            const auto facing = [](const std::array<Vec3, 3>& of) {
                return unitOrZero(glm::cross(of[1] - of[0], of[2] - of[0]));
            };
            return dot(facing(corners[0]), facing(corners[1])) < foldedCosine;
        }
        for (unsigned k = 0; k < 6; ++k) {
            const unsigned from = k % 3;
            const unsigned to = (k + 1) % 3;
            if ((shared[k / 3] & (1U << from | 1U << to)) == 0 &&
                passesThroughTriangle(corners[k / 3][from], corners[k / 3][to], corners[1 - k / 3],
                                      1e-5 * tolerance_))
                return true;
        }
        return false;
    }

    [[nodiscard]] bool crosses(const Change& change) {
        boxes_.clear();
        Box all;
        bool found = false;
        for (const Triple& triangle : change.made) {
            for (std::size_t k = 0; k < boxes_.size(); ++k)
                found = found || cross(triangle, change.made[k]);
            all.add(boxes_.emplace_back(boxAround(cornersOf(triangle))));
        }
        tree_->search([&](const Box& box) { return !found && boxesMeet(box, all); },
                      [&](std::uint32_t id) {
                          if (isGone(id) || std::ranges::find(change.old, id) != change.old.end())
                              return;
                          const Box box = boxAround(mesh_.cornersOf(id));
                          for (std::size_t k = 0; k < boxes_.size(); ++k)
                              found = found || (boxesMeet(box, boxes_[k]) &&
                                                cross(change.made[k], mesh_.triangles[id]));
                      });
        return found;
    }

    /// Unless a point of the level would be too far from the triangles, or they would cross.
    bool make(Change& change) {
        for (const std::uint32_t id : change.old)
            change.lost.insert(change.lost.end(), witnesses_[id].begin(), witnesses_[id].end());
        homes_.clear();
        std::size_t home = 0;
        for (const Vec3& point : change.lost) {
            for (std::size_t tried = 1;
                 distance(point, nearestInTriangle(cornersOf(change.made[home]), point)) > tolerance_;
                 ++tried) {
                if (tried == change.made.size())
                    return false;
                home = (home + 1) % change.made.size();
            }
            homes_.push_back(change.old[home]);
        }
        if (!change.keepsShape(tolerance_) && crosses(change))
            return false;
        for (std::size_t k = 0; k < change.old.size(); ++k) {
            const std::uint32_t id = change.old[k];
            witnesses_[id].clear();
            for (const std::uint32_t v : mesh_.triangles[id])
                std::erase(around_[v], id);
            mesh_.triangles[id] = k < change.made.size() ? change.made[k] : Triple();
            if (isGone(id))
                continue;
            for (const std::uint32_t v : mesh_.triangles[id])
                around_[v].push_back(id);
            tree_->follow(id);
        }
        for (std::size_t k = 0; k < homes_.size(); ++k)
            witnesses_[homes_[k]].push_back(change.lost[k]);
        return true;
    }

    LevelMesh& level_;
    TriangleMesh& mesh_; ///< a triangle that is gone has three equal corners
    const DistanceField& field_;
    double tolerance_;
    double longest_ = 0;
    std::vector<std::vector<std::uint32_t>> around_; ///< the triangles at each vertex
    std::vector<std::vector<Vec3>> witnesses_; ///< the points of the level that each triangle stands for
    std::optional<TriangleTree> tree_;
    std::array<Change, 2> drafts_;
    std::vector<Box> boxes_;
    std::vector<std::uint32_t> homes_;
};

} // namespace

void decimate(LevelMesh& level, const DistanceField& field, double tolerance, Stage stage) {
    constexpr double growth = 1.5;
    constexpr int firstFlippingPass = 5; // before it, most edges are about to go
    constexpr int mostSplittings = 6;
    Decimator decimator(level, field, tolerance);
    const int passes =
        3 + static_cast<int>(std::log(longestLevelEdge * field.distance() / tolerance) / std::log(growth));
    for (int pass = 2; pass < passes; ++pass) {
        const Stage own = stage.part(1 - std::pow(0.75, pass - 2), 1 - std::pow(0.75, pass - 1));
        decimator.collapseUpTo(tolerance * std::pow(growth, pass), own.part(0, 0.7));
        if (pass >= firstFlippingPass)
            decimator.flipAll(own.part(0.7, 1));
        decimator.compact();
    }
    for (int round = 0; round < mostSplittings && decimator.splitStrays(); ++round)
        decimator.compact();
    decimator.compact();
}

} // namespace loftsman
