#pragma once

#include "core/surface/shape.hpp"

namespace loftsman {

struct Glide;

/// How fast a patch, or the patches at an edge, bend and move along one direction.
struct Rate {
    float density = 0; ///< density / √ε segments keep the error below ε, if `quartic` is 0
    float reach =
        0; ///< no point of the patch is farther than this from the middle of a side along that direction
    float radius = 0; ///< the same, where the patch is one tile
    float aspect = 0; ///< this density against the other direction's
    /// With sliding, segments of length h add (density² h² + quartic h⁴) / 2 to the error.
    float quartic = 0;

    void raiseTo(const Rate& other) {
        *this = {std::max(density, other.density), std::max(reach, other.reach),
                 std::max(radius, other.radius), std::max(aspect, other.aspect),
                 std::max(quartic, other.quartic)};
    }
    [[nodiscard]] double reachOfTile(unsigned tiles) const {
        return tiles == 1 && radius > 0 ? radius : reach / tiles;
    }
};

/// What the levels of one patch follow from: first for one direction, and then for the other.
struct GridRate {
    Vec2f density{0};
    Vec2f quartic{0};
};

/// A branching edge is rated for this many times the error of its patches: over 2, with room for rounding.
inline constexpr float branchingFactor = 2.1F;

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
    [[nodiscard]] GridRate gridAlong(PatchId patch, unsigned axis) const {
        const std::array<Rate, 2>& rates = rates_[patch];
        return {{rates[axis].density, rates[1 - axis].density},
                {rates[axis].quartic, rates[1 - axis].quartic}};
    }
    /// That of the patch across a side. Where an edge branches, all its sides get one that outdoes theirs.
    [[nodiscard]] GridRate gridBeyond(const Topology& topology, SideId side) const;

    /// With sliding, the rates bound the distance from the surface, and not from its point of the same (u,
    /// v). That takes fewer triangles. Returns the patches that are to be updated for it.
    std::vector<PatchId> allowSliding(bool allowed);
    [[nodiscard]] bool slides() const { return slides_; }

    /// For levels that will be checked afterwards: until the next change of structure, the densities are
    /// the levels themselves. All patches are to be given theirs, and the error allowed is to be 1.
    void setLevels(PatchId patch, Vec2 levels);
    [[nodiscard]] bool holdsLevels() const { return holdsLevels_; }
    /// At least as large as any rate.
    [[nodiscard]] const Rate& largest() const { return largest_; }

private:
    void rate(const Shape& shape, PatchId id);

    std::vector<std::array<Rate, 2>> rates_;
    std::vector<std::uint8_t> gainsBySliding_;
    bool slides_ = false;
    bool holdsLevels_ = false;
    Rate largest_;
    std::vector<bool> isChanged_; ///< all false between updates
};

} // namespace loftsman
