#include "core/body/runs.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"

#include <deque>

namespace loftsman {
namespace {

/// A patch, turned so that its u and v are the run's.
struct Turned {
    PatchId patch = none;
    std::array<PointId, 16> net{};
};
using Rows = std::deque<std::deque<Turned>>;

class RunFinder {
public:
    RunFinder(const Model& model, const Topology& topology, std::span<const PatchId> patches)
        : model_(model), topology_(topology), patches_(patches), taken_(patches.size()) {}

    std::vector<RegularRun> run() {
        std::vector<RegularRun> runs;
        for (std::size_t k = 0; k < patches_.size(); ++k) {
            if (taken_[k])
                continue;
            taken_[k] = true;
            Rows rows{{{patches_[k], model_.faces[patches_[k]].points}}};
            for (const unsigned side : {1, 3, 2, 0}) {
                while (extend(rows, side)) {
                }
            }
            runs.push_back(runOf(rows));
        }
        return runs;
    }

private:
    [[nodiscard]] std::size_t indexOf(PatchId id) const {
        const auto found = std::ranges::lower_bound(patches_, id);
        return found != patches_.end() && *found == id ? static_cast<std::size_t>(found - patches_.begin())
                                                       : none;
    }

    /// Readers go astray where a border is a pole for only part of its length.
    static bool haveLikeFlanks(const Turned& from, const Turned& next, unsigned side) {
        const auto isPole = [](const Turned& of, unsigned flank) {
            return std::ranges::count(sideRow(of.net, flank), sideRow(of.net, flank)[0]) == 4;
        };
        return isPole(from, side ^ 1U) == isPole(next, side ^ 1U) &&
               isPole(from, side ^ 3U) == isPole(next, side ^ 3U);
    }

    [[nodiscard]] Turned beyond(const Turned& from, unsigned side) const {
        const std::array<PointId, 4> shared = sideRow(from.net, side);
        for (SideId own = 4 * from.patch; own < 4 * from.patch + 4; ++own) {
            const std::array<PointId, 4> ids = sidePoints(model_, own);
            const SideId other = topology_.across(own);
            if (other == none || (ids != shared && !std::ranges::equal(ids.rbegin(), ids.rend(),
                                                                       shared.begin(), shared.end())))
                continue;
            const EdgeId edge = topology_.edgeOf(own);
            if (indexOf(patchOfSide(other)) == none || taken_[indexOf(patchOfSide(other))] ||
                seamDegrees(model_, topology_, edge) > smoothLimit(model_, topology_, edge, {}))
                return {};
            Turned next{patchOfSide(other), model_.faces[patchOfSide(other)].points};
            for (int turn = 0; turn < 8 && sideRow(next.net, side ^ 2U) != shared; ++turn)
                next.net = turn % 2 == 0 ? flipped(next.net) : transposed(next.net);
            return haveLikeFlanks(from, next, side) ? next : Turned();
        }
        return {};
    }

    /// By a whole row, or while there is only one row by a patch.
    bool extend(Rows& rows, unsigned side) {
        std::deque<Turned> added;
        const std::deque<Turned> last = sideAxis(side) == 0
                                            ? (side == 0 ? rows.front() : rows.back())
                                            : std::deque{side == 3 ? rows[0].front() : rows[0].back()};
        for (const Turned& from : last) {
            const Turned next = beyond(from, side);
            if (next.patch == none ||
                (!added.empty() && sideRow(added.back().net, 1) != sideRow(next.net, 3))) {
                for (const Turned& each : added)
                    taken_[indexOf(each.patch)] = false;
                return false;
            }
            taken_[indexOf(next.patch)] = true;
            added.push_back(next);
        }
        if (sideAxis(side) == 0)
            rows.insert(side == 0 ? rows.begin() : rows.end(), std::move(added));
        else
            rows[0].insert(side == 3 ? rows[0].begin() : rows[0].end(), added[0]);
        return true;
    }

    /// Spaces the knots of one axis so that the surface is C¹ wherever it can be, and there leaves out the
    /// points on the seam, which follow from their neighbours.
    static KnotVector joinAlong(RationalPatch& net, unsigned axis) {
        constexpr double noise = 1e-11;
        constexpr double widestRatio = 1e3; // beyond this, a handle has no length to speak of
        const std::size_t count = axis == 0 ? net.columns : net.rows;
        const auto at = [&](std::size_t k, std::size_t line) {
            return Vec3(axis == 0 ? net.at(k, line) : net.at(line, k));
        };
        std::vector<double> knots{0, 0, 0, 0};
        std::vector<bool> dropped(count);
        double width = 1;
        for (std::size_t k = 3; k + 1 < count; k += 3) {
            const std::size_t lines = net.points.size() / count;
            Vec2 handles(0);
            for (std::size_t line = 0; line < lines; ++line)
                handles +=
                    Vec2(distance(at(k - 1, line), at(k, line)), distance(at(k, line), at(k + 1, line)));
            const double ratio = handles.y / handles.x;
            const bool even = ratio * width > 1 / widestRatio && ratio * width < widestRatio;
            double miss = 0;
            for (std::size_t line = 0; line < lines && even; ++line)
                miss += distance(between(at(k - 1, line), at(k + 1, line), 1 / (1 + ratio)), at(k, line));
            dropped[k] = even && miss <= noise * handles.x;
            knots.insert(knots.end(), dropped[k] ? 2 : 3, knots.back() + width);
            width *= even ? ratio : 1;
        }
        knots.insert(knots.end(), 4, knots.back() + width);
        net = net.mapLines(axis, [&](const std::vector<Vec4>& line) {
            std::vector<Vec4> kept;
            for (std::size_t k = 0; k < count; ++k) {
                if (!dropped[k])
                    kept.push_back(line[k]);
            }
            return kept;
        });
        return {knots, 3, knots.size() - 4};
    }

    [[nodiscard]] RegularRun runOf(const Rows& rows) const {
        RationalPatch net{3 * rows[0].size() + 1, 3 * rows.size() + 1, {}};
        net.points.resize(net.columns * net.rows);
        std::vector<PatchId> patches;
        for (std::size_t j = 0; j < rows.size(); ++j) {
            for (std::size_t i = 0; i < rows[j].size(); ++i) {
                patches.push_back(rows[j][i].patch);
                for (unsigned k = 0; k < 16; ++k)
                    net.points[(3 * j + k / 4) * net.columns + 3 * i + k % 4] = {
                        model_.points[rows[j][i].net[k]], 1};
            }
        }
        const KnotVector u = joinAlong(net, 0);
        const KnotVector v = joinAlong(net, 1);
        return {sortedUnique(std::move(patches)), {std::move(net), u, v}};
    }

    const Model& model_;
    const Topology& topology_;
    std::span<const PatchId> patches_;
    std::vector<bool> taken_;
};

} // namespace

std::vector<RegularRun> regularRuns(const Model& model, const Topology& topology,
                                    std::span<const PatchId> patches) {
    return RunFinder(model, topology, patches).run();
}

} // namespace loftsman
