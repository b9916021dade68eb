#pragma once

#include "core/geometry/true_surface.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/model.hpp"

/// The true surface under a patch, if the patch still lies on it.
namespace loftsman {

/// Samples miss the largest deviation by up to this factor, which shows once a patch is split.
constexpr double unsampledFactor = 2.5;

/// The largest distance of a patch from a surface, at a few samples. It stops at the first that is beyond
/// `reach`.
double deviation(const Patch& patch, const TrueSurface& surface, double reach);
/// The surface that a patch stands for. It is null if there is none, or the patch has been moved off it.
const TrueSurface* surfaceUnder(const Model& model, PatchId patch);
/// The same for all.
std::vector<const TrueSurface*> surfacesUnder(const Model& model);
/// How far from its surface a point of a patch may be found.
double reachOf(const Model& model, PatchId patch);

/// A point of the true surface under a point of a patch.
struct TruePoint {
    Vec3 point;
    Vec3 normal; ///< on the side of the patch's
    Curvature curvature;
};
/// `surface` is what surfaceUnder() gives for the patch. Where that is null, or singular, the patch itself
/// answers. The guess is kept from call to call.
TruePoint truePointAt(const Patch& patch, Vec2 uv, const TrueSurface* surface, double reach,
                      std::optional<Vec2>& guess);
TruePoint truePointAt(const Model& model, PatchId patch, Vec2 uv);

} // namespace loftsman
