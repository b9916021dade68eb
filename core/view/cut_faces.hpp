#pragma once

#include "core/document/camera.hpp"
#include "core/document/display.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/shape.hpp"

/// What the clipping plane leaves to be seen.
namespace loftsman {

/// The plane as it is drawn: a hair into what is kept, so that a face that lies in it goes.
struct CutPlane {
    Vec3 normal{0}; ///< towards what is taken away; zero where nothing is
    double level = 0;

    CutPlane() = default;
    CutPlane(const Clipping& clipping, const Box& scene);

    /// Below 0 for what is kept.
    [[nodiscard]] double heightOf(const Vec3& point) const { return dot(point, normal) - level; }
    /// The same ray, from where it first is in what is kept.
    [[nodiscard]] Ray entered(const Ray& ray) const;
    bool operator==(const CutPlane&) const = default;
};

/// Through the middle of a box, so that the camera looks into the cut. By default it faces the camera.
Clipping clippingThrough(const Box& box, const Camera& camera, std::optional<int> axis = std::nullopt);

/// Where the plane cuts one part, with its cavities.
struct CutFace {
    PatchId like = none; ///< the patch whose colour it has
    bool solid = false;  ///< the segments then make closed loops, and what an odd number surround is inside
    std::vector<std::array<Vec3, 2>> segments;
};

std::vector<CutFace> cutFaces(const Shape& shape, const Orientation& orientation, const CutPlane& plane);

} // namespace loftsman
