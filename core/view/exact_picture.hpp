#pragma once

#include "core/base/progress.hpp"
#include "core/document/camera.hpp"
#include "core/surface/ray_cast.hpp"
#include "core/view/display_mesh.hpp"

/// A picture of the patches themselves, with no triangles, and how far triangles are from it.
namespace loftsman {

struct ExactPicture {
    Projection projection;
    /// What the ray through the middle of each pixel meets; rows from the top.
    std::vector<std::optional<SurfaceHit>> hits;

    [[nodiscard]] Ray rayOf(std::size_t pixel) const;
};

ExactPicture castPicture(const Shape& shape, const Projection& projection, Stage stage = {});

/// For each pixel, how many pixels the surface that is seen there is from the triangles, or the triangle that
/// is seen there from the surface, whichever is more. It is below 0 where neither is seen.
std::vector<float> pixelErrors(const Shape& shape, const ExactPicture& exact, const DisplayMesh& mesh,
                               const Vec3& origin, Stage stage = {});

} // namespace loftsman
