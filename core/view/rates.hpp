#pragma once

#include "core/surface/shape.hpp"

namespace loftsman {

struct Glide;

/// How fast a patch, or the patches at an edge, bend and move along one direction.
struct Rate {
    float density = 0; ///< density / √ε segments keep the error below ε
    float reach =
        0; ///< no point of the patch is farther than this from the middle of a side along that direction
    float radius = 0;                                    ///< the same, where the patch is one tile
    float aspect = 0;                                    ///< this density against the other direction's
    float crosswise = std::numeric_limits<float>::max(); ///< the other direction's density

    void raiseTo(const Rate& other) {
        *this = {std::max(density, other.density), std::max(reach, other.reach),
                 std::max(radius, other.radius), std::max(aspect, other.aspect),
                 std::max(density > 0 ? crosswise : 0, other.crosswise)};
    }
    [[nodiscard]] double reachOfTile(unsigned tiles) const {
        return tiles == 1 && radius > 0 ? radius : reach / tiles;
    }
};

/// The view-independent half of adaptive tessellation. An edge takes the larger rate of its patches, so both
/// sides of a seam start from the same numbers.
class RateTable {
public:
    /// Returns the patches whose rates, or whose edges' rates, may have changed; nothing after a change of
    /// structure.
    std::vector<PatchId> update(const Shape& shape, const Changes& changes);

    /// After an update of its patches: their rates then hold all along a glide, up to a scale of this size.
    void cover(const Shape& shape, const Glide& glide, double scale);

    [[nodiscard]] const Rate& along(PatchId patch, unsigned axis) const { return rates_[patch][axis]; }
    [[nodiscard]] Rate ofSide(const Topology& topology, SideId side) const;
    /// For levels that will be checked afterwards: these, where the error allowed is 1 at any depth.
    void setLevels(PatchId patch, Vec2 levels);
    /// At least as large as any rate.
    [[nodiscard]] const Rate& largest() const { return largest_; }

private:
    std::vector<std::array<Rate, 2>> rates_;
    Rate largest_;
    std::vector<bool> isChanged_; ///< all false between updates
};

} // namespace loftsman
