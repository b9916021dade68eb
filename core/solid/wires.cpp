#include "core/solid/wires.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/parallel.hpp"

#include <map>

namespace loftsman {

Terrain::Terrain(const Model& model, const Topology& topology, bool everywhere)
    : model_(model), topology_(topology), open_(model.size()) {
    std::vector<std::uint8_t> smooth(topology.edgeCount());
    parallelFor(smooth.size(), 256, [&](std::size_t k) {
        const auto edge = static_cast<EdgeId>(k);
        // A seam that is off by a degree is as good as smooth for what is built on it.
        smooth[k] = topology.kind(edge) == EdgeKind::Seam &&
                            (everywhere || seamDegrees(model, topology, edge) <=
                                               std::max(1.0, smoothLimit(model, topology, edge, {})))
                        ? 1
                        : 0;
    });
    for (SideId side = 0; side < 4 * model.size(); ++side)
        open_[patchOfSide(side)] |= smooth[topology.edgeOf(side)] << (side % 4);
}

Landing footAt(const Terrain& terrain, const Footprints& prints, double t, const Vec3& point) {
    const auto near = std::partition_point(prints.begin(), prints.end() - 1,
                                           [&](const auto& print) { return print.first < t; });
    return terrain.land(point, near->second);
}

std::uint32_t addWire(Overlay& overlay, const Terrain& terrain, std::shared_ptr<const Track> track,
                      std::array<std::uint32_t, 2> ends, std::array<Footprints, 2> prints) {
    const auto carriers = [&terrain, track, feet = std::move(prints)](double t) {
        std::array<PatchId, 2> patches{none, none};
        for (unsigned k = 0; k < 2; ++k)
            patches[k] = feet[k].empty() ? none : footAt(terrain, feet[k], t, track->pointAt(t)).patch;
        return patches;
    };
    const std::uint32_t strand = overlay.addStrand(std::move(track), ends, carriers);
    overlay.strands[strand].wire = true;
    return strand;
}

void meetWires(Overlay& overlay, const std::function<bool(std::uint32_t, std::uint32_t)>& mayMeet) {
    // Wires take their vertices from what they lie on before they meet each other.
    std::array<std::vector<std::array<std::uint32_t, 2>>, 2> pairs;
    for (std::uint32_t wire = 0; wire < overlay.strands.size(); ++wire) {
        for (std::uint32_t other = 0; other < wire && overlay.strands[wire].wire; ++other) {
            const Track* track = overlay.strands[other].track.get();
            const Track& own = *overlay.strands[wire].track;
            if (track != nullptr && (overlay.isSide(other) || overlay.strands[other].carriers) &&
                overlaps(track->box(), own.box(), 2 * overlay.reach) && mayMeet(other, wire) &&
                std::ranges::any_of(own.cubics(), [&](const Cubic& cubic) {
                    return overlaps(track->box(), boxAround(cubic), 2 * overlay.reach);
                }))
                pairs[overlay.strands[other].wire ? 1 : 0].push_back({other, wire});
        }
    }
    overlay.meet(pairs[0]);
    overlay.meet(pairs[1]);
    overlay.makeLinks();
}

std::optional<Vec3>
trimAtWires(const Overlay& overlay, std::vector<Facet>& facets,
            const std::function<std::optional<bool>(const Facet&, const Link&, bool)>& stays) {
    std::multimap<std::uint32_t, const Link*> wires;
    for (const Link& link : overlay.links) {
        if (overlay.strands[link.strand].wire)
            wires.emplace(link.same, &link);
    }
    std::vector<Piece> pieces;
    pieces.reserve(facets.size());
    for (const Facet& facet : facets)
        pieces.push_back(facet.piece);
    const std::vector<std::uint32_t> groups =
        groupsOf(overlay, pieces, [&](std::uint32_t link) { return !wires.contains(link); });
    std::vector<std::optional<bool>> verdicts(facets.size());
    for (std::size_t id = 0; id < facets.size(); ++id) {
        for (const std::vector<Lane>& loop : pieces[id].loops) {
            for (const Lane& lane : loop) {
                const Link& own = overlay.links[lane.link];
                // Between two wires that coincide, nothing is left.
                std::optional<bool> verdict;
                for (auto [at, end] = wires.equal_range(own.same); at != end; ++at) {
                    const bool along =
                        (lane.reversed != facets[id].flipped) == (own.against != at->second->against);
                    if (const std::optional<bool> said = stays(facets[id], *at->second, along))
                        verdict = verdict.value_or(true) && *said;
                }
                if (verdict && verdicts[groups[id]].value_or(*verdict) != *verdict)
                    return overlay.pointOn(own, 0.5);
                verdicts[groups[id]] = verdict ? verdict : verdicts[groups[id]];
            }
        }
    }
    std::vector<Facet> kept;
    for (std::size_t id = 0; id < facets.size(); ++id) {
        if (verdicts[groups[id]].value_or(true))
            kept.push_back(std::move(facets[id]));
    }
    facets = std::move(kept);
    return std::nullopt;
}

void addLanes(const Overlay& overlay, std::uint32_t strand, bool reversed, std::vector<Lane>& loop) {
    const std::uint32_t first = overlay.firstLink[strand];
    const std::uint32_t count = overlay.firstLink[strand + 1] - first;
    for (std::uint32_t k = 0; k < count; ++k)
        loop.push_back({first + (reversed ? count - 1 - k : k), reversed});
}

std::vector<Track::Station> stationsThrough(std::span<const double> ts, std::span<const Vec3> points,
                                            bool closed) {
    const auto last = static_cast<int>(ts.size()) - 1;
    const auto sample = [&](int k) {
        const int laps = k < 0 ? -1 : (k > last ? 1 : 0);
        return std::pair(ts[k - laps * last] + laps * (ts.back() - ts.front()), points[k - laps * last]);
    };
    std::vector<Track::Station> stations;
    for (int k = 0; k <= last; ++k) {
        const int first = closed ? k - 2 : std::clamp(k - 2, 0, last - 4);
        Vec3 tangent(0);
        for (int i = first; i < first + 5; ++i) {
            if (i == k)
                continue;
            double weight = 1 / (sample(i).first - ts[k]);
            for (int j = first; j < first + 5; ++j)
                weight *=
                    j == i || j == k ? 1 : (ts[k] - sample(j).first) / (sample(i).first - sample(j).first);
            tangent += weight * (sample(i).second - points[k]);
        }
        stations.push_back({ts[k], points[k], tangent});
    }
    return stations;
}

} // namespace loftsman
