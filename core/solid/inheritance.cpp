#include "core/solid/inheritance.hpp"

#include "core/body/recognition.hpp"
#include "core/body/runs.hpp"

#include <map>
#include <mutex>

namespace loftsman {
namespace {

class ProjectedSurface : public Surface {
public:
    ProjectedSurface(std::shared_ptr<const Surface> near, const Patch& patch,
                     std::shared_ptr<const TrueSurface> truth, double reach)
        : near_(std::move(near)), patch_(patch), truth_(std::move(truth)), reach_(reach) {}

    /// The tangents are right in direction. Their lengths are off by the height times the curvature.
    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const SurfacePoint on = near_->at(uv);
        const Foot foot = truth_->nearestFrom(seedFor(on.point), on.point);
        const auto flat = [&](const Vec3& vector) { return vector - dot(vector, foot.normal) * foot.normal; };
        return {foot.on.point + flat(on.point - foot.on.point), flat(on.du), flat(on.dv)};
    }
    [[nodiscard]] Domain domain() const override { return near_->domain(); }
    [[nodiscard]] std::optional<Patch> asPatch() const override { return near_->asPatch(); }

private:
    static constexpr std::size_t seedsAcross = 4;

    [[nodiscard]] Vec2 seedFor(const Vec3& point) const {
        if (truth_->as<Analytic>() != nullptr)
            return Vec2(0);
        std::call_once(seeded_, [&] {
            std::optional<Vec2> guess;
            for (std::size_t k = 0; k < seeds_.size(); ++k) {
                seeds_[k] = truth_->nearest(
                    position(patch_, (Vec2(k % seedsAcross, k / seedsAcross) + 0.5) / (1.0 * seedsAcross)),
                    reach_, guess);
                guess = seeds_[k].uv;
            }
        });
        return std::ranges::min_element(
                   seeds_, {}, [&](const Foot& each) { return lengthSquared(each.on.point - point); })
            ->uv;
    }

    std::shared_ptr<const Surface> near_;
    Patch patch_;
    std::shared_ptr<const TrueSurface> truth_;
    double reach_;
    /// Most of these surfaces are only beside a cut, and are never looked at.
    mutable std::once_flag seeded_;
    mutable std::array<Foot, seedsAcross * seedsAcross> seeds_{};
};

} // namespace

const Support& PatchOrigins::of(PatchId patch) {
    const auto [found, fresh] = known_.try_emplace(patch);
    if (!fresh)
        return found->second;
    if (model_.supportOf(patch) != nullptr)
        found->second = *model_.supportOf(patch);
    if (surfaceUnder(model_, patch) == nullptr) {
        const std::shared_ptr<const TrueSurface> own = trueSurface(model_.patch(patch));
        found->second = {found->second.face, own, own};
    }
    return found->second;
}

Patch PatchOrigins::parentOf(PatchId patch) {
    const Patch own = model_.patch(patch);
    const std::shared_ptr<const TrueSurface>& parent = of(patch).parent;
    if (!parent || isOwnSurface(patch))
        return own;
    const Foot foot = parent->nearest(position(own, Vec2(0.5)), 2 * reachOf(model_, patch));
    return dot(foot.normal, areaVector(own, Vec2(0.5))) < 0 ? flipped(*parent->as<Patch>())
                                                            : *parent->as<Patch>();
}

const TrueSurface* PatchOrigins::targetOf(PatchId patch, double reach) {
    std::shared_ptr<const TrueSurface>& target = targets_[patch];
    if (target)
        return target.get();
    const Support& support = of(patch);
    const std::shared_ptr<const TrueSurface> parent =
        support.parent ? support.parent : trueSurface(model_.patch(patch));
    const bool faithful =
        support.surface->kind() != SurfaceKind::Plane &&
        (parent == support.surface || deviation(*parent->as<Patch>(), *support.surface, reach) <= reach);
    return (target = faithful ? parent : support.surface).get();
}

void inheritSupports(const Overlay& overlay, std::span<const Facet> facets, PatchOrigins& origins,
                     double tolerance, Rebuilt& result) {
    const Model& old = overlay.model;
    Model& model = result.model;
    const auto patchOf = [&](PatchId id) { return facets[result.facetOf[id]].piece.patch; };
    std::vector<PatchId> bare;
    for (PatchId id = 0; id < model.size(); ++id) {
        if (result.fresh[id] && patchOf(id) != none && origins.isOwnSurface(patchOf(id)))
            bare.push_back(patchOf(id));
    }
    // A face of the user's own patches gets a surface now, while none of them is missing.
    std::map<PatchId, std::uint32_t> adopted;
    const std::size_t first = model.supports.size();
    for (const std::vector<PatchId>& face : facesAmong(old, overlay.topology, bare)) {
        Support support{origins.of(face[0]).face};
        const bool known = support.face != nullptr;
        support.face = known ? support.face : std::make_shared<const TrueFace>();
        if (std::ranges::all_of(face, [&](PatchId id) { return surfaceUnder(old, id) == nullptr; })) {
            support.surface = commonSurface(old, face);
            if (std::vector<RegularRun> runs = support.surface || face.size() == 1
                                                   ? std::vector<RegularRun>()
                                                   : regularRuns(old, overlay.topology, face);
                runs.size() == 1)
                support.surface = trueSurface(std::move(runs[0].surface));
        }
        if (known && !support.surface)
            continue;
        support.tolerance = tolerance;
        const std::uint32_t number = model.addSupport(support);
        for (const PatchId id : face)
            adopted[id] = number;
    }
    for (PatchId id = 0; id < model.size(); ++id) {
        const PatchId from = patchOf(id);
        const auto found = adopted.find(from);
        if (found != adopted.end())
            model.faces[id].support = found->second;
        if (from == none || !result.fresh[id])
            continue;
        if (id > 0 && result.facetOf[id - 1] == result.facetOf[id]) {
            model.faces[id].support = model.faces[id - 1].support;
            continue;
        }
        Support support = origins.of(from);
        if (found != adopted.end()) {
            const Support& whole = model.supports[found->second];
            support.face = whole.face;
            support.surface = whole.surface ? whole.surface : support.surface;
        }
        // Flat patches are laid out afresh in their plane, which any one of them gives.
        if (support.surface->kind() != SurfaceKind::Plane && origins.isOwnSurface(from) &&
            planeOf(old.patch(from)))
            support.surface =
                commonSurface(old, std::array{from}) ? commonSurface(old, std::array{from}) : support.surface;
        support.parent = support.surface->kind() == SurfaceKind::Plane
                             ? nullptr
                             : (support.parent ? support.parent : trueSurface(old.patch(from)));
        support.tolerance = reachOf(old, from) + 2 * tolerance + overlay.reach;
        model.faces[id].support = model.addSupport(std::move(support));
    }
    measureSupports(model, first, 0);
    dropUnusedSupports(model);
}

std::shared_ptr<const Surface> surfaceUnder(std::shared_ptr<const Surface> near, const Patch& patch,
                                            std::shared_ptr<const TrueSurface> truth, double reach) {
    return std::make_shared<ProjectedSurface>(std::move(near), patch, std::move(truth), reach);
}

} // namespace loftsman
