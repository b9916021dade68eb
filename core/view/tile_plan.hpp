#pragma once

#include "core/document/camera.hpp"
#include "core/view/rates.hpp"

namespace loftsman {

/// The error allowed at a depth, in model units: `fixed + perDepth × depth`, the depth being at least the
/// near plane's.
struct Allowance {
    double fixed = 0;
    double perDepth = 0;
    bool culls = false; ///< tiles outside the view are left out
    Projection projection;
    double nearest = -infinity; ///< a depth that nothing in view is nearer than

    static Allowance inPixels(double pixels, const Projection& projection);
    /// The same for one model, of which it knows how near it comes, and how far from the middle of the
    /// picture.
    static Allowance inPixels(double pixels, const Projection& projection, const Shape& shape);
    static Allowance inUnits(double tolerance) { return {tolerance, 0, false, {}}; }

    [[nodiscard]] double leastDepth() const { return std::max(nearest, projection.near); }
    /// The error allowed anywhere on a tile, from the depth of the middle of one of its sides.
    [[nodiscard]] double errorAt(const Rate& rate, double depthOfMiddle, unsigned tiles) const {
        return fixed + perDepth * std::max(depthOfMiddle - rate.reachOfTile(tiles), leastDepth());
    }
    /// Segments that are enough for one side of a tile, if each direction takes half of the error.
    /// tileLevels() finds fewer.
    [[nodiscard]] double level(const Rate& rate, double depthOfMiddle, unsigned tiles) const {
        const double allowed = errorAt(rate, depthOfMiddle, tiles);
        const double plain =
            std::hypot(rate.density / std::sqrt(allowed), std::pow(rate.quartic / allowed, 0.25)) / tiles;
        // Between sides of different levels, a column leans by up to half a segment over all the rows.
        return plain <= 1 ? plain
                          : plain + 0.5 * std::min<double>(plain, rate.quartic > 0 ? plain : rate.aspect);
    }
};

/// A square of tiles within a patch.
struct TileBlock {
    static constexpr unsigned largest = 4; ///< where tiles are made in software

    PatchId patch;
    unsigned x, y, size;
};

/// Where the highest level is not enough, every patch is cut into the same number of tiles, so that tiles
/// meet corner to corner, and each is tessellated like a patch.
struct TilePlan {
    unsigned tiles = 1;            ///< along each side of a patch; a power of two
    std::vector<TileBlock> blocks; ///< those that may be seen; empty if all are drawn whole
    double highestLevel = 1;       ///< no tile needs more
    bool limited = false;          ///< the tiles that the allowance asks for would be too many

    /// Leaves the tiles of one patch. Returns false if it has none in view.
    bool keepOnly(PatchId patch) {
        std::erase_if(blocks, [&](const TileBlock& block) { return block.patch != patch; });
        if (tiles == 1)
            blocks = {{patch, 0, 0, 1}};
        return !blocks.empty();
    }
};

/// Visits no patch at all where the box around the model shows that one tile is enough.
/// A plan lists at most 20,000 blocks, one draw each, of up to `blockSide` tiles a side: a power of two.
TilePlan planTiles(const Shape& shape, const RateTable& rates, const Allowance& allowance,
                   unsigned blockSide = TileBlock::largest);

/// For a plan of one tile a patch: lists the patches that may be seen, if they are a small part of a large
/// model.
void listFewVisible(TilePlan& plan, const Shape& shape, const RateTable& rates, const Allowance& allowance);

/// The levels of the four sides of a tile, and then of its inside along u and v, which are never higher.
std::array<double, 6> tileLevels(const Shape& shape, const RateTable& rates, const Allowance& allowance,
                                 const TileBlock& tile, unsigned tiles);

} // namespace loftsman
