#pragma once

#include "core/solid/hinges.hpp"

/// Curves that are drawn on an overlay to border new faces.
namespace loftsman {

/// The smooth sheets of a model, on which points are followed from patch to patch.
class Terrain {
public:
    /// The model and its topology must outlive this. With `everywhere`, every seam counts as smooth.
    Terrain(const Model& model, const Topology& topology, bool everywhere = false);

    [[nodiscard]] bool isSmooth(SideId side) const {
        return ((open_[patchOfSide(side)] >> (side % 4)) & 1U) != 0;
    }
    [[nodiscard]] Landing land(const Vec3& target, const Landing& near) const {
        return landAcross(model_, topology_, open_, target, near);
    }

private:
    const Model& model_;
    const Topology& topology_;
    std::vector<std::uint8_t> open_;
};

/// A wire's feet on one sheet, at rising parameters.
using Footprints = std::vector<std::pair<double, Landing>>;

/// The foot of a point of the wire that is at t.
Landing footAt(const Terrain& terrain, const Footprints& prints, double t, const Vec3& point);

/// Adds a strand that lies on one sheet or two; empty footprints stand for none. The terrain must outlive the
/// overlay's use.
std::uint32_t addWire(Overlay& overlay, const Terrain& terrain, std::shared_ptr<const Track> track,
                      std::array<std::uint32_t, 2> ends, std::array<Footprints, 2> prints);

/// Has each wire meet the earlier strands for which `mayMeet(strand, wire)` holds, and makes the links.
void meetWires(Overlay& overlay, const std::function<bool(std::uint32_t, std::uint32_t)>& mayMeet);

/// Takes away the facets on the far side of the wires. `stays(facet, link, along)` says whether a facet does
/// that runs along a wire's link, seen from the front, or against it; nothing if the wire has no say. Returns
/// a place if that leaves no clear answer.
std::optional<Vec3>
trimAtWires(const Overlay& overlay, std::vector<Facet>& facets,
            const std::function<std::optional<bool>(const Facet&, const Link&, bool)>& stays);

/// The lanes of a strand from its start to its end, or back.
void addLanes(const Overlay& overlay, std::uint32_t strand, bool reversed, std::vector<Lane>& loop);

/// A track through points, with the tangents of the quartics through each five. A closed one repeats its
/// first point at the end.
std::vector<Track::Station> stationsThrough(std::span<const double> ts, std::span<const Vec3> points,
                                            bool closed);

} // namespace loftsman
