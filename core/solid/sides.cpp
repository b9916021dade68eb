#include "core/solid/sides.hpp"

#include "core/base/parallel.hpp"
#include "core/surface/winding.hpp"

#include <map>

namespace loftsman {
namespace {

class SideJudge {
public:
    SideJudge(const Overlay& overlay, std::span<const Piece> pieces, PatchId second,
              std::array<bool, 2> closed)
        : overlay_(overlay), pieces_(pieces), second_(second), closed_(closed), known_(pieces.size()) {
        const std::vector<bool> contacts = contactsOf(overlay, pieces, second);
        groups_ = groupsOf(overlay, pieces, [&](std::uint32_t link) { return !contacts[link]; });
    }

    std::vector<Whereabouts> run() {
        judgeAtSections();
        std::map<std::uint32_t, std::vector<std::uint32_t>> members;
        for (std::uint32_t id = 0; id < pieces_.size(); ++id) {
            if (!known_[groups_[id]] && isWanted(pieces_[id].patch))
                members[groups_[id]].push_back(id);
        }
        for (const auto& [group, own] : members)
            known_[group] = judgeBySamples(own);
        std::vector<Whereabouts> result;
        result.reserve(pieces_.size());
        for (const std::uint32_t group : groups_)
            result.push_back(known_[group].value_or(Whereabouts::Outside));
        return result;
    }

private:
    [[nodiscard]] bool isWanted(PatchId patch) const { return closed_[patch < second_ ? 1 : 0]; }

    /// Where patches plainly cross, their normals tell which side is which.
    void judgeAtSections() {
        std::vector<std::array<Vec3, 2>> normals(overlay_.links.size(), {Vec3(0), Vec3(0)});
        std::vector<int> owed(overlay_.links.size());
        parallelFor(normals.size(), 256, [&](std::size_t id) {
            const Link& link = overlay_.links[id];
            const Strand& strand = overlay_.strands[link.strand];
            if (overlay_.isSide(link.strand) || strand.wire || !strand.carriers || link.same != id)
                return;
            const std::array<PatchId, 2> patches = strand.carriers(link.parameterAt(0.5));
            for (unsigned k = 0; k < 2; ++k)
                normals[id][k] = overlay_.probe(patches[k]).nearest(overlay_.pointOn(link, 0.5)).normal;
            const double size = distance(overlay_.pointOn(link, 0), overlay_.pointOn(link, 0.5));
            if (length(cross(normals[id][0], normals[id][1])) * size > 10 * overlay_.reach)
                owed[id] = (closed_[0] ? 2 : 0) + (closed_[1] ? 2 : 0);
        });
        for (std::uint32_t id = 0; id < pieces_.size(); ++id) {
            for (std::size_t k = 0; k < pieces_[id].loops.size() && isWanted(pieces_[id].patch); ++k) {
                for (const Lane& lane : pieces_[id].loops[k]) {
                    if (owed[lane.link]-- > 0)
                        vote(id, lane, normals[lane.link]);
                }
            }
        }
        for (std::size_t id = 0; id < owed.size(); ++id) {
            if (owed[id] > 0)
                throw Tangle("the curve in which the surfaces cross breaks off",
                             overlay_.pointOn(overlay_.links[id], 0.5));
        }
    }

    void vote(std::uint32_t piece, const Lane& lane, const std::array<Vec3, 2>& normals) {
        const Link& link = overlay_.links[lane.link];
        const PathPoint middle = overlay_.strands[link.strand].track->at(link.parameterAt(0.5));
        const unsigned own = pieces_[piece].patch < second_ ? 0 : 1;
        const Vec3 left = cross(normals[own], lane.reversed ? -middle.tangent : middle.tangent);
        const Whereabouts found =
            dot(left, normals[1 - own]) < 0 ? Whereabouts::Inside : Whereabouts::Outside;
        if (known_[groups_[piece]].value_or(found) != found)
            throw Tangle("inside cannot be told from outside", middle.point);
        known_[groups_[piece]] = found;
    }

    /// How far a sample is from the other operand, up to a few times the reach, and how it lies there.
    [[nodiscard]] std::pair<double, Whereabouts> gapAt(const Landing& sample) const {
        std::pair found(20 * overlay_.reach, Whereabouts::Outside);
        const auto [first, last] = othersOf(sample.patch);
        for (PatchId id = first; id < last; ++id) {
            if (boxAround(overlay_.model.patch(id)).distanceTo(sample.point) > found.first)
                continue;
            if (const std::optional<Landing> on = overlay_.probe(id).find(sample.point, found.first))
                found = {distance(on->point, sample.point),
                         dot(on->normal, sample.normal) > 0 ? Whereabouts::OnAlike : Whereabouts::OnOpposed};
        }
        return found;
    }

    [[nodiscard]] std::pair<PatchId, PatchId> othersOf(PatchId patch) const {
        return patch < second_ ? std::pair(second_, static_cast<PatchId>(overlay_.model.size()))
                               : std::pair(0U, second_);
    }

    /// The sample that is farthest from the other operand decides.
    [[nodiscard]] Whereabouts judgeBySamples(const std::vector<std::uint32_t>& members) const {
        std::pair farthest(-1.0, Whereabouts::Outside);
        Landing best;
        for (std::size_t k = 0; k < members.size() && farthest.first < 20 * overlay_.reach; ++k) {
            for (const Landing& sample : samplesOf(overlay_, pieces_[members[k]])) {
                if (const auto gap = gapAt(sample); gap.first > farthest.first) {
                    farthest = gap;
                    best = sample;
                }
            }
        }
        if (farthest.first <= 1.5 * overlay_.reach)
            return farthest.second;
        double winding = overlay_.beyond && best.patch >= second_ ? overlay_.beyond(best.point) : 0;
        const auto [first, last] = othersOf(best.patch);
        for (PatchId id = first; id < last; ++id)
            winding += windingShare(overlay_.model.patch(id), best.point);
        if (std::abs(std::abs(winding - 0.5) - 0.5) > 0.3)
            throw Tangle("inside cannot be told from outside", best.point);
        return winding > 0.5 ? Whereabouts::Inside : Whereabouts::Outside;
    }

    const Overlay& overlay_;
    std::span<const Piece> pieces_;
    PatchId second_;
    std::array<bool, 2> closed_;
    std::vector<std::uint32_t> groups_;
    std::vector<std::optional<Whereabouts>> known_; ///< for each group
};

} // namespace

std::vector<bool> contactsOf(const Overlay& overlay, std::span<const Piece> pieces, PatchId second) {
    std::vector<unsigned> owners(overlay.links.size());
    for (const Piece& piece : pieces) {
        for (const std::vector<Lane>& loop : piece.loops) {
            for (const Lane& lane : loop)
                owners[overlay.links[lane.link].same] |= piece.patch < second ? 1U : 2U;
        }
    }
    // A curve that ends nowhere on one operand still parts the other.
    for (const std::vector<std::uint32_t>& links : overlay.inside) {
        for (const std::uint32_t link : links)
            owners[overlay.links[link].same] |= overlay.strands[overlay.links[link].strand].wire ? 0U : 3U;
    }
    std::vector<bool> contacts(owners.size());
    for (std::size_t id = 0; id < owners.size(); ++id)
        contacts[id] = owners[id] == 3;
    return contacts;
}

std::vector<Whereabouts> whereaboutsOf(const Overlay& overlay, std::span<const Piece> pieces, PatchId second,
                                       std::array<bool, 2> closed) {
    return SideJudge(overlay, pieces, second, closed).run();
}

} // namespace loftsman
