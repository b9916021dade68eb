#include "core/solid/regrouping.hpp"

#include "core/analysis/seam.hpp"
#include "core/surface/measure.hpp"

namespace loftsman {
namespace {

constexpr std::size_t mostPatchesOfSmallGroup = 48;
/// Patches that cover this share of their parent's area are all of it.
constexpr double wholeShare = 0.999;

class Regrouper {
public:
    Regrouper(const Overlay& overlay, std::span<const Facet> facets, std::span<const Hinge> hinges,
              const std::vector<bool>& touched, PatchOrigins& origins)
        : overlay_(overlay), model_(overlay.model), facets_(facets), hinges_(hinges), touched_(touched),
          origins_(origins),
          hingesOf_(
              facets.size(), 2 * hinges.size(),
              [&](std::uint32_t k) { return hinges[k / 2].uses[hinges[k / 2].isOpen() ? 0 : k % 2].facet; }),
          result_{std::vector<bool>(hinges.size()), std::vector<bool>(facets.size()),
                  std::vector<bool>(facets.size())},
          done_(facets.size()) {}

    Regrouping run() {
        // The groups beside a cut hold the ends of earlier cuts, and so do those that only passed such cuts
        // on.
        std::vector<std::pair<std::uint32_t, bool>> waiting;
        for (std::uint32_t id = 0; id < facets_.size(); ++id) {
            if (touched_[id] && patchOf(id) != none)
                waiting.emplace_back(id, true);
        }
        for (std::size_t k = 0; k < waiting.size(); ++k) {
            const auto [first, cut] = waiting[k];
            if (done_[first])
                continue;
            const std::vector<std::uint32_t> group =
                isFlat(first) ? flatGroupOf(first) : parentGroupOf(first);
            if (!cut && !result_.uncut[first])
                continue;
            for (const std::uint32_t id : group) {
                for (const std::uint32_t use : hingesOf_[id]) {
                    if (const std::uint32_t other = beyond(use, id);
                        other != none && !done_[other] && isDerived(other))
                        waiting.emplace_back(other, false);
                }
            }
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] PatchId patchOf(std::uint32_t facet) const { return facets_[facet].piece.patch; }

    /// The facet on the other side of a hinge, if that is of a patch.
    [[nodiscard]] std::uint32_t beyond(std::uint32_t use, std::uint32_t facet) const {
        const auto& [a, b] = hinges_[use / 2].uses;
        const std::uint32_t other = a.facet == facet ? b.facet : a.facet;
        return other != none && patchOf(other) != none ? other : none;
    }

    bool isDerived(std::uint32_t facet) {
        return !origins_.isOwnSurface(patchOf(facet)) &&
               (origins_.of(patchOf(facet)).parent ||
                (model_.faces[patchOf(facet)].smoothDegrees > 0 && isFlat(facet)));
    }

    bool isFlat(std::uint32_t facet) {
        return origins_.of(patchOf(facet)).surface->kind() == SurfaceKind::Plane ||
               (origins_.isOwnSurface(patchOf(facet)) && planeOf(model_.patch(patchOf(facet))));
    }

    /// Whether nothing that a user could see parts the two facets of a hinge.
    [[nodiscard]] bool isInner(const Hinge& hinge) const {
        const auto& [a, b] = hinge.uses;
        const Face& first = model_.faces[patchOf(a.facet)];
        const Face& second = model_.faces[patchOf(b.facet)];
        if (a.lane.link != b.lane.link || facets_[a.facet].flipped != facets_[b.facet].flipped)
            return false;
        return &first == &second ||
               (hinge.seam && sharesFace(model_, patchOf(a.facet), patchOf(b.facet)) &&
                first.isPaintedLike(second) && first.hidden == second.hidden &&
                !isMarkedCrease(model_, overlay_.topology, overlay_.links[hinge.link()].strand));
    }

    /// The facets that hang together with one by inner hinges, as far as `joins(from, to)` holds.
    template <class Joins>
    std::vector<std::uint32_t> spreadFrom(std::uint32_t first, const Joins& joins) {
        std::vector<std::uint32_t> group{first};
        done_[first] = true;
        for (std::size_t k = 0; k < group.size(); ++k) {
            for (const std::uint32_t use : hingesOf_[group[k]]) {
                const std::uint32_t other = beyond(use, group[k]);
                if (other == none || !isInner(hinges_[use / 2]) || !joins(group[k], other))
                    continue;
                result_.dissolved[use / 2] = true;
                if (!done_[other])
                    group.push_back(other);
                done_[other] = true;
            }
        }
        return group;
    }

    bool isSmall(PatchId patch) {
        return sizes_.isSmall(patch, [&](PatchId id) { return overlay_.isAtRim(id); });
    }
    [[nodiscard]] bool isNearCut(std::uint32_t first, std::uint32_t from, std::uint32_t to) const {
        return from == first || touched_[from] || touched_[to];
    }

    std::vector<std::uint32_t> parentGroupOf(std::uint32_t first) {
        const std::shared_ptr<const TrueSurface> parent = origins_.of(patchOf(first)).parent;
        const bool small = origins_.isOwnSurface(patchOf(first)) || isSmall(patchOf(first));
        std::vector<std::uint32_t> group = spreadFrom(first, [&](std::uint32_t from, std::uint32_t other) {
            return parent && (small || isNearCut(first, from, other)) &&
                   origins_.of(patchOf(other)).parent == parent;
        });
        if (!parent || std::ranges::any_of(group, [&](std::uint32_t id) { return touched_[id]; }))
            return group;
        double sum = 0;
        for (const std::uint32_t id : group)
            sum += area(model_.patch(patchOf(id)));
        for (const std::uint32_t id : group)
            result_.uncut[id] = sum > wholeShare * area(*parent->as<Patch>());
        return group;
    }

    std::vector<std::uint32_t> flatGroupOf(std::uint32_t first) {
        const PatchId own = patchOf(first);
        const Vec3 up = normal(model_.patch(own), Vec2(0.5));
        const bool small = !origins_.isOwnSurface(own) && isSmall(own);
        std::vector<std::uint32_t> group = spreadFrom(first, [&](std::uint32_t from, std::uint32_t other) {
            const bool alike = origins_.isOwnSurface(own)
                                   ? origins_.isOwnSurface(patchOf(other)) && isFlat(other) &&
                                         distance(normal(model_.patch(patchOf(other)), Vec2(0.5)), up) < 1e-7
                                   : origins_.of(patchOf(other)).surface == origins_.of(own).surface;
            return alike && (small || isNearCut(first, from, other));
        });
        for (const std::uint32_t id : group)
            result_.flat[id] = true;
        return group;
    }

    const Overlay& overlay_;
    const Model& model_;
    std::span<const Facet> facets_;
    std::span<const Hinge> hinges_;
    const std::vector<bool>& touched_;
    PatchOrigins& origins_;
    Buckets hingesOf_; ///< twice the number of each hinge of a facet, or one more
    Regrouping result_;
    std::vector<bool> done_;
    GroupSizes sizes_{model_, overlay_.topology};
};

} // namespace

bool GroupSizes::isSmall(PatchId patch, const std::function<bool(PatchId)>& isAtRim) {
    if (const auto found = known_.find(patch); found != known_.end())
        return found->second;
    const Support& own = *model_.supportOf(patch);
    const bool flat = own.surface->kind() == SurfaceKind::Plane;
    std::vector<PatchId> group{patch};
    for (std::size_t k = 0; k < 4 * group.size() && group.size() <= mostPatchesOfSmallGroup; ++k) {
        const SideId side = topology_.across(4 * group[k / 4] + k % 4);
        const PatchId other = patchOfSide(side);
        if (side != none && sharesFace(model_, patch, other) && std::ranges::count(group, other) == 0 &&
            (flat || (model_.supportOf(other) != nullptr && model_.supportOf(other)->parent == own.parent)))
            group.push_back(other);
    }
    const bool small =
        group.size() <= mostPatchesOfSmallGroup && !(isAtRim && std::ranges::any_of(group, isAtRim));
    for (const PatchId id : group)
        known_[id] = small;
    return small;
}

Regrouping regroup(const Overlay& overlay, std::span<const Facet> facets, std::span<const Hinge> hinges,
                   const std::vector<bool>& touched, PatchOrigins& origins) {
    return Regrouper(overlay, facets, hinges, touched, origins).run();
}

} // namespace loftsman
