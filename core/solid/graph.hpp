#pragma once

#include "core/region/region.hpp"

namespace loftsman {

/// A shallow patch as heights over a plane, whose coordinates stand in for (u, v). Those have no pole and no
/// shear, so a triangle can be cut like any other patch. Beyond its border it goes on along its tangents.
class GraphSurface : public Surface {
public:
    /// Null unless the patch is shallow, and has no tip like a cone's.
    static std::shared_ptr<const GraphSurface> of(const Patch& patch);
    GraphSurface(const Patch& patch, const Vec3& up);

    [[nodiscard]] SurfacePoint at(Vec2 place) const override;
    [[nodiscard]] std::optional<Patch> asPatch() const override { return patch_; }
    /// A point that has these coordinates, and the directions in which they rise.
    [[nodiscard]] const SurfacePoint& plane() const { return plane_; }

private:
    static constexpr std::size_t seedsAcross = 6;
    static Vec2 seedPlace(std::size_t k);

    Patch patch_;
    SurfacePoint plane_{};
    Vec3 up_;
    Patch local_{}; ///< in the plane's coordinates, with the heights as z
    std::array<Vec2, seedsAcross * seedsAcross> seeds_{};
};

/// Whether its (u, v) are far from square anywhere, as in a triangle.
bool isSheared(const Patch& patch);

} // namespace loftsman
