#include "core/surfacing/patch_grid.hpp"

#include "core/base/parallel.hpp"

#include <set>

namespace loftsman {
namespace {

/// More would be no surface to go on working with.
constexpr std::size_t mostGridCells = 2500;
/// Converted patches are only G1 themselves, so beside them curvature is not worth more cells than this.
constexpr std::size_t enoughBesideConverted = 150;
/// Halving that leaves more than this share of the fault has met something that it cannot mend.
constexpr double leastGain = 0.8;
/// Of the limits that `check` has. Splitting the neighbours moves its samples.
constexpr double seamMargin = 0.8;

/// A border runs through a cell faster or slower than the surface's own parameter. The cell's rows do the
/// same all the way across, so that they slide along the surface and do not leave it.
struct Pace {
    double value = 1;
    double rate = 0;
};

Pace paceBetween(Vec2 ends, double t) {
    const double weight = t * t * t * (10 - 15 * t + 6 * t * t);
    return {ends.x + (ends.y - ends.x) * weight, (ends.y - ends.x) * 30 * t * t * (1 - t) * (1 - t)};
}

class GridFitter {
public:
    explicit GridFitter(GridPlan plan) : plan_(std::move(plan)) {
        result_.grid.breaks = plan_.breaks;
        interpolate();
        result_.ideal = result_.grid;
        for (unsigned side = 0; side < 4; ++side)
            putOnBorder(side);
        judge();
    }

    [[nodiscard]] const FittedGrid& result() const { return result_; }
    [[nodiscard]] double fault() const { return fault_; }
    [[nodiscard]] std::size_t size() const { return result_.grid.cells(0) * result_.grid.cells(1); }

    /// With the cells at faulty seams halved along these axes.
    [[nodiscard]] GridPlan halved(std::array<bool, 2> axes) const {
        GridPlan next = plan_;
        for (const unsigned axis : {0U, 1U}) {
            const std::vector<double>& old = plan_.breaks[axis];
            for (const std::size_t k : axes[axis] ? blamed_[axis] : std::set<std::size_t>())
                next.breaks[axis].push_back((old[k] + old[k + 1]) / 2);
            next.breaks[axis] = distinctBreaks(next.breaks[axis]);
        }
        return next;
    }

private:
    [[nodiscard]] Border::Piece pieceAt(unsigned side, std::size_t k) const {
        const GridPlan::Side& own = plan_.sides[side];
        const std::vector<double>& breaks = plan_.breaks[sideAxis(side)];
        return own.border->pieceBetween(own.shareAt(breaks[k]), own.shareAt(breaks[k + 1]));
    }

    [[nodiscard]] Vec2 middleOf(std::array<std::size_t, 2> cell) const {
        return Vec2(plan_.breaks[0][cell[0]] + plan_.breaks[0][cell[0] + 1],
                    plan_.breaks[1][cell[1]] + plan_.breaks[1][cell[1] + 1]) /
               2.0;
    }

    /// At the two ends of each cell along a side.
    [[nodiscard]] std::vector<Vec2> pacesAlong(unsigned side) const {
        const auto axis = static_cast<int>(sideAxis(side));
        const std::vector<double>& breaks = plan_.breaks[axis];
        std::vector<Vec2> paces(breaks.size() - 1, Vec2(1));
        for (std::size_t k = 0; k < paces.size() && plan_.sides[side].border != nullptr; ++k) {
            const Cubic edge = sideRow(pieceAt(side, k).patch, 0);
            for (const int end : {0, 1}) {
                const PatchGrid::Jet jet = plan_.jetAt(sideParameter(side, breaks[k + end]),
                                                       sideParameter(side, (breaks[k] + breaks[k + 1]) / 2));
                const double own = length(axis == 0 ? jet.du : jet.dv) * (breaks[k + 1] - breaks[k]);
                paces[k][end] = own > 0 ? length(tangentAt(edge, end)) / own : 1;
            }
        }
        return paces;
    }

    void interpolate() {
        PatchGrid& grid = result_.grid;
        const std::array paces{pacesAlong(0), pacesAlong(1), pacesAlong(2), pacesAlong(3)};
        std::vector<Patch> cells(size());
        parallelFor(cells.size(), 8, [&](std::size_t id) {
            const std::size_t i = id % grid.cells(0);
            const std::size_t j = id / grid.cells(0);
            const Vec2 size(grid.breaks[0][i + 1] - grid.breaks[0][i],
                            grid.breaks[1][j + 1] - grid.breaks[1][j]);
            for (int corner = 0; corner < 4; ++corner) {
                const int x = corner % 2;
                const int y = corner / 2;
                const Vec2 at(grid.breaks[0][i + x], grid.breaks[1][j + y]);
                const PatchGrid::Jet jet = plan_.jetAt(at, middleOf({i, j}));
                const Pace u = paceBetween({paces[0][i][x], paces[2][i][x]}, at.y);
                const Pace v = paceBetween({paces[3][j][y], paces[1][j][y]}, at.x);
                const Vec2 leg = size * Vec2(1 - 2 * x, 1 - 2 * y) / 3.0;
                const Vec3 alongU = leg.x * u.value * jet.du;
                const Vec3 alongV = leg.y * v.value * jet.dv;
                const auto slot = static_cast<unsigned>(3 * x + 12 * y);
                cells[id][slot] = jet.point;
                cells[id][slot ^ 1U] = jet.point + alongU;
                cells[id][slot ^ 4U] = jet.point + alongV;
                cells[id][slot ^ 5U] =
                    jet.point + alongU + alongV +
                    leg.x * leg.y *
                        (u.value * v.value * jet.duv + u.rate * v.value * jet.du + v.rate * u.value * jet.dv);
            }
        });
        const std::array widths{grid.width(0), grid.width(1)};
        const auto slotOf = [&](std::size_t x, std::size_t y) {
            return (plan_.closed[1] ? y % (widths[1] - 1) : y) * widths[0] +
                   (plan_.closed[0] ? x % (widths[0] - 1) : x);
        };
        std::vector<Vec4> sums(widths[0] * widths[1], Vec4(0));
        for (std::size_t id = 0; id < cells.size(); ++id) {
            for (unsigned k = 0; k < 16; ++k)
                sums[slotOf(3 * (id % grid.cells(0)) + k % 4, 3 * (id / grid.cells(0)) + k / 4)] +=
                    Vec4(cells[id][k], 1);
        }
        grid.points.resize(sums.size());
        for (std::size_t k = 0; k < sums.size(); ++k) {
            const Vec4& sum = sums[slotOf(k % widths[0], k / widths[0])];
            grid.points[k] = Vec3(sum) / sum.w;
        }
    }

    void putOnBorder(unsigned side) {
        PatchGrid& grid = result_.grid;
        for (std::size_t k = 0; k < grid.cells(sideAxis(side)) && plan_.sides[side].border != nullptr; ++k) {
            const Cubic edge = sideRow(pieceAt(side, k).patch, 0);
            for (unsigned i = 0; i < 4; ++i) {
                Vec3& point = grid.fromSide(side, 3 * k + i, 0);
                const std::size_t along = 3 * k + i;
                // The handle at a corner belongs to the border beside this one, if there is one.
                const bool start = along == 0;
                const bool corner = start || along + 1 == grid.width(sideAxis(side));
                const unsigned beside = sideAxis(side) == 0 ? (start ? 3 : 1) : (start ? 0 : 2);
                if (!corner || plan_.sides[beside].border == nullptr)
                    grid.fromSide(side, along, 1) += edge[i] - point;
                point = edge[i];
            }
        }
    }

    struct Seam {
        std::array<Patch, 2> patches;
        std::array<std::array<std::size_t, 2>, 2> cells;
        Continuity wanted;
        double degrees = SeamTolerances().degrees;
    };

    /// A line of the grid is no smoother than the borders that it starts from.
    [[nodiscard]] Continuity wantedAcross(unsigned axis, std::size_t line) const {
        Continuity wanted = plan_.wanted;
        for (const unsigned side : {axis, axis + 2}) {
            if (const GridPlan::Side& own = plan_.sides[side]; own.border != nullptr)
                wanted = std::min(wanted, own.border->continuityAt(own.shareAt(plan_.breaks[axis][line])));
        }
        return wanted;
    }

    [[nodiscard]] std::vector<Seam> seams() const {
        const PatchGrid& grid = result_.grid;
        std::vector<Seam> all;
        bool converted = false;
        for (unsigned side = 0; side < 4; ++side) {
            const unsigned axis = sideAxis(side);
            for (std::size_t k = 0; k < grid.cells(axis) && plan_.sides[side].border != nullptr; ++k) {
                std::array<std::size_t, 2> cell{k, k};
                cell[1 - axis] = side == 1 || side == 2 ? grid.cells(1 - axis) - 1 : 0;
                const Border::Piece beyond = pieceAt(side, k);
                converted = converted || beyond.surface;
                all.push_back({{grid.patch(cell[0], cell[1]), beyond.patch},
                               {cell, cell},
                               std::min(plan_.sides[side].wanted,
                                        beyond.surface ? Continuity::Tangent : Continuity::Curvature),
                               std::max<double>(SeamTolerances().degrees, beyond.smoothDegrees)});
            }
        }
        const PatchGrid& inner = converted ? result_.ideal : grid;
        for (const unsigned axis : {0U, 1U}) {
            for (std::size_t line = plan_.closed[axis] ? 0 : 1; line < grid.cells(axis); ++line) {
                const Continuity wanted = wantedAcross(axis, line);
                for (std::size_t k = 0; k < grid.cells(1 - axis); ++k) {
                    std::array<std::size_t, 2> after{k, k};
                    std::array<std::size_t, 2> before{k, k};
                    after[axis] = line;
                    before[axis] = (line + grid.cells(axis) - 1) % grid.cells(axis);
                    all.push_back({{inner.patch(before[0], before[1]), inner.patch(after[0], after[1])},
                                   {before, after},
                                   wanted});
                }
            }
        }
        return all;
    }

    void judge() {
        const std::vector<Seam> all = seams();
        const double size = boxAround(result_.grid.points).diagonal();
        const double share = SeamTolerances().curvatureShare;
        std::vector<SeamReport> reports(all.size());
        parallelFor(all.size(), 8, [&](std::size_t k) {
            if (all[k].wanted > Continuity::Position)
                reports[k] = seamBetween(all[k].patches[0], all[k].patches[1],
                                         {seamMargin * all[k].degrees, seamMargin * share});
        });
        for (std::size_t k = 0; k < all.size(); ++k) {
            const Seam& seam = all[k];
            if (reports[k].geometric >= seam.wanted)
                continue;
            for (const unsigned axis : {0U, 1U}) {
                const auto widthOf = [&](std::size_t own) {
                    return plan_.breaks[axis][seam.cells[own][axis] + 1] -
                           plan_.breaks[axis][seam.cells[own][axis]];
                };
                for (const std::size_t own : {0, 1}) {
                    if (2 * widthOf(own) > widthOf(1 - own))
                        blamed_[axis].insert(seam.cells[own][axis]);
                }
            }
            fault_ += (reports[k].degrees / seam.degrees +
                       (seam.wanted == Continuity::Curvature ? reports[k].curvatureJump * size / share : 0)) /
                      static_cast<double>(all.size());
            const Continuity reached =
                seamBetween(seam.patches[0], seam.patches[1], {seam.degrees}).geometric;
            if (reached < std::min(seam.wanted, result_.reached)) {
                result_.reached = reached;
                result_.place = position(seam.patches[0], Vec2(0.5));
            }
        }
    }

    GridPlan plan_;
    FittedGrid result_;
    double fault_ = 0;
    std::array<std::set<std::size_t>, 2> blamed_;
};

} // namespace

Vec3& PatchGrid::fromSide(unsigned side, std::size_t k, std::size_t depth) {
    const std::size_t across = side == 1 || side == 2 ? width(1 - sideAxis(side)) - 1 - depth : depth;
    return sideAxis(side) == 0 ? points[across * width(0) + k] : points[k * width(0) + across];
}

Patch PatchGrid::patch(std::size_t i, std::size_t j) const {
    Patch cell;
    for (unsigned k = 0; k < 16; ++k)
        cell[k] = points[(3 * j + k / 4) * width(0) + 3 * i + k % 4];
    return cell;
}

std::vector<Patch> PatchGrid::patches() const {
    std::vector<Patch> all(cells(0) * cells(1));
    for (std::size_t id = 0; id < all.size(); ++id)
        all[id] = patch(id % cells(0), id / cells(0));
    return all;
}

PatchGrid::Jet PatchGrid::jetAt(Vec2 at, Vec2 inside) const {
    std::array<std::size_t, 2> cell{};
    Vec2 size(0);
    for (const int axis : {0, 1}) {
        const std::vector<double>& own = breaks[axis];
        cell[axis] = static_cast<std::size_t>(std::upper_bound(own.begin() + 1, own.end() - 1, inside[axis]) -
                                              own.begin() - 1);
        size[axis] = own[cell[axis] + 1] - own[cell[axis]];
        at[axis] = (at[axis] - own[cell[axis]]) / size[axis];
    }
    const std::array<Vec3, 16> terms = taylorAt(patch(cell[0], cell[1]), at);
    return {terms[0], terms[1] / size.x, terms[4] / size.y, terms[5] / (size.x * size.y)};
}

FittedGrid fitGrid(GridPlan plan, Stage stage) {
    const bool converted = std::ranges::any_of(plan.sides, [](const GridPlan::Side& side) {
        return side.border != nullptr &&
               std::ranges::any_of(side.border->pieces(),
                                   [](const Border::Piece& piece) { return piece.surface != nullptr; });
    });
    GridFitter best(std::move(plan));
    while (best.fault() > 0 && !(converted && best.size() > enoughBesideConverted &&
                                 best.result().reached > Continuity::Position)) {
        stage.report(static_cast<double>(best.size()), mostGridCells);
        std::optional<GridFitter> next;
        for (const std::array<bool, 2> axes : {std::array{true, false}, {false, true}, {true, true}}) {
            if (axes[0] && axes[1] && next)
                break;
            GridPlan finer = best.halved(axes);
            if ((finer.breaks[0].size() - 1) * (finer.breaks[1].size() - 1) > mostGridCells)
                continue;
            GridFitter tried(std::move(finer));
            if (tried.fault() < (next ? next->fault() : leastGain * best.fault()))
                next = std::move(tried);
        }
        if (!next)
            break;
        best = std::move(*next);
    }
    return best.result();
}

std::vector<double> distinctBreaks(const std::vector<double>& breaks) {
    std::set<double> kept;
    for (const double each : breaks) {
        const auto next = kept.lower_bound(each - Border::jointNoise);
        if (next == kept.end() || *next > each + Border::jointNoise)
            kept.insert(each);
    }
    return {kept.begin(), kept.end()};
}

} // namespace loftsman
