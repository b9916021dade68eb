#pragma once

#include "core/base/error.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/probe.hpp"
#include "core/solid/track.hpp"

#include <mutex>

namespace loftsman {

/// The curves on a surface do not fit together here. Another tolerance may do.
class Tangle : public Error {
public:
    Tangle(const std::string& why, const Vec3& where)
        : Error(why + " at " + placeText(where)), cause(why), place(where) {}

    std::string cause;
    Vec3 place;
};

struct Stop {
    double t;
    std::uint32_t vertex;
};

/// A curve of an overlay: an edge of the model, or one that is drawn on it.
struct Strand {
    std::shared_ptr<const Track> track; ///< null for a collapsed edge
    std::vector<Stop> stops;            ///< at rising t, from one end to the other
    /// The patches that a drawn curve lies on at a parameter; `none` for fewer than two.
    std::function<std::array<PatchId, 2>(double)> carriers;
    bool wire = false; ///< it borders a new face, and is no crossing of operands

    [[nodiscard]] bool holds(std::uint32_t vertex) const {
        return std::any_of(stops.begin(), stops.end(),
                           [&](const Stop& stop) { return stop.vertex == vertex; });
    }
};

/// A strand from one stop to the next.
struct Link {
    std::uint32_t strand;
    std::array<Stop, 2> ends;
    std::uint32_t same;   ///< the first link that runs along this one, which may be itself
    bool against = false; ///< it runs against that

    [[nodiscard]] double parameterAt(double share) const { return between(ends[0].t, ends[1].t, share); }
};

/// A link as part of a loop.
struct Lane {
    std::uint32_t link;
    bool reversed;
};

/// Curves on a model, with a vertex wherever they meet. Whatever is nearer than `reach` is taken to coincide.
class Overlay {
public:
    /// The first strands are the model's edges, and the first vertices its points, under their own numbers.
    Overlay(Model surface, double tolerance);

    /// It may be asked from several threads.
    [[nodiscard]] const Probe& probe(PatchId patch) const;
    [[nodiscard]] bool isSide(std::uint32_t strand) const { return strand < topology.edgeCount(); }

    std::uint32_t addVertex(const Vec3& point);
    std::uint32_t addStrand(std::shared_ptr<const Track> track, std::array<std::uint32_t, 2> ends,
                            std::function<std::array<PatchId, 2>(double)> carriers = {});
    void addStop(std::uint32_t strand, double t, std::uint32_t vertex);
    /// The vertex of a strand at a parameter: one that is as near as that, or else a new one.
    std::uint32_t stopAt(std::uint32_t strand, double t);
    /// Gives each pair of strands the same vertices wherever they meet. Of two vertices in one place, that of
    /// the first strand stays.
    void meet(std::span<const std::array<std::uint32_t, 2>> pairs);

    /// Cuts the strands into links, and lays those on their carriers. Call it again after any change.
    void makeLinks();
    [[nodiscard]] std::span<const Link> linksOf(std::uint32_t strand) const {
        return std::span(links).subspan(firstLink[strand], firstLink[strand + 1] - firstLink[strand]);
    }
    [[nodiscard]] Vec3 pointOn(const Link& link, double share) const {
        return strands[link.strand].track->pointAt(link.parameterAt(share));
    }
    [[nodiscard]] std::uint32_t vertexOf(const Lane& lane, bool last) const {
        return links[lane.link].ends[last != lane.reversed ? 1 : 0].vertex;
    }
    /// Whether a track between the same vertices is the same curve as a link.
    [[nodiscard]] bool runsAlong(const Link& link, const Track& track, double from, double to) const;
    /// Whether the first operand is a vicinity that ends at this patch.
    [[nodiscard]] bool isAtRim(PatchId patch) const;
    /// Anticlockwise.
    [[nodiscard]] std::vector<Lane> borderOf(PatchId patch) const;

    Model model;
    Topology topology;
    double reach;
    std::vector<Vec3> vertices;
    std::vector<Strand> strands;

    std::vector<Link> links;
    std::vector<std::uint32_t> firstLink;           ///< of each strand, and one more
    std::vector<std::vector<std::uint32_t>> inside; ///< for each patch, the links that cut it
    CutFrom cutFrom = CutFrom::Patches;
    std::function<double(const Vec3&)> beyond; ///< as the first operand has it

private:
    void mergeVertices(std::span<const std::array<std::uint32_t, 2>> pairs);
    void shareStops(std::uint32_t from, std::uint32_t to);
    void addCrossing(const std::array<std::uint32_t, 2>& pair, Vec2 parameters);
    void findSameLinks();

    mutable std::vector<std::unique_ptr<const Probe>> probes_;
    mutable std::vector<std::once_flag> probed_;
};

} // namespace loftsman
