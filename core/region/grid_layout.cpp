// A sheet with four corners, as rows and columns of cells. Opposite sides must be cut alike, so a cut runs on
// through neighbouring grids until a sheet of another kind takes it up.
#include "core/region/sheet_work.hpp"

namespace loftsman {
namespace {

/// One side of the grid, anticlockwise: some stretches, or a pole.
struct Rail {
    std::uint32_t start = none; ///< its first node
    std::vector<std::uint32_t> stretches;
    std::vector<double> shares; ///< of its nodes, from 0 to 1

    [[nodiscard]] bool isPole() const { return stretches.empty(); }
};

class Grid {
public:
    explicit Grid(SheetWork& work) : work_(work) {}

    bool lay() {
        if (!findRails())
            return false;
        const bool columnsAlike = matches(0);
        const bool alike = matches(1) && columnsAlike;
        if (sliver_) {
            work_.requests.clear();
            work_.exact = false;
            return Grid(work_).lay();
        }
        if (hopeless_ || (!alike && ++work_.matchings > 24))
            return false;
        if (!alike)
            return true;
        for (;;) {
            work_.clear();
            placeNodes();
            const std::size_t before = work_.poleColumns;
            fitCells();
            if (hopeless_ || !work_.requests.empty() || work_.poleColumns == before)
                return !hopeless_;
        }
    }

private:
    /// The parameter that changes most along a side.
    [[nodiscard]] int axisOf(const CellSide& side) const {
        const Vec2 way = glm::abs(work_.chart.scaled(side.places[3]) - work_.chart.scaled(side.places[0]));
        return way.x > way.y ? 0 : 1;
    }

    bool findRails() {
        if (work_.loopEnds.size() != 1)
            return false;
        const std::vector<Stretch>& stretches = work_.stretches;
        std::vector<std::uint32_t> corners;
        for (const Stretch& before : stretches) {
            const Node& node = work_.nodes[before.next];
            const Cubic& after = stretches[before.next].side.curve;
            const Vec3 in = before.side.curve[3] - before.side.curve[2];
            const double turn = angleBetween(in, after[1] - after[0]);
            if (work_.exact && !node.pole && axisOf(before.side) != axisOf(stretches[before.next].side))
                corners.push_back(before.next);
            if (!node.pole && (work_.exact || turn < toRadians(20)))
                continue;
            if (!node.pole &&
                (turn > toRadians(165) || dot(cross(in, after[1] - after[0]), node.foot.normal) < 0))
                return false;
            corners.insert(corners.end(), node.pole ? 2 : 1, before.next);
        }
        if (corners.size() != 4)
            return false;
        // A pole is the first side.
        for (int turn = 0; turn < 4 && corners[0] != corners[1]; ++turn)
            std::rotate(corners.begin(), corners.begin() + 1, corners.end());
        for (unsigned k = 0; k < 4; ++k) {
            Rail& rail = rails_[k] = {corners[k], {}, {0}};
            for (std::uint32_t at = corners[k]; at != corners[(k + 1) % 4]; at = stretches[at].next) {
                const CellSide& side = stretches[at].side;
                rail.stretches.push_back(at);
                rail.shares.push_back(rail.shares.back() + distance(work_.chart.scaled(side.places[0]),
                                                                    work_.chart.scaled(side.places[3])));
            }
            for (double& share : rail.shares)
                share /= std::max(rail.shares.back(), 1e-300);
        }
        return true;
    }

    [[nodiscard]] bool isStraight(const Rail& rail) const {
        return std::all_of(rail.stretches.begin(), rail.stretches.end(), [&](std::uint32_t at) {
            return distanceFromChord(work_.stretches[at].side.curve) <
                   1e-3 * polygonLength(work_.stretches[at].side.curve);
        });
    }

    /// Whether two opposite rails are cut alike. If not, asks for the cuts that would make them so.
    bool matches(unsigned axis) {
        const Rail& a = rails_[axis];
        const Rail& b = rails_[axis + 2];
        if (a.isPole() || b.isPole())
            return true;
        std::vector<double> other(b.shares.rbegin(), b.shares.rend());
        for (double& share : other)
            share = 1 - share;
        const auto room = [](const std::vector<double>& shares, std::size_t k) {
            return std::min(shares[k] - shares[k - 1], shares[k + 1] - shares[k]);
        };
        const auto ask = [&](const Rail& rail, const std::vector<double>& shares, std::size_t k, double share,
                             bool backwards) {
            const double within = (share - shares[k - 1]) / (shares[k] - shares[k - 1]);
            const std::uint32_t stretch = rail.stretches[backwards ? rail.stretches.size() - k : k - 1];
            sliver_ = sliver_ || (work_.shunSlivers && work_.exact && std::abs(within - 0.5) > 0.46);
            hopeless_ = hopeless_ || work_.edgeOf(stretch).firm ||
                        !(std::abs(within - 0.5) < (work_.chart.plane() ? 0.49 : 0.49999));
            if (!hopeless_)
                work_.askToCut(stretch, backwards ? 1 - within : within, true);
        };
        bool alike = true;
        for (std::size_t i = 1, j = 1; i + 1 < a.shares.size() || j + 1 < other.size();) {
            const bool both = i + 1 < a.shares.size() && j + 1 < other.size();
            if (both && std::abs(a.shares[i] - other[j]) <=
                            (work_.exact ? 1e-4 : 0.35) * std::min(room(a.shares, i), room(other, j))) {
                ++i;
                ++j;
                continue;
            }
            alike = false;
            if (j + 1 == other.size() || (both && a.shares[i] < other[j]))
                ask(b, other, j, a.shares[i++], true);
            else
                ask(a, a.shares, i, other[j++], false);
        }
        for (const std::vector<double>& shares : {a.shares, other}) {
            hopeless_ = hopeless_ || (work_.shunSlivers && !alike &&
                                      std::ranges::adjacent_find(shares, [&](double p, double q) {
                                          return (q - p) * static_cast<double>(shares.size()) < 0.04;
                                      }) != shares.end());
        }
        // A flat sheet takes up cuts with a triangle each, unless it is a curved band.
        const std::size_t cells =
            std::max(a.stretches.size(), b.stretches.size()) *
            std::max(rails_[1 - axis].stretches.size(), rails_[3 - axis].stretches.size());
        if (work_.chart.plane())
            hopeless_ =
                hopeless_ || (!alike && (isStraight(a) || isStraight(b))) || cells > work_.stretches.size();
        return alike;
    }

    [[nodiscard]] std::uint32_t nodeOn(unsigned side, std::size_t k) const {
        const Rail& rail = rails_[side];
        return k < rail.stretches.size() ? rail.stretches[k] : rails_[(side + 1) % 4].start;
    }

    [[nodiscard]] double shareAt(unsigned axis, std::size_t k) const {
        const Rail& a = rails_[axis];
        const Rail& b = rails_[axis + 2];
        if (a.isPole())
            return b.isPole() ? static_cast<double>(k) / static_cast<double>(counts_[0])
                              : 1 - b.shares[counts_[axis] - k];
        return b.isPole() ? a.shares[k] : (a.shares[k] + 1 - b.shares[counts_[axis] - k]) / 2;
    }

    std::uint32_t& at(std::size_t i, std::size_t j) { return nodes_[j * (counts_[0] + 1) + i]; }

    void placeNodes() {
        counts_ = {std::max(rails_[0].stretches.size(), rails_[2].stretches.size()),
                   rails_[1].stretches.size()};
        counts_[0] = counts_[0] > 0 ? counts_[0] : work_.poleColumns;
        const auto [columns, rows] = counts_;
        nodes_.assign((columns + 1) * (rows + 1), none);
        for (std::size_t j = 0; j <= rows; ++j) {
            at(columns, j) = nodeOn(1, j);
            at(0, j) = nodeOn(3, rows - j);
        }
        const auto endOf = [&](unsigned side, bool last) {
            const std::vector<std::uint32_t>& own = rails_[side].stretches;
            return last ? work_.stretches[own.back()].side.places[3]
                        : work_.stretches[own.front()].side.places[0];
        };
        const std::array<std::array<Vec2, 2>, 2> ends{
            {{endOf(3, true), endOf(1, false)}, {endOf(3, false), endOf(1, true)}}};
        const auto place = [&](std::size_t i, std::size_t j) {
            const Node& node = work_.nodes[at(i, j)];
            return node.pole ? between(ends[j > 0 ? 1 : 0][0], ends[j > 0 ? 1 : 0][1], shareAt(0, i))
                             : node.foot.uv;
        };
        for (std::size_t i = 1; i < columns; ++i) {
            for (const unsigned side : {0, 2}) {
                const std::size_t j = side == 0 ? 0 : rows;
                at(i, j) = nodeOn(side, side == 0 ? i : columns - i);
                // An inner side from pole to pole would have no u to follow.
                if (rails_[0].isPole() && rails_[2].isPole() && rows == 1)
                    hopeless_ = true;
            }
        }
        for (std::size_t j = 1; j < rows; ++j) {
            for (std::size_t i = 1; i < columns; ++i) {
                const Vec2 t(shareAt(0, i), shareAt(1, j));
                const Vec2 corners =
                    between(between(ends[0][0], ends[0][1], t.x), between(ends[1][0], ends[1][1], t.x), t.y);
                at(i, j) = work_.addNode(between(place(i, 0), place(i, rows), t.y) +
                                         (between(place(0, j), place(columns, j), t.x) - corners));
            }
        }
    }

    /// The axis across which a failing cell should be cut.
    unsigned worseAxis(const SheetCell& cell) {
        const std::array sides{work_.sideOf(cell, 0), work_.sideOf(cell, 1), work_.sideOf(cell, 2),
                               work_.sideOf(cell, 3)};
        Vec2 sizes(0);
        Vec2 spans(0);
        for (unsigned k = 0; k < 4; ++k) {
            sizes[static_cast<int>(k % 2)] += polygonLength(sides[k].curve) / 2;
            spans[static_cast<int>(k % 2)] +=
                distance(work_.chart.scaled(sides[k].places[0]), work_.chart.scaled(sides[k].places[3]));
        }
        if (cell.fit.coarse)
            return sizes.x >= sizes.y ? 0 : 1;
        Vec2 blames(0);
        // Between its knots an exact sheet has no error at all.
        for (unsigned axis = 0; axis < 2 && work_.exact; ++axis) {
            const CellSide& side = sides[axis].collapsed() ? sides[axis + 2] : sides[axis];
            if (work_.chart.knotsBetween(side.placeAt(0.002), side.placeAt(0.998)) > 0)
                return axis;
        }
        for (int axis = 0; axis < 2; ++axis) {
            if (!work_.isWorthCutting(sizes[axis], cell.fit.folded)) {
                blames[axis] = -1;
                continue;
            }
            const auto middleOf = [&](const CellSide& side) {
                const Foot foot = work_.chart.at(side.placeAt(0.5));
                return Node{foot.on.point, foot};
            };
            const CellSide middle = sideBetween(work_.chart, middleOf(sides[3 - axis]),
                                                middleOf(sides[1 - axis]), work_.course());
            for (const CellSide& side : {sides[axis], middle, sides[axis + 2]}) {
                // A side that bulges farther than the cell is high folds it.
                const Vec2 bulge = work_.chart.scaled(side.placeAt(0.5)) -
                                   work_.chart.scaled(between(side.places[0], side.places[3], 0.5));
                blames[axis] = std::max({blames[axis], work_.blame(side, sizes[1 - axis]),
                                         cell.fit.folded ? 100 * length(bulge) / spans[1 - axis] : 0});
            }
            blames[axis] += 0.2 * spans[axis] / (spans.x + spans.y);
        }
        // Cutting a sliver across its length mends only what its long sides are to blame for.
        if (std::min(blames.x, blames.y) < 0 && std::max(blames.x, blames.y) < 0.5 &&
            cell.fit.distance < 0.5 * work_.accuracy.distance)
            return none;
        return blames.x < 0 && blames.y < 0 ? none : (blames.x >= blames.y ? 0 : 1);
    }

    void fitCells() {
        const auto [columns, rows] = counts_;
        std::array<std::set<std::size_t>, 2> toCut;
        for (std::size_t k = 0; k < columns * rows && !hopeless_; ++k) {
            const std::size_t i = k % columns;
            const std::size_t j = k / columns;
            SheetCell& cell =
                work_.cells.emplace_back(SheetCell{{at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)}});
            const std::array onRail{j == 0, i + 1 == columns, j + 1 == rows, i == 0};
            for (unsigned side = 0; side < 4; ++side)
                cell.stretches[side] = onRail[side] && !rails_[side].isPole() ? cell.corners[side] : none;
            // Its column or row is about to be cut anyway.
            if (toCut[0].contains(i) || toCut[1].contains(j) || work_.fit(cell))
                continue;
            const unsigned axis = work_.isWorthMending(cell.fit) ? worseAxis(cell) : none;
            if (axis != none)
                toCut[axis].insert(axis == 0 ? i : j);
            // Cutting finer does not mend a grid that leaves the sheet.
            const bool lasting = axis == none || work_.chart.plane() || work_.generations > 3;
            hopeless_ = cell.fit.folded && lasting;
        }
        const std::size_t coming = (columns + toCut[0].size()) * (rows + toCut[1].size());
        if (hopeless_ || (toCut[0].empty() && toCut[1].empty()))
            return;
        // Trouble in one spot is cheaper to mend there than along whole rows.
        ++work_.generations;
        hopeless_ = coming > 20'000 || (work_.generations > 5 && std::min(columns, rows) > 4 &&
                                        8 * (toCut[0].size() + toCut[1].size()) < columns + rows);
        for (unsigned axis = 0; axis < 2 && !hopeless_; ++axis) {
            for (const std::size_t k : toCut[axis])
                cut(axis, k);
        }
    }

    void cut(unsigned axis, std::size_t k) {
        const bool first = !rails_[axis].isPole();
        const bool second = !rails_[axis + 2].isPole();
        if (!first && !second) {
            work_.poleColumns = std::max(work_.poleColumns, counts_[0] < 4 ? counts_[0] + 1 : 2 * counts_[0]);
            return;
        }
        const std::uint32_t a = first ? rails_[axis].stretches[k] : none;
        const std::uint32_t b = second ? rails_[axis + 2].stretches[counts_[axis] - 1 - k] : none;
        if ((first && work_.edgeOf(a).firm) || (second && work_.edgeOf(b).firm)) {
            hopeless_ = true;
            return;
        }
        // At a knot if one is near, since the surface is smoother on either side of it.
        const CellSide side = first ? work_.stretches[a].side : work_.stretches[b].side.backwards();
        const int along = axisOf(side);
        const double from = side.places[0][along];
        const double range = side.places[3][along] - from;
        const double middle = from + range * std::clamp((side.placeAt(0.5)[along] - from) / range, 0.1, 0.9);
        const double reach = 0.6 * std::min(std::abs(middle - from), std::abs(from + range - middle));
        const double knot =
            (snapped(middle, work_.chart.knots(along), work_.exact ? infinity : reach) - from) / range;
        const double share = std::abs(knot - 0.5) < 0.499 ? knot : (middle - from) / range;
        if (first)
            work_.askToCut(a, share, true);
        if (second)
            work_.askToCut(b, 1 - share, true);
    }

    SheetWork& work_;
    std::array<Rail, 4> rails_;
    std::array<std::size_t, 2> counts_{};
    std::vector<std::uint32_t> nodes_;
    bool hopeless_ = false;
    bool sliver_ = false; ///< cutting it exactly would make one
};

} // namespace

bool layAsGrid(SheetWork& work) {
    return Grid(work).lay();
}

} // namespace loftsman
