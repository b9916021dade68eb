#pragma once

#include "core/document/camera.hpp"
#include "core/surface/ray_cast.hpp"

#include <optional>

namespace loftsman {

/// The first point of a visible patch that the ray meets, on the patch itself rather than on a mesh.
std::optional<SurfaceHit> pickSurface(const Shape& shape, const Ray& ray);

/// The same, but one of these patches, which are in rising order, goes before what it lies on.
std::optional<SurfaceHit> pickPreferring(const Shape& shape, const Ray& ray,
                                         const std::vector<PatchId>& preferred);

/// Whether a visible patch lies between the eye and the point.
bool isOccluded(const Shape& shape, const Projection& projection, const Vec3& point);

/// The visible patches that may reach into a rectangle of pixels.
std::vector<PatchId> patchesInRectangle(const Shape& shape, const Projection& projection, Vec2 low,
                                        Vec2 high);

/// The control point within `radius` pixels that is nearest to `pixel`; one that can be seen goes before one
/// that cannot. With a list of patches, in rising order, only theirs count. `none` if there is none.
SlotId pickPoint(const Shape& shape, const Projection& projection, Vec2 pixel, double radius,
                 const std::vector<PatchId>* among = nullptr);

/// Likewise the side of a patch.
SideId pickSide(const Shape& shape, const Projection& projection, Vec2 pixel, double radius,
                bool withinFaces = true);

/// Where along a straight line in space its picture comes nearest to a pixel.
struct NearestOnLine {
    double pixels;
    double share;
};
NearestOnLine nearestOnLine(const Projection& projection, Vec2 pixel, const Vec3& from, const Vec3& to);

} // namespace loftsman
