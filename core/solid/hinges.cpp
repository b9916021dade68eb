#include "core/solid/hinges.hpp"

#include "core/base/disjoint_sets.hpp"

namespace loftsman {
namespace {

/// A lane of a facet.
struct Passage {
    std::uint32_t same;
    std::uint32_t body;
    Hinge::Use use;
    std::uint32_t number;
    bool backwards; ///< seen from the front, it runs against the link that it is the same as
};

/// Where more than two meet, surfaces touch, and each stays joined to itself.
std::size_t partnerOf(const Overlay& overlay, std::span<const Facet> facets, std::span<const Passage> bundle,
                      std::size_t own, const std::vector<bool>& taken) {
    const auto partOf = [&](const Passage& passage) {
        const PatchId patch = facets[passage.use.facet].piece.patch;
        return patch == none ? none : overlay.topology.partOf(patch);
    };
    std::size_t partner = none;
    for (std::size_t k = own + 1; k < bundle.size(); ++k) {
        if (!taken[k] && bundle[k].backwards != bundle[own].backwards &&
            (partner == none || partOf(bundle[k]) == partOf(bundle[own])))
            partner = k;
    }
    return partner;
}

} // namespace

std::vector<Hinge> hingesOf(const Overlay& overlay, std::span<const Facet> facets, bool mayBeOpen) {
    std::vector<Passage> passages;
    for (std::uint32_t id = 0; id < facets.size(); ++id) {
        for (const std::vector<Lane>& loop : facets[id].piece.loops) {
            for (const Lane& lane : loop) {
                const Link& link = overlay.links[lane.link];
                passages.push_back({link.same,
                                    facets[id].body,
                                    {id, lane},
                                    static_cast<std::uint32_t>(passages.size()),
                                    (lane.reversed != link.against) != facets[id].flipped});
            }
        }
    }
    std::ranges::stable_sort(passages, {}, [](const Passage& each) {
        return std::tuple(each.same, each.body, each.use.lane.link);
    });
    std::vector<Hinge> hinges;
    // For each passage, the end of its hinge at which it starts: 2 × hinge + end.
    std::vector<std::uint32_t> starts(passages.size());
    for (auto first = passages.begin(); first != passages.end();) {
        const auto last = std::find_if(first, passages.end(), [&](const Passage& each) {
            return each.same != first->same || each.body != first->body;
        });
        const std::span<const Passage> bundle(first, last);
        std::vector<bool> taken(bundle.size());
        for (std::size_t k = 0; k < bundle.size(); ++k) {
            if (taken[k])
                continue;
            const Link& link = overlay.links[bundle[k].use.lane.link];
            const std::size_t partner = partnerOf(overlay, facets, bundle, k, taken);
            if (partner == none && (!mayBeOpen || bundle.size() > 1))
                throw Tangle("the surfaces do not fit together", overlay.pointOn(link, 0.5));
            Hinge hinge;
            for (unsigned side = 0; side < (partner == none ? 1 : 2); ++side) {
                const Passage& passage = bundle[side == 0 ? k : partner];
                const Lane& lane = passage.use.lane;
                taken[side == 0 ? k : partner] = true;
                hinge.uses[side] = passage.use;
                starts[passage.number] =
                    static_cast<std::uint32_t>(2 * hinges.size()) +
                    (lane.reversed != (overlay.links[lane.link].against != link.against) ? 1 : 0);
            }
            hinge.seam =
                overlay.isSide(link.strand) && std::ranges::all_of(hinge.uses, [&](const Hinge::Use& use) {
                    return use.facet != none && use.lane.link == hinge.link() &&
                           std::ranges::count(overlay.topology.sidesOf(link.strand),
                                              facets[use.facet].piece.patch, patchOfSide) > 0;
                });
            hinges.push_back(hinge);
        }
        first = last;
    }
    DisjointSets corners(2 * hinges.size());
    std::size_t at = 0;
    for (const Facet& facet : facets) {
        for (const std::vector<Lane>& loop : facet.piece.loops) {
            for (std::size_t k = 0; k < loop.size(); ++k)
                corners.unite(starts[at + k] ^ 1U, starts[at + (k + 1) % loop.size()]);
            at += loop.size();
        }
    }
    for (std::uint32_t id = 0; id < hinges.size(); ++id)
        hinges[id].corners = {corners.find(2 * id), corners.find(2 * id + 1)};
    return hinges;
}

} // namespace loftsman
