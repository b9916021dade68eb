// Along the first patch of each seam, the two derivatives across add up to 2 cos θ (1 − t)² times the one
// along, as in Peters, "Patching Catmull-Clark Meshes", 2000. That makes points slide along the surface. So
// the freedom that is left keeps the heights and slopes over a flat fan, rather than those at equal (u, v).
#include "core/cage/fan.hpp"

#include <Eigen/SparseCholesky>

#include <map>
#include <memory>
#include <mutex>

namespace loftsman {
namespace {

using NetWeights = std::array<double, 49>;
using FanMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A block's unknowns are at these i above 0, and these j. Row 3 lies half way between its neighbours.
constexpr std::array<unsigned, 4> freeRows{0, 1, 2, 4};
constexpr unsigned unknownsPerBlock = 12;

/// The weights of a block's points in its value, or its derivative along an axis, at (u, v) from 0 to 2.
NetWeights weightsAt(Vec2 uv, int axis = -1) {
    const glm::ivec2 cell = glm::min(glm::ivec2(uv), 1);
    const Vec2 local = uv - Vec2(cell);
    const std::array<double, 4> u = axis == 0 ? dBernstein(local.x) : bernstein(local.x);
    const std::array<double, 4> v = axis == 1 ? dBernstein(local.y) : bernstein(local.y);
    NetWeights weights{};
    for (int k = 0; k < 16; ++k)
        weights[7 * (3 * cell.y + k / 4) + 3 * cell.x + k % 4] = u[k % 4] * v[k / 4];
    return weights;
}

Vec2 sumOf(const NetWeights& weights, const BlockNet& net) {
    Vec2 sum(0);
    for (unsigned k = 0; k < 49; ++k)
        sum += weights[k] * Vec2(net[k]);
    return sum;
}

class FanRule {
public:
    explicit FanRule(FanKind kind) : kind_(kind), closed_(kind.form <= FanKind::Dart) {
        constexpr std::array turns{2.0, 2.0, 1.0, 0.7};
        angle_ = turns[kind.form] * pi / kind.count;
        const std::vector<BlockNet> flat = flatFan();
        solve(flat, flat);
        std::vector<BlockNet> slid = apply(flat);
        for (std::size_t k = 0; k < 49 * slid.size(); ++k)
            slid[k / 49][k % 49] += flat[k / 49][k % 49];
        solve(flat, slid);
    }

    [[nodiscard]] std::vector<BlockNet> apply(std::span<const BlockNet> blocks) const {
        const std::uint32_t n = kind_.count;
        std::vector<Vec3> arms;
        arms.reserve(49 * n);
        for (std::size_t k = 0; k < 49 * n; ++k)
            arms.push_back(blocks[k / 49][k % 49] - blocks[0][0]);
        std::vector<Vec3> values(unknownsPerBlock * n, Vec3(0));
        for (std::uint32_t unknown = 0; unknown < values.size(); ++unknown) {
            // In a closed fan every block has the first one's rule.
            const auto rows = static_cast<std::uint32_t>(matrix_.rows());
            const double* row = &matrix_(unknown % rows, 0);
            for (std::size_t k = 0, at = 49 * (unknown / rows); k < arms.size();
                 ++k, at = at + 1 == arms.size() ? 0 : at + 1)
                values[unknown] += row[k] * arms[at];
        }
        std::vector<BlockNet> changes(n);
        for (std::uint32_t k = 0; k < 49 * n; ++k) {
            Vec3& change = changes[k / 49][k % 49] = Vec3(0);
            forUnknowns(k / 49, k % 49,
                        [&](std::uint32_t unknown, double share) { change += share * values[unknown]; });
        }
        return changes;
    }

private:
    /// The blocks of a flat cage whose faces all have the same angle.
    [[nodiscard]] std::vector<BlockNet> flatFan() const {
        const std::uint32_t n = kind_.count;
        Cage cage{{Vec3(0)}};
        for (std::uint32_t k = 0; k < (closed_ ? 2 * n : 2 * n + 1); ++k)
            cage.vertices.push_back((k % 2 == 0 ? 4 : 4 * std::max(2 * std::cos(angle_ / 2), 1.0)) *
                                    Vec3(std::cos(k * angle_ / 2), std::sin(k * angle_ / 2), 0));
        for (std::uint32_t k = 0; k < n; ++k)
            cage.faces.push_back({0, 2 * k + 1, 2 * k + 2, closed_ && k + 1 == n ? 1 : 2 * k + 3});
        if (kind_.form == FanKind::Dart)
            cage.creases = {{{0, 1}}};
        if (kind_.form == FanKind::Corner) {
            // A face beyond one more crease makes the vertex a corner.
            cage.vertices.insert(cage.vertices.end(), 2, Vec3(0));
            cage.faces.push_back({0, 2 * n + 1, 2 * n + 2, 2 * n + 3});
            cage.creases = {{{0, 2 * n + 1}}};
        }
        const CageLevels levels = levelsOf(cage);
        LimitPoints points(levels, cage.vertices);
        std::vector<BlockNet> blocks;
        blocks.reserve(n);
        for (std::uint32_t k = 0; k < n; ++k)
            blocks.push_back(points.block(4 * k));
        return blocks;
    }

    template <class Visit>
    void forUnknowns(std::uint32_t block, unsigned slot, const Visit& visit) const {
        const auto share = [](unsigned row, unsigned at) {
            return at == row ? 1 : (at == 3 && row >= 2 ? 0.5 : 0);
        };
        for (unsigned k = 1; k < 16; ++k) {
            const double weight = share(freeRows[k % 4], slot % 7) * share(freeRows[k / 4], slot / 7);
            const bool ofNext = k % 4 == 0;
            const bool onCrease = !closed_ && (ofNext ? block + 1 == kind_.count : block == 0 && k < 4);
            if (weight > 0 && !onCrease)
                visit(ofNext ? (block + 1) % kind_.count * unknownsPerBlock + k / 4 - 1
                             : block * unknownsPerBlock + k / 4 * 3 + k % 4 - 1,
                      weight);
        }
    }

    /// Adds to the current row some weights of a block as it will be, or else as it is.
    void add(std::uint32_t block, const NetWeights& weights, double scale, bool changed = true) {
        for (unsigned slot = 0; slot < 49; ++slot) {
            if (weights[slot] == 0)
                continue;
            known_.emplace_back(row_, 49 * block + slot, scale * weights[slot]);
            if (changed)
                forUnknowns(block, slot, [&](std::uint32_t unknown, double share) {
                    unknown_.emplace_back(row_, unknown, scale * share * weights[slot]);
                });
        }
    }

    void addSeam(std::uint32_t block) {
        constexpr double firmly = 1e4;
        // At a corner, subdivision draws the handles into one line between those of the creases.
        const double lean = kind_.form == FanKind::Corner ? 2 : 2 * std::cos(angle_);
        for (const double t : {0.0, 0.25, 0.5, 0.75, 1.0, 1.5}) {
            add(block, weightsAt({t, 0}, 1), firmly);
            add((block + kind_.count - 1) % kind_.count, weightsAt({0, t}, 0), firmly);
            add(block, weightsAt({t, 0}, 0), -firmly * lean * std::pow(std::max(0.0, 1 - t), 2));
            ++row_;
            if (block == 0 && kind_.form == FanKind::Dart)
                break;
        }
    }

    void addSample(std::uint32_t block, Vec2 uv, const BlockNet& flat, const BlockNet& slid) {
        const Vec2 place = sumOf(weightsAt(uv), flat);
        // The rows turn derivatives in (u, v) into those in the plane.
        const auto inverseAt = [](const BlockNet& net, Vec2 at) {
            const Vec2 du = sumOf(weightsAt(at, 0), net);
            const Vec2 dv = sumOf(weightsAt(at, 1), net);
            const double area = std::max(du.x * dv.y - du.y * dv.x, 0.01 * length(du) * length(dv) + 1e-9);
            return std::array{Vec2(dv.y, -dv.x) / area, Vec2(-du.y, du.x) / area};
        };
        Vec2 now = uv;
        for (int round = 0; round < 8; ++round) {
            const Vec2 miss = place - sumOf(weightsAt(now), slid);
            const std::array<Vec2, 2> inverse = inverseAt(slid, now);
            now = glm::clamp(now + glm::clamp(Vec2(dot(inverse[0], miss), dot(inverse[1], miss)), -0.2, 0.2),
                             0.02, 2.0);
        }
        add(block, weightsAt(now), 3);
        add(block, weightsAt(uv), -3, false);
        ++row_;
        for (int x = 0; x < 2; ++x, ++row_) {
            for (int axis = 0; axis < 2; ++axis) {
                add(block, weightsAt(now, axis), 0.5 * inverseAt(slid, now)[axis][x]);
                add(block, weightsAt(uv, axis), -0.5 * inverseAt(flat, uv)[axis][x], false);
            }
        }
    }

    void solve(const std::vector<BlockNet>& flat, const std::vector<BlockNet>& slid) {
        const std::uint32_t n = kind_.count;
        row_ = 0;
        for (std::uint32_t block = 0; block < n; ++block) {
            if (closed_ || block > 0)
                addSeam(block);
            for (int k = 0; k < 64; ++k)
                addSample(block, (Vec2(k % 8, k / 8) + 0.5) / 4.0, flat[block], slid[block]);
        }
        for (std::uint32_t k = 0; k < 3 && !closed_; ++k)
            unknown_.emplace_back(row_++, k, 1);
        Eigen::SparseMatrix<double> unknown(row_, unknownsPerBlock * n);
        Eigen::SparseMatrix<double> known(row_, 49 * n);
        unknown.setFromTriplets(unknown_.begin(), unknown_.end());
        known.setFromTriplets(known_.begin(), known_.end());
        unknown_ = known_ = {};
        const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(unknown.transpose() * unknown);
        matrix_.resize(kind_.form == FanKind::Closed ? unknownsPerBlock : unknown.cols(), known.cols());
        for (Eigen::Index k = 0; k < matrix_.rows(); ++k) {
            const Eigen::VectorXd column = factors.solve(Eigen::VectorXd::Unit(unknown.cols(), k));
            const Eigen::VectorXd rows = unknown * column;
            matrix_.row(k) = -(known.transpose() * rows);
        }
    }

    FanKind kind_;
    bool closed_;
    double angle_ = 0;
    FanMatrix matrix_; ///< from the blocks' points to the unknowns
    int row_ = 0;
    std::vector<Eigen::Triplet<double>> unknown_;
    std::vector<Eigen::Triplet<double>> known_;
};

} // namespace

std::vector<BlockNet> smoothingOf(FanKind kind, std::span<const BlockNet> blocks) {
    static std::mutex mutex;
    static std::map<FanKind, FanRule> rules;
    std::unique_lock lock(mutex);
    const FanRule& rule = rules.try_emplace(kind, kind).first->second;
    lock.unlock();
    return rule.apply(blocks);
}

} // namespace loftsman
