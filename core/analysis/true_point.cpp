#include "core/analysis/true_point.hpp"

#include "core/base/parallel.hpp"

namespace loftsman {

double deviation(const Patch& patch, const TrueSurface& surface, double reach) {
    // Where a cubic is farthest from its arc, and where a moved corner shows.
    constexpr std::array shares{0.19, 0.55, 0.86};
    std::optional<Vec2> guess;
    double most = 0;
    for (unsigned k = 0; k < 9 && most <= reach; ++k) {
        const Vec3 point = position(patch, {shares[k / 3 == 1 ? 2 - k % 3 : k % 3], shares[k / 3]});
        const Foot foot = surface.nearest(point, reach, guess);
        guess = foot.uv;
        const double away = distance(point, foot.on.point);
        most = std::isfinite(away) ? std::max(most, away) : infinity;
    }
    return most;
}

double reachOf(const Model& model, PatchId patch) {
    constexpr double noise = 1e-9; // of a search for the nearest point
    const Box box = boxAround(model.patch(patch));
    const Support* support = model.supportOf(patch);
    return (support != nullptr ? unsampledFactor * support->tolerance : 0) + noise * box.diagonal() +
           64 * box.roundingError();
}

const TrueSurface* surfaceUnder(const Model& model, PatchId patch) {
    const Support* support = model.supportOf(patch);
    if (support == nullptr || !support->surface)
        return nullptr;
    const double reach = reachOf(model, patch);
    return deviation(model.patch(patch), *support->surface, reach) <= reach ? support->surface.get()
                                                                            : nullptr;
}

std::vector<const TrueSurface*> surfacesUnder(const Model& model) {
    std::vector<const TrueSurface*> surfaces(model.size());
    parallelFor(model.size(), 64,
                [&](std::size_t id) { surfaces[id] = surfaceUnder(model, static_cast<PatchId>(id)); });
    return surfaces;
}

TruePoint truePointAt(const Patch& patch, Vec2 uv, const TrueSurface* surface, double reach,
                      std::optional<Vec2>& guess) {
    const Vec3 point = position(patch, uv);
    const Vec3 own = normal(patch, uv);
    // At a pole of the surface, the answer is that from a hair inside the patch.
    for (const double inset : surface != nullptr ? std::vector{0.0, 1e-3, 2e-2} : std::vector<double>()) {
        // A search that starts at the pole stays there.
        const Foot foot = surface->nearest(position(patch, between(uv, Vec2(0.5), inset)),
                                           inset == 0 ? reach : 0, inset == 0 ? guess : std::nullopt);
        guess = foot.uv;
        const std::optional<Curvature> bend = surface->curvatureAt(foot);
        if (!bend)
            continue;
        const bool turned = dot(foot.normal, own) < 0;
        return {inset == 0 ? foot.on.point : point, turned ? -foot.normal : foot.normal,
                turned ? turnedOver(*bend) : *bend};
    }
    return {point, own, curvature(patch, uv)};
}

TruePoint truePointAt(const Model& model, PatchId patch, Vec2 uv) {
    std::optional<Vec2> guess;
    return truePointAt(model.patch(patch), uv, surfaceUnder(model, patch), reachOf(model, patch), guess);
}

} // namespace loftsman
