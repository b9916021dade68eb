#include "core/envelope/decimation.hpp"

#include "core/base/sorted.hpp"
#include "core/envelope/linked_level.hpp"

#include <bit>
#include <numeric>

namespace loftsman {
namespace {

/// Of 25°: a triangle that leans more from the surface cannot be curved on to it.
constexpr double leastUprightCosine = 0.906;
/// A triangle's height over its length.
constexpr double leastPlumpness = 1.0 / 40;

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

class Decimator {
public:
    Decimator(LevelMesh& level, const DistanceField& field, double tolerance)
        : level_(level), mesh_(level.mesh), links_(level), field_(field), tolerance_(tolerance),
          witnesses_(mesh_.triangles.size()), tree_(mesh_) {}

    /// Takes out the edges that are shorter than that, as far as it can.
    void collapseUpTo(double size, Stage stage) {
        longest_ = 2.5 * size;
        forEachEdge(stage, [&](std::uint32_t a, std::uint32_t b) {
            return distance(mesh_.points[a], mesh_.points[b]) < size && collapse(a, b);
        });
    }

    void flipAll(Stage stage) {
        forEachEdge(stage, [&](std::uint32_t a, std::uint32_t b) { return flip(a, b); });
    }

    /// By the shortest edge that will go, and if it can be done so, without a new crossing.
    void drop(std::uint32_t id) {
        std::array<std::pair<std::uint32_t, std::uint32_t>, 6> edges{};
        for (unsigned k = 0; k < 6; ++k)
            edges[k] = {mesh_.triangles[id][k / 2], mesh_.triangles[id][(k / 2 + 1 + k % 2) % 3]};
        std::ranges::stable_sort(edges, {}, [&](const auto& edge) {
            return distance(mesh_.points[edge.first], mesh_.points[edge.second]);
        });
        Change& change = drafts_[0];
        for (std::size_t k = 0; k < 2 * edges.size() && !links_.isGone(id); ++k) {
            const auto [from, into] = edges[k % edges.size()];
            if (!links_.canCollapse(from, into)) {
                if (k >= edges.size() && cutNeck(from, into))
                    return;
                continue;
            }
            draftCollapse(change, from, into);
            if (!strays(change) && (k >= edges.size() || !crosses(change)))
                apply(change);
        }
    }

    /// Drops those that cross at all, or lie almost on a neighbour, as at the bottom of a crevice.
    void untangle() {
        constexpr int mostRounds = 8;
        touch_ = 1e-7;
        std::vector<std::uint32_t> suspects(mesh_.triangles.size());
        std::iota(suspects.begin(), suspects.end(), 0);
        for (int round = 0; round < mostRounds; ++round) {
            changed_.clear();
            for (const std::uint32_t id : suspects) {
                if (!links_.isGone(id) && crosses({{id}, {mesh_.triangles[id]}})) {
                    changed_.push_back(id);
                    drop(id);
                }
            }
            suspects = sortedUnique(changed_);
        }
        compact();
    }

    void compact() {
        changed_.clear();
        links_.dropThinPieces(2 * tolerance_);
        const std::vector<std::uint32_t> origins = links_.compact();
        for (std::size_t id = 0; id < origins.size(); ++id)
            std::swap(witnesses_[id], witnesses_[origins[id]]);
        tree_ = TriangleTree(mesh_);
    }

private:
    struct Change : Replacement {
        std::vector<Vec3> lost{}; ///< points of the level that are no vertices afterwards
        Flaws before{};
        Flaws after{};

        /// As on a flat face.
        [[nodiscard]] bool keepsShape(double tolerance) const {
            return std::max(before.error, after.error) < tolerance / 30 && after.upright > leastUprightCosine;
        }
    };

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

    void judge(Change& change) const {
        change.before = change.after = {};
        for (const std::uint32_t id : change.old)
            change.before.add(level_, mesh_.triangles[id]);
        for (const Triple& triangle : change.made)
            change.after.add(level_, triangle);
    }

    /// A flaw that is there already may stay, so that it does not hold up the work that will take it away.
    [[nodiscard]] bool isFair(const Change& change) const {
        const Flaws& before = change.before;
        const Flaws& now = change.after;
        return now.error <= std::max(tolerance_, before.error) &&
               now.longest <= std::max(longest_, before.longest) &&
               now.blemish <= before.blemish + tolerance_ * tolerance_ / 4 &&
               now.upright > std::min(0.0, before.upright) &&
               now.plumpness >= std::min(leastPlumpness / 4, before.plumpness);
    }

    void draftCollapse(Change& change, std::uint32_t from, std::uint32_t into) const {
        links_.draftCollapse(change, from, into);
        change.lost = {mesh_.points[from]};
        judge(change);
    }

    bool cutNeck(std::uint32_t a, std::uint32_t b) {
        const std::vector<std::uint32_t> caps = links_.cutNeck(a, b, tolerance_ / 2);
        for (const std::uint32_t id : caps)
            tree_.follow(id);
        return !caps.empty();
    }

    bool collapse(std::uint32_t a, std::uint32_t b) {
        if (!links_.canCollapse(a, b))
            return cutNeck(a, b);
        Change& first = drafts_[0];
        Change& second = drafts_[1];
        draftCollapse(first, b, a);
        draftCollapse(second, a, b);
        const auto costOf = [&](const Change& change, std::uint32_t into) {
            return std::pair(-static_cast<int>(level_.normals[into].count),
                             change.after.error +
                                 (change.after.blemish - change.before.blemish) / tolerance_);
        };
        if (costOf(second, b) < costOf(first, a))
            std::swap(first, second);
        // The shapes of the triangles round a speck mean nothing.
        const bool speck = distance(mesh_.points[a], mesh_.points[b]) < tolerance_ / 2;
        return ((speck || isFair(first)) && make(first)) || ((speck || isFair(second)) && make(second));
    }

    bool flip(std::uint32_t a, std::uint32_t b) {
        Change& change = drafts_[0];
        if (!links_.draftFlip(change, a, b))
            return false;
        change.lost.clear();
        judge(change);
        const auto costOf = [&](const Flaws& flaws) {
            return flaws.error / tolerance_ + flaws.blemish / (tolerance_ * tolerance_) - flaws.plumpness / 2;
        };
        constexpr double leastGain = 0.01; // so that no edge is flipped to and fro
        return costOf(change.after) < costOf(change.before) - leastGain && isFair(change) && make(change);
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
                                      touch_ * tolerance_))
                return true;
        }
        return false;
    }

    [[nodiscard]] bool crosses(const Replacement& change) {
        boxes_.clear();
        Box all;
        bool found = false;
        for (const Triple& triangle : change.made) {
            for (std::size_t k = 0; k < boxes_.size(); ++k)
                found = found || cross(triangle, change.made[k]);
            all.add(boxes_.emplace_back(boxAround(cornersOf(triangle))));
        }
        tree_.search([&](const Box& box) { return !found && boxesMeet(box, all); },
                     [&](std::uint32_t id) {
                         if (links_.isGone(id) || std::ranges::find(change.old, id) != change.old.end())
                             return;
                         const Box box = boxAround(mesh_.cornersOf(id));
                         for (std::size_t k = 0; k < boxes_.size(); ++k)
                             found = found || (boxesMeet(box, boxes_[k]) &&
                                               cross(change.made[k], mesh_.triangles[id]));
                     });
        return found;
    }

    /// Whether a long new edge, or the middle of a triangle beside one, is off the level.
    bool strays(const Change& change) {
        constexpr double longEdge = 8; // in tolerances: one that is shorter is measured at its middle alone
        const auto isOff = [&](const Vec3& point) {
            last_ = field_.at(point, last_);
            return std::abs(last_.value) > tolerance_;
        };
        for (std::size_t k = 0; k < 3 * change.made.size() && !change.keepsShape(tolerance_); ++k) {
            const Triple& t = change.made[k / 3];
            const std::array at{mesh_.points[t[k % 3]], mesh_.points[t[(k + 1) % 3]],
                                mesh_.points[t[(k + 2) % 3]]};
            const double size = distance(at[0], at[1]) / tolerance_;
            if (t[k % 3] > t[(k + 1) % 3] || size < 2 ||
                links_.leftOf(t[k % 3], t[(k + 1) % 3]).first != none)
                continue;
            if (isOff(between(at[0], at[1], 0.5)) ||
                (size > longEdge && (isOff(between(at[0], at[1], 0.2)) || isOff(between(at[0], at[1], 0.8)) ||
                                     isOff((at[0] + at[1] + at[2]) / 3.0))))
                return true;
        }
        return false;
    }

    void apply(const Change& change) {
        links_.replace(change);
        changed_.insert(changed_.end(), change.old.begin(), change.old.end());
        for (const std::uint32_t id : change.old) {
            witnesses_[id].clear();
            if (!links_.isGone(id))
                tree_.follow(id);
        }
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
        if (strays(change) || crosses(change))
            return false;
        apply(change);
        for (std::size_t k = 0; k < homes_.size(); ++k)
            witnesses_[homes_[k]].push_back(change.lost[k]);
        return true;
    }

    const LevelMesh& level_;
    const TriangleMesh& mesh_;
    LinkedLevel links_;
    const DistanceField& field_;
    double tolerance_;
    double longest_ = 0;
    /// Of the tolerance: triangles that cross by less only touch. The trimming may leave them so.
    double touch_ = 0.005;
    std::vector<std::uint32_t> changed_;
    std::vector<std::vector<Vec3>> witnesses_; ///< the points of the level that each triangle stands for
    TriangleTree tree_;
    std::array<Change, 2> drafts_;
    std::vector<Box> boxes_;
    std::vector<std::uint32_t> homes_;
    FieldSample last_;
};

} // namespace

void decimate(LevelMesh& level, const DistanceField& field, double tolerance, Stage stage) {
    /// In tolerances. The specks go first, and some of them only once others have gone.
    constexpr std::array<double, 11> sizes{0.1, 0.5, 0.5, 1, 2, 4, 8, 16, 50, 200, 1000};
    constexpr double firstFlippingSize = 2;
    Decimator decimator(level, field, tolerance);
    for (std::size_t pass = 0; pass < sizes.size(); ++pass) {
        const Stage own = stage.part(static_cast<double>(pass) / sizes.size(),
                                     static_cast<double>(pass + 1) / sizes.size());
        decimator.collapseUpTo(sizes[pass] * tolerance, own.part(0, 0.7));
        if (sizes[pass] < firstFlippingSize)
            continue;
        decimator.flipAll(own.part(0.7, 1));
        decimator.compact();
    }
    decimator.untangle();
}

void dropTriangles(LevelMesh& level, std::span<const std::uint32_t> triangles, const DistanceField& field,
                   double tolerance) {
    Decimator decimator(level, field, tolerance);
    for (const std::uint32_t id : triangles)
        decimator.drop(id);
    decimator.untangle();
}

} // namespace loftsman
