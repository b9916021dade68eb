#pragma once

#include "core/brep/surface_crossing.hpp"

namespace loftsman {

/// A point of a chain, or of its extension.
struct ChainFoot {
    Vec3 point{0};
    Vec3 tangent{0};
    double along = 0; ///< the length from the start; round a closed chain it goes on rising
    std::size_t link = 0;
};

/// Sharp edges that continue each other smoothly, all convex or all concave.
class BlendChain {
public:
    /// The brep must outlive this.
    BlendChain(const Brep& brep, std::vector<Coedge> edges, bool isClosed, double convexity);

    std::vector<Coedge> links;
    bool closed;
    double sense;                        ///< 1 if it is convex, and otherwise −1
    std::array<std::uint32_t, 2> ends{}; ///< vertices
    std::array<bool, 2> runsOut{};       ///< its faces are tangent there

    [[nodiscard]] double length() const { return starts_.back(); }
    [[nodiscard]] double startOf(std::size_t link) const { return starts_[link]; }
    /// To the left and to the right.
    [[nodiscard]] FacePair facesOf(std::size_t link) const;
    [[nodiscard]] ChainFoot at(std::size_t link, double share) const;
    /// The nearest point that is within about `window` of the last. With `alone`, the chain is only the last
    /// one's link, which is extended at both ends.
    [[nodiscard]] ChainFoot nearest(const Vec3& point, const ChainFoot& last, double window,
                                    bool alone) const;

private:
    [[nodiscard]] const EdgePath& beyond(std::size_t link, std::size_t end) const;

    const Brep* brep_;
    std::vector<EdgePath> paths_; ///< in the chain's direction
    std::vector<double> starts_{0};
    mutable std::vector<std::optional<EdgePath>> beyond_; ///< two for each link
};

/// The angle of an edge at one of its vertices, as Brep::angleAt() gives it.
double angleAtVertex(const Brep& brep, const BrepEdge& edge, std::uint32_t vertex);

/// The chains that have any of these edges. Those that are not sharp are left out.
std::vector<BlendChain> chainsThrough(const Brep& brep, std::span<const std::uint32_t> edges);

} // namespace loftsman
