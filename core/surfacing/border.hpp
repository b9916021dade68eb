#pragma once

#include "core/analysis/seam.hpp"
#include "core/build/ruler.hpp"

namespace loftsman {

/// A chain of edges with the patches behind it, on which a new surface is to begin. A place on it is a share
/// of its length; on a closed one, shares wrap around.
class Border {
public:
    struct Piece {
        Patch patch;                                ///< with u along the chain, and v from the edge inward
        std::shared_ptr<const TrueSurface> surface; ///< that it was converted from, or null
        double reach = 0;                           ///< within which it is of that
        float smoothDegrees = 0;
    };
    /// Joints that are nearer than this share are one: a patch between them would be a sliver.
    static constexpr double jointNoise = 2e-5;

    Border(std::vector<Piece> pieces, bool closed);
    /// Each cubic of the profile must be one of the sides.
    static Border along(const Model& model, std::span<const SideId> sides, const Profile& profile);
    [[nodiscard]] Border reversed() const;

    [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
    [[nodiscard]] const Ruler& ruler() const { return ruler_; }
    [[nodiscard]] bool isClosed() const { return ruler_.profile().closed; }
    /// Where each piece starts.
    [[nodiscard]] std::vector<double> joints() const;
    /// How the piece that starts at a joint meets the one before it. Anywhere else the border is G2.
    [[nodiscard]] Continuity continuityAt(double share) const;

    struct Place {
        std::size_t piece;
        double u;
    };
    /// On the piece that holds `inside`, which tells the two sides of a joint apart.
    [[nodiscard]] Place placeAt(double share, double inside) const;
    [[nodiscard]] Vec3 pointAt(double share) const;
    /// The part of the one piece that is between two shares.
    [[nodiscard]] Piece pieceBetween(double from, double to) const;

private:
    std::vector<Piece> pieces_;
    Ruler ruler_;
};

/// With side 0 on a side of the model, and u along that or against it.
Border::Piece pieceBehind(const Model& model, SideId side, bool reversed);

/// Of two patches that have a side in common.
SeamReport seamBetween(const Patch& first, const Patch& second, const SeamTolerances& tolerances);

} // namespace loftsman
