#pragma once

#include "core/solid/pieces.hpp"

/// How the facets of a new surface hang together.
namespace loftsman {

/// A piece that is kept, or a new face whose border is links of the same overlay.
struct Facet {
    Piece piece; ///< of no patch, for a new face
    bool flipped = false;
    std::uint32_t body = 0; ///< only facets of one body are joined

    /// The rest is for a new face.
    std::shared_ptr<const Surface> surface;
    /// The (u, v) on a lane, at a parameter of its strand.
    std::function<Vec2(const Link&, bool reversed, double t)> place;
    Face look; ///< its name and colour
};

/// A link, and the one or two facets that it bounds.
struct Hinge {
    struct Use {
        std::uint32_t facet = none;
        Lane lane{};
    };
    std::array<Use, 2> uses; ///< the first has the lower link, whose curve the hinge takes
    /// At the ends of that link. Facets that only touch at a vertex have different corners there.
    std::array<std::uint32_t, 2> corners{};
    bool seam = false; ///< it is of a seam of the overlay's model, between that seam's own patches

    [[nodiscard]] std::uint32_t link() const { return uses[0].lane.link; }
    [[nodiscard]] bool isOpen() const { return uses[1].facet == none; }
};

/// Throws a Tangle where facets do not fit, or leave an open edge that `mayBeOpen` does not allow. Corners
/// are numbered below twice the number of hinges.
std::vector<Hinge> hingesOf(const Overlay& overlay, std::span<const Facet> facets, bool mayBeOpen);

} // namespace loftsman
