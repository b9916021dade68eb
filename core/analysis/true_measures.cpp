#include "core/analysis/true_measures.hpp"

#include "core/base/parallel.hpp"
#include "core/geometry/true_surface.hpp"
#include "core/surface/measure.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// Gauss's rule of six points on 0 to 1, as places and weights. A cubic leaves its arc as a polynomial of
/// degree 6.
constexpr std::array<std::array<double, 2>, 6> sixPointRule{{{0.0337652428984240, 0.0856622461895852},
                                                             {0.1693953067668677, 0.1803807865240693},
                                                             {0.3806904069584015, 0.2339569672863455},
                                                             {0.6193095930415985, 0.2339569672863455},
                                                             {0.8306046932331323, 0.1803807865240693},
                                                             {0.9662347571015760, 0.0856622461895852}}};
/// A support's tolerance is measured at fewer points, and none on the sides.
constexpr double toleranceSlack = 6;
/// Between faces that are nearly tangent, what one gains the other loses.
constexpr double leastMeasuredSine = 0.05;

/// The ways from points of a patch to its true surface.
class Drops {
public:
    Drops(const Model& model, PatchId patch) : support_(model.supportOf(patch)) {}

    [[nodiscard]] bool hasSurface() const { return support_ != nullptr && support_->surface; }
    /// Nothing if the point is too far off for the patch still to stand for it.
    std::optional<Vec3> from(const Vec3& point) {
        if (!hasSurface())
            return std::nullopt;
        const double reach = toleranceSlack * support_->tolerance;
        const Foot foot = support_->surface->nearest(point, reach, guess_);
        guess_ = foot.uv;
        return distance(point, foot.on.point) <= reach ? std::optional(foot.on.point - point) : std::nullopt;
    }

private:
    const Support* support_;
    std::optional<Vec2> guess_;
};

/// How much a patch reaches beyond the curve in which its surface crosses that of the patch across a side.
double overhangAt(const Model& model, const Topology& topology, SideId side) {
    const SideId other = topology.across(side);
    if (other == none || model.faces[patchOfSide(side)].support == model.faces[patchOfSide(other)].support)
        return 0;
    std::array drops{Drops(model, patchOfSide(side)), Drops(model, patchOfSide(other))};
    const std::array patches{model.patch(patchOfSide(side)), model.patch(patchOfSide(other))};
    const Cubic curve = sideCurve(model, side);
    const bool alike = topology.runsAgainstEdge(side) == topology.runsAgainstEdge(other);
    double sum = 0;
    for (const auto& [t, weight] : sixPointRule) {
        const std::array normals{normal(patches[0], sideParameter(side % 4, t)),
                                 normal(patches[1], sideParameter(other % 4, alike ? t : 1 - t))};
        const Vec3 out = cross(tangentAt(curve, t), normals[0]) * (runsAnticlockwise(side % 4) ? 1.0 : -1.0);
        const double sine = dot(unitOrZero(out), normals[1]);
        if (std::abs(sine) < leastMeasuredSine)
            continue;
        const Vec3 apart = drops[0].from(pointAt(curve, t)).value_or(Vec3(0)) -
                           drops[1].from(pointAt(curve, t)).value_or(Vec3(0));
        sum += weight * length(out) * dot(apart, normals[1]) / sine;
    }
    return sum;
}

double sumOver(std::span<const PatchId> patches, const std::function<double(PatchId)>& term) {
    std::vector<double> terms(patches.size());
    parallelFor(patches.size(), 64, [&](std::size_t k) { terms[k] = term(patches[k]); });
    return std::accumulate(terms.begin(), terms.end(), 0.0);
}

} // namespace

PatchExcess excessOf(const Model& model, const Topology& topology, PatchId patch) {
    Drops drops(model, patch);
    if (!drops.hasSurface())
        return {};
    const Patch own = model.patch(patch);
    PatchExcess excess;
    for (std::size_t k = 0; k < 36 && model.supportOf(patch)->surface->kind() != SurfaceKind::Plane; ++k) {
        const Vec2 uv(sixPointRule[k % 6][0], sixPointRule[k / 6][0]);
        const std::optional<Vec3> drop = drops.from(position(own, uv));
        if (!drop)
            return {};
        const double volume =
            -sixPointRule[k % 6][1] * sixPointRule[k / 6][1] * dot(*drop, areaVector(own, uv));
        excess = {excess.area + 2 * curvature(own, uv).mean * volume, excess.volume + volume};
    }
    for (SideId side = 4 * patch; side < 4 * patch + 4; ++side)
        excess.area += overhangAt(model, topology, side);
    return excess;
}

double trueArea(const Model& model, const Topology& topology, std::span<const PatchId> patches) {
    return sumOver(patches,
                   [&](PatchId id) { return area(model.patch(id)) - excessOf(model, topology, id).area; });
}

double trueVolume(const Model& model, const Topology& topology, std::size_t part, double volume,
                  const std::vector<bool>& flip) {
    return volume - sumOver(topology.patchesOf(part), [&](PatchId id) {
               return (flip[id] ? -1 : 1) * excessOf(model, topology, id).volume;
           });
}

} // namespace loftsman
