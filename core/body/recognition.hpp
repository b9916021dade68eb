#pragma once

#include "core/body/true_face.hpp"

namespace loftsman {

/// A surface that a patch is likely to lie on, and the role of the face if it does.
struct LikelySurface {
    Analytic surface;
    std::uint32_t role;
};

struct Recognition {
    /// These are tried first, since they are exact where a fit is only near.
    std::function<std::vector<LikelySurface>(PatchId)> likely;
    /// Patches on no such surface become one face wherever they meet smoothly. Otherwise they stay as they
    /// are.
    bool joinsRest = true;
    bool fits = true; ///< surfaces other than the likely ones are looked for
    /// The conversion's tolerance is multiplied by this.
    double slack = 1;
    /// The curves that the patches were drawn from, end to end. Faces get their roles in the order of these,
    /// since that of the patches may change with any dimension.
    std::span<const Cubic> drawnFrom{};
};

/// Gives faces to patches, which are in rising order. Those that lie on one plane, cylinder, cone, sphere or
/// torus within the conversion's tolerance are one face on that surface. No patch changes.
void recogniseFaces(Model& model, std::span<const PatchId> patches, const Recognition& how = {});

/// The surface that all these patches stand for, or else one that they lie on exactly; null if there is none.
std::shared_ptr<const TrueSurface> commonSurface(const Model& model, std::span<const PatchId> patches);

} // namespace loftsman
