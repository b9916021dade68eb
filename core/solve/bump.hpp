#pragma once

#include "core/geometry/affine.hpp"
#include "core/solve/brush.hpp"
#include "core/solve/stencil.hpp"

/// Sculpting by a smooth displacement of finite reach, for patches that stand for true faces. docs/faces.md
/// has the method.
namespace loftsman {

/// A brush reaches this far, in radii. Its bump is then as wide at half its height as the dab that moves
/// control points, and ends without a jump in curvature.
inline constexpr double bumpReach = 1.25;

/// At d from its centre it moves a point by (1 − d²/reach²)⁴ (offset + slope d + (d · bend d) up).
struct Bump {
    Vec3 centre{0};
    double reach = 0;
    Vec3 offset{0};
    glm::dmat3 slope{0};
    glm::dmat3 bend{0};
    Vec3 up{0};
    int mirrorAxis = -1; ///< if it is not negative, the mirror image of the bump acts too

    [[nodiscard]] Vec3 at(const Vec3& point) const;
    /// Its centre, and that of its image.
    [[nodiscard]] std::vector<Vec3> centres() const;
    /// The size of patches that follow it within a fifth of a degree. It changes in steps, so that a drag
    /// seldom needs new ones.
    [[nodiscard]] double patchSize() const;
    /// How far a control point goes.
    [[nodiscard]] Vec3 motionOf(const Stencil& stencil) const;
    /// Whether a surface with this normal is turned over onto itself at a point.
    [[nodiscard]] bool foldsAt(const Vec3& point, const Vec3& normal) const;
};

/// The bump that does to these patches what a dab would. `inward` marks those whose normals point into their
/// part.
Bump bumpOf(const Model& model, const std::vector<bool>& inward, std::span<const PatchId> patches,
            const Dab& dab);

} // namespace loftsman
