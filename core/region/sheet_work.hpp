#pragma once

#include "core/base/progress.hpp"
#include "core/region/cell_fit.hpp"

#include <map>
#include <set>

namespace loftsman {

/// A sheet asks for an edge to be cut.
struct CutRequest {
    std::uint32_t edge;
    double t;
    bool matching = false; ///< to agree with the opposite side of a grid, and so at just that place
};

/// The piece of an edge from one node of a sheet's border to the next.
struct Stretch {
    const Trim* trim;
    std::uint32_t piece;
    std::uint32_t next; ///< the node at its end; the one at its start has its own number
    CellSide side;
    bool startsTrim;
};

/// One patch of a sheet. Side k runs anticlockwise from corner k.
struct SheetCell {
    std::array<std::uint32_t, 4> corners{};
    /// The stretch along each side; `none` for an inner side or a collapsed one.
    std::array<std::uint32_t, 4> stretches{none, none, none, none};
    CellFit fit;
};

/// What is known of one sheet while its edges are cut finer. The layouts share it.
class SheetWork {
public:
    SheetWork(const Region& region, const Sheet& of, const std::vector<EdgeChain>& chains,
              const Accuracy& wanted);

    struct Asleep {};
    /// It has no chart until it is woken. Only layAsPatch() can lay it out.
    SheetWork(const Region& region, const Sheet& of, const std::vector<EdgeChain>& chains,
              const Accuracy& wanted, Asleep /*unused*/);

    [[nodiscard]] bool isAsleep() const { return asleep_; }
    /// trace() must follow.
    void wake(const Region& region);

    /// Follows the edges as they are now cut, and forgets the cells.
    void trace();
    /// Forgets the cells, and the nodes that are not on the border.
    void clear();

    [[nodiscard]] Course course() const {
        return mayBeGrid ? (exact ? Course::Exact : Course::Parameters) : Course::Plan;
    }
    std::uint32_t addNode(Vec2 uv);
    /// Side k of a cell.
    CellSide sideOf(const SheetCell& cell, unsigned k);
    /// Leaves the grid for good.
    void giveUpGrid();
    /// Sets the cell's fit, and returns whether it passes. The same cell is never fitted twice.
    bool fit(SheetCell& cell);
    [[nodiscard]] std::size_t cellsTried() const { return fits_.size(); }
    /// Measures the cells that fail to the end, for the report.
    void finish();

    /// How much of the tolerance a side uses up in a cell that is this high over it.
    [[nodiscard]] double blame(const CellSide& side, double cellHeight) const;
    /// Whether cutting something this long could still be of use: against a fold, or else for accuracy.
    [[nodiscard]] bool isWorthCutting(double size, bool folded) const {
        return size > (folded ? 0.03 : 2) * accuracy.distance;
    }
    /// Whether a cell that fails could be mended. One that is near enough and nearly as small as the
    /// tolerance lies at a singular point, or on a bend that is as good as a crease.
    [[nodiscard]] bool isWorthMending(const CellFit& fit) const {
        return fit.folded || fit.pinched || fit.coarse || fit.distance > 0.9 * accuracy.distance ||
               isLarge(fit);
    }
    [[nodiscard]] bool isLarge(const CellFit& fit) const {
        return boxAround(fit.patch).diagonal() > 8 * accuracy.distance;
    }

    [[nodiscard]] const RegionEdge& edgeOf(std::uint32_t stretch) const {
        return chains_[stretches[stretch].trim->edge].edge();
    }
    /// About the edge's parameter at a share of the way along a stretch.
    [[nodiscard]] double parameterAt(std::uint32_t stretch, double share) const;
    /// Ask for a stretch to be cut: where its edge would choose, or at a share of its chord in (u, v).
    void askToHalve(std::uint32_t stretch);
    void askToCut(std::uint32_t stretch, double share, bool matching = false);

    const Sheet& sheet;
    bool reversed; ///< as its face is
    const Accuracy& accuracy;
    Chart chart;
    std::vector<Node> nodes;
    std::vector<Stretch> stretches;
    std::vector<std::uint32_t> loopEnds;
    std::vector<SheetCell> cells;
    std::vector<CutRequest> requests;

    /// What the layouts keep from one round to the next.
    std::vector<Vec2> innerPlaces;
    std::set<std::uint64_t> guarded;
    int matchings = 0;
    int generations = 0;
    std::size_t foldedFits = 0; ///< of all the cells that have been tried
    std::size_t poleColumns = 1;
    bool mayBeGrid = true;
    bool exact = false; ///< it is a rectangle in (u, v) of bicubic pieces, which are taken as they are
    bool shunSlivers = false;
    bool mayBeUnsound = false;
    Stage stage; ///< lets a long layout be cancelled
    std::size_t mostNodes = none;

private:
    [[nodiscard]] const EdgePiece& pieceOf(const Stretch& stretch) const {
        return chains_[stretch.trim->edge].pieces()[stretch.piece];
    }
    CellSide sideFor(const Trim& trim, const EdgePiece& piece);
    std::array<CellSide, 4> sidesOf(const SheetCell& cell);

    const std::vector<EdgeChain>& chains_;
    bool asleep_ = true;
    std::map<std::tuple<const Trim*, double, double>, CellSide> borderSides_;
    std::map<std::array<double, 4>, CellSide> innerSides_;
    std::map<std::uint64_t, CellFit> fits_;
};

/// The same for the same numbers, and hardly ever for others.
std::uint64_t fingerprint(const Cubic& curve, std::uint64_t seed = 0);

/// The layouts. Each fills in the cells, or leaves requests, and returns false if it does not suit the sheet.
bool layAsPatch(SheetWork& work, const Patch& patch);
bool layAsGrid(SheetWork& work);
void layFreely(SheetWork& work);

} // namespace loftsman
