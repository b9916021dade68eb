#pragma once

#include "core/region/sheet_work.hpp"

namespace loftsman {

/// The border of a sheet in the plane in which it is triangulated. The triangulation knows only the chords of
/// the stretches; this knows where they bulge.
class BorderPlan {
public:
    explicit BorderPlan(SheetWork& work);

    /// Asks for cuts until the chords enclose what the curves do. Returns whether they do, or cannot be made
    /// to.
    bool isSound();

    struct Place {
        std::uint32_t stretch;
        double share;
    };
    /// Where the curves themselves cross, or a node touches another stretch.
    [[nodiscard]] std::vector<std::array<Place, 2>> crossings() const;

    /// The nodes of the border.
    [[nodiscard]] const std::vector<Vec2>& points() const { return points_; }
    /// From the middle of a stretch's chord to its own middle.
    [[nodiscard]] Vec2 bulge(std::uint32_t stretch) const;
    [[nodiscard]] bool bulgesInward(std::uint32_t stretch) const;
    /// A stretch that the point is too near to for an inner node, or `none`.
    [[nodiscard]] std::uint32_t crowdedBy(Vec2 point) const;
    /// An inner point that sees all of a stretch that bulges inward, if there is room for one.
    [[nodiscard]] std::optional<Vec2> guardFor(std::uint32_t stretch) const;
    /// A place for a node to the right of an inner side, if there is room.
    [[nodiscard]] std::optional<Vec2> placeBeside(Vec2 from, Vec2 to) const;

private:
    static constexpr std::size_t steps = 8;
    struct Arc {
        std::array<Vec2, steps + 1> points;
        Domain box = Domain::empty();
        double sag = 0; ///< as a share of the chord
    };

    /// The pairs of stretches whose boxes overlap.
    [[nodiscard]] std::vector<std::array<std::uint32_t, 2>> nearPairs() const;
    /// Whether no stretch, except the ignored one, lies between the eye and a target.
    [[nodiscard]] bool sees(Vec2 eye, std::span<const Vec2> targets, std::uint32_t ignored) const;
    void separate(std::uint32_t a, std::uint32_t b);

    SheetWork& work_;
    std::vector<Vec2> points_;
    std::vector<Arc> arcs_;
};

} // namespace loftsman
