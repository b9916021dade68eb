#pragma once

#include "core/solid/overlay.hpp"

namespace loftsman {

/// Lanes that follow each other, as one path without gaps. Lanes along one strand keep its pace, so that a
/// cubic that was cut is a cubic again.
class Route : public Path {
public:
    Route(const Overlay& overlay, std::span<const Lane> lanes);

    /// From 0 to end().
    [[nodiscard]] PathPoint at(double t) const override;
    [[nodiscard]] double end() const { return legs_.back().end; }
    /// 0, and where each run along one strand ends.
    [[nodiscard]] std::vector<double> breaks() const;
    /// The number of the lane at t, and the parameter of its strand.
    [[nodiscard]] std::pair<std::size_t, double> locate(double t) const;

private:
    struct Leg {
        std::shared_ptr<const Track> track;
        Vec2 range; ///< on the track
        double start;
        double end;
        std::array<Vec3, 2> shifts{};
    };
    std::vector<Leg> legs_;
};

/// The unit direction in which a lane leaves its first vertex, or with `last` reaches the other.
Vec3 headingOf(const Overlay& overlay, const Lane& lane, bool last);

} // namespace loftsman
