#include "core/envelope/trimmed_parallel.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/envelope/cut_triangle.hpp"

#include <map>
#include <random>

namespace loftsman {
namespace {

/// These four are in tolerances. The shake is too little to matter, and still a million times the rounding.
constexpr double shakeShare = 0.01;
constexpr double pitDepth = 1.2;
/// A piece that is nowhere this deep is cut by all that cross it, since none of those is hidden.
constexpr double leakDepth = 1.7;
constexpr double hiddenDepth = 2;
/// The ball that fills a pit may uncover another, but that is rare.
constexpr int mostPitRounds = 12;

/// Gives each fan of triangles at a vertex a vertex of its own. Returns false unless they are a closed
/// surface.
bool partFans(LevelMesh& level) {
    std::vector<Triple>& triangles = level.mesh.triangles;
    using DirectedEdge = std::pair<std::uint32_t, std::uint32_t>;
    std::vector<std::pair<DirectedEdge, std::uint32_t>> sides(3 * triangles.size());
    for (std::uint32_t k = 0; k < sides.size(); ++k)
        sides[k] = {{triangles[k / 3][k % 3], triangles[k / 3][(k + 1) % 3]}, k};
    std::ranges::sort(sides);
    DisjointSets fans(sides.size());
    for (const auto& [edge, k] : sides) {
        const auto twins = std::ranges::equal_range(sides, DirectedEdge(edge.second, edge.first), {},
                                                    &std::pair<DirectedEdge, std::uint32_t>::first);
        if (twins.size() != 1 || edge.first == edge.second)
            return false;
        fans.unite(k - k % 3 + (k + 1) % 3, twins[0].second);
    }
    LevelMesh parted{{{}, triangles}, {}};
    for (std::uint32_t k = 0; k < sides.size(); ++k) {
        const std::uint32_t first = fans.find(k);
        parted.mesh.triangles[k / 3][k % 3] = first == k ? static_cast<std::uint32_t>(parted.normals.size())
                                                         : parted.mesh.triangles[first / 3][first % 3];
        if (first == k) {
            parted.mesh.points.push_back(level.mesh.points[triangles[k / 3][k % 3]]);
            parted.normals.push_back(level.normals[triangles[k / 3][k % 3]]);
        }
    }
    level = std::move(parted);
    return true;
}

/// Goes from piece to piece, and where another triangle crosses, on to that. This keeps to the border of all
/// that the raw parallel winds round at least once.
class Trimmer {
public:
    Trimmer(RawParallel raw, const DistanceField& field, double tolerance, unsigned seed)
        : raw_(std::move(raw)), field_(field), tolerance_(tolerance), random_(seed) {}

    std::optional<LevelMesh> run(Stage stage) {
        for (int round = 0; round < mostPitRounds; ++round) {
            if (!cutNew(round == 0 ? stage.part(0, 0.7) : stage.part(1, 1)))
                return std::nullopt;
            findSeeds(stage.part(1, 1));
            spread();
            LevelMesh level = joined();
            std::vector<FieldSample> pits = pitsOf(level.mesh, stage.part(1, 1));
            if (pits.empty() || round + 1 == mostPitRounds)
                return partFans(level) ? std::optional(std::move(level)) : std::nullopt;
            fillPits(std::move(pits));
        }
        return std::nullopt;
    }

private:
    struct Piece {
        std::uint32_t triangle;
        std::uint32_t number;
    };
    struct Mark {
        bool mayBeClear : 1 = false;
        bool reached : 1 = false;
        bool leaks : 1 = false;
    };

    Mark& markOf(const Piece& piece) { return marks_[firstPiece_[piece.triangle] + piece.number]; }

    /// The triangles that have been added, and those near them. Returns false if they are too tangled.
    bool cutNew(Stage stage) {
        for (std::size_t id = still_.size(); id < raw_.mesh.points.size(); ++id) {
            still_.push_back(raw_.mesh.points[id]);
            for (int k = 0; k < 3; ++k)
                raw_.mesh.points[id][k] +=
                    shakeShare * tolerance_ * (0x1p-32 * static_cast<double>(random_()) - 0.5);
        }
        const std::size_t known = cuts_.size();
        hidden_.resize(raw_.mesh.triangles.size());
        cuts_.resize(hidden_.size());
        parallelRanges(cuts_.size() - known, 256, [&](std::size_t begin, std::size_t end) {
            FieldSample last;
            for (std::size_t id = known + begin; id < known + end; ++id)
                hidden_[id] = !field_.hasOpenings() &&
                                      field_.covers(raw_.mesh.cornersOf(id), hiddenDepth * tolerance_, last)
                                  ? 1
                                  : 0;
        });
        tree_.emplace(raw_.mesh);
        std::vector<bool> stale(known);
        stale.resize(cuts_.size(), true);
        for (std::size_t id = known; id < cuts_.size() && known > 0; ++id) {
            const Box own = boxAround(raw_.mesh.cornersOf(id));
            tree_->search([&](const Box& box) { return boxesMeet(box, own); },
                          [&](std::uint32_t other) { stale[other] = true; });
        }
        std::atomic<std::size_t> done = 0;
        std::atomic<std::size_t> nodes = 0;
        parallelRanges(cuts_.size(), 256, [&](std::size_t begin, std::size_t end) {
            stage.report(static_cast<double>(done += end - begin), static_cast<double>(cuts_.size()));
            for (auto id = static_cast<std::uint32_t>(begin); id < end && nodes < mostCutNodes; ++id) {
                if (!stale[id] || hidden_[id] != 0)
                    continue;
                cuts_[id] = CutTriangle(*tree_, id, hidden_);
                nodes += cuts_[id].nodes.size();
            }
        });
        return nodes < mostCutNodes;
    }

    /// Marks the pieces that are no specks, and do not begin well short of the distance.
    void findSeeds(Stage stage) {
        firstPiece_.assign(1, 0);
        for (const CutTriangle& cut : cuts_)
            firstPiece_.push_back(firstPiece_.back() + cut.pieces.size());
        marks_.assign(firstPiece_.back(), {});
        pieces_.clear();
        parallelRanges(cuts_.size(), 256, [&](std::size_t begin, std::size_t end) {
            stage.report(1);
            FieldSample last;
            for (auto id = static_cast<std::uint32_t>(begin); id < end; ++id) {
                const CutTriangle& cut = cuts_[id];
                // Nearly all uncut triangles are reached by the walk, which then never asks.
                for (std::uint32_t number = 0; number < cut.pieces.size(); ++number)
                    markOf({id, number}).mayBeClear =
                        2 * cut.areaWithin(cut.pieces[number][0]) > tolerance_ * tolerance_ &&
                        (cut.pieces.size() == 1 ||
                         !field_.isBelow(cut.nodes[cut.sides[cut.pieces[number][0]].nodes[0]].point,
                                         -tolerance_, last));
            }
        });
    }

    /// Whether a way leads from its middle to a point that is certainly beyond the distance.
    [[nodiscard]] bool isInTheClear(const Piece& piece) {
        const CutTriangle& cut = cuts_[piece.triangle];
        if (field_.isBelow(cut.nodes[cut.sides[cut.pieces[piece.number][0]].nodes[0]].point, -tolerance_,
                           last_))
            return false;
        double largest = tolerance_ * tolerance_;
        std::optional<Vec3> middle;
        for (const Triple& t : cut.trianglesOf(piece.number)) {
            const std::array at{cut.nodes[t[0]].point, cut.nodes[t[1]].point, cut.nodes[t[2]].point};
            if (const double size = length(cross(at[1] - at[0], at[2] - at[0])); size > largest) {
                largest = size;
                middle = (at[0] + at[1] + at[2]) / 3.0;
            }
        }
        const Vec3 step = 3 * tolerance_ * unitOrZero(raw_.mesh.areaOf(piece.triangle));
        return middle && !field_.isBelow(*middle + step, 2 * tolerance_, last_) &&
               tree_->cast({*middle + step, -step}).triangle == piece.triangle;
    }

    void reach(const Piece& piece) {
        if (!markOf(piece).reached)
            pieces_.push_back(piece);
        markOf(piece).reached = true;
    }

    void reachNeighbours(Piece piece) {
        if (markOf(piece).leaks)
            return;
        const CutTriangle& cut = cuts_[piece.triangle];
        for (const std::uint32_t start : cut.pieces[piece.number]) {
            for (std::uint32_t at = start, count = 0; at != start || count == 0;
                 at = cut.sides[at].next, ++count) {
                const CutTriangle::Side& side = cut.sides[at];
                const std::uint32_t found =
                    side.other == none ? none
                                       : cuts_[side.other].sideBetween(cut.nodes[side.nodes[1]].name,
                                                                       cut.nodes[side.nodes[0]].name);
                if (found != none)
                    reach({side.other, cuts_[side.other].sides[found].piece});
            }
        }
    }

    void spread() {
        for (const Piece& piece : std::exchange(pieces_, {}))
            markOf(piece).reached = false;
        std::size_t done = 0;
        for (std::uint32_t id = 0; id < cuts_.size(); ++id) {
            for (std::uint32_t number = 0; number < cuts_[id].pieces.size(); ++number) {
                Mark& mark = markOf({id, number});
                mark.mayBeClear = mark.mayBeClear && (mark.reached || isInTheClear({id, number}));
                if (mark.mayBeClear)
                    reach({id, number});
                for (; done < pieces_.size(); ++done)
                    reachNeighbours(pieces_[done]);
            }
        }
    }

    /// Where the parallel passes through a focus, as over a small hole, it winds round nothing below that.
    /// At the bottom of such a pit the walk may have leaked past a hidden triangle, so it is made again as
    /// far as the pits.
    std::vector<FieldSample> pitsOf(const TriangleMesh& mesh, Stage stage) {
        const std::size_t corners = mesh.points.size();
        std::vector<FieldSample> samples(corners + mesh.triangles.size());
        parallelRanges(samples.size(), 256, [&](std::size_t begin, std::size_t end) {
            stage.report(1);
            FieldSample last;
            for (std::size_t k = begin; k < end; ++k) {
                // A small one is as deep as its corners.
                if (k >= corners && length(mesh.areaOf(k - corners)) <= tolerance_ * tolerance_)
                    continue;
                const auto [a, b, c] = k < corners
                                           ? std::array{mesh.points[k], mesh.points[k], mesh.points[k]}
                                           : mesh.cornersOf(k - corners);
                const Vec3 point = (a + b + c) / 3.0;
                if (last.triangle != none &&
                    last.value - distance(last.point, point) >= -pitDepth * tolerance_)
                    continue;
                last = field_.at(point, last);
                if (last.value <= -pitDepth * tolerance_ && !field_.mayEndAt(last))
                    samples[k] = last;
            }
        });
        const auto samplesOn = [&](std::size_t id) {
            const auto [a, b, c] = mesh.triangles[id];
            return std::array{&samples[a], &samples[b], &samples[c], &samples[corners + id]};
        };
        bool leaked = false;
        for (std::size_t id = 0; id < owners_.size() && !field_.hasOpenings(); ++id) {
            if (std::ranges::any_of(samplesOn(id), [&](const FieldSample* each) {
                    return each->value < -leakDepth * tolerance_;
                }))
                leaked = markOf(owners_[id]).leaks = true;
        }
        if (leaked)
            spread();
        std::vector<FieldSample> pits;
        for (std::size_t id = 0; id < owners_.size(); ++id) {
            for (FieldSample* sample : samplesOn(id)) {
                if (sample->triangle != none && markOf(owners_[id]).reached)
                    pits.push_back(std::exchange(*sample, {}));
            }
        }
        return pits;
    }

    /// With a ball about the nearest point of the part.
    void fillPits(std::vector<FieldSample> samples) {
        std::ranges::stable_sort(samples, std::greater(), &FieldSample::value);
        std::vector<Vec3> centres;
        for (const FieldSample& sample : samples) {
            if (std::ranges::any_of(centres, [&](const Vec3& centre) {
                    return distance(centre, sample.point) < field_.distance() - tolerance_;
                }))
                continue;
            centres.push_back(nearestInTriangle(field_.wall().mesh.cornersOf(sample.triangle), sample.point));
            raw_.addBall(centres.back());
        }
    }

    [[nodiscard]] Vec3 wayAt(std::uint32_t triangle, const Vec3& point) const {
        const auto [a, b, c] = raw_.mesh.triangles[triangle];
        const std::array ways{raw_.ways[a], raw_.ways[b], raw_.ways[c]};
        return std::ranges::count(ways, Vec3(0)) > 0 ? unitOrZero(raw_.mesh.areaOf(triangle))
                                                     : blendedWay(raw_.mesh.cornersOf(triangle), ways, point);
    }

    /// So that what lay in a plane does so again, and a cut along that plane does not graze it.
    [[nodiscard]] Vec3 unshaken(const CutTriangle::Node& node) const {
        const std::uint32_t a = node.name[0];
        const std::uint32_t b = node.name[1];
        if (b >= still_.size())
            return b == none ? still_[a] : node.point;
        const std::vector<Vec3>& points = raw_.mesh.points;
        return between(still_[a], still_[b],
                       distance(points[a], node.point) / distance(points[a], points[b]));
    }

    [[nodiscard]] LevelMesh joined() {
        owners_.clear();
        LevelMesh level;
        std::vector<std::uint32_t> ofVertices(raw_.ways.size(), none);
        std::map<CutTriangle::PointName, std::uint32_t> ofOthers;
        for (const Piece& piece : pieces_) {
            const CutTriangle& cut = cuts_[piece.triangle];
            for (Triple triangle : cut.trianglesOf(piece.number)) {
                for (std::uint32_t& v : triangle) {
                    const CutTriangle::Node& node = cut.nodes[v];
                    std::uint32_t& number = v < 3 ? ofVertices[node.name[0]]
                                                  : ofOthers.try_emplace(node.name, none).first->second;
                    if (number == none) {
                        number = static_cast<std::uint32_t>(level.normals.size());
                        level.mesh.points.push_back(unshaken(node));
                        level.normals.emplace_back();
                    }
                    level.normals[number].add(wayAt(piece.triangle, node.point));
                    v = number;
                }
                level.mesh.triangles.push_back(triangle);
                owners_.push_back(piece);
            }
        }
        return level;
    }

    /// Some two gigabytes.
    static constexpr std::size_t mostCutNodes = 10'000'000;

    RawParallel raw_;
    const DistanceField& field_;
    double tolerance_;
    std::mt19937 random_;
    std::vector<Vec3> still_; ///< the points before they were shaken
    std::optional<TriangleTree> tree_;
    std::vector<std::uint8_t> hidden_;
    std::vector<CutTriangle> cuts_; ///< empty for those that are hidden
    std::vector<std::size_t> firstPiece_;
    std::vector<Mark> marks_;
    std::vector<Piece> pieces_; ///< that have been reached
    std::vector<Piece> owners_; ///< of the triangles that were joined
    FieldSample last_;
};

} // namespace

std::optional<LevelMesh> trimmedParallel(RawParallel raw, const DistanceField& field, double tolerance,
                                         unsigned seed, Stage stage) {
    return Trimmer(std::move(raw), field, tolerance, seed).run(stage);
}

} // namespace loftsman
