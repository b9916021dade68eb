#pragma once

#include "core/surfacing/edge_blend.hpp"

namespace loftsman {

/// A network's surface is within this share of the diagonal of its curves.
inline constexpr double relativeNetworkTolerance = 1e-4;

struct NetworkInput {
    std::string label;
    Profile profile;
    std::optional<Border> border{}; ///< if it is an open edge of the model
};

struct NetworkSurface {
    BlendSurface surface;
    std::vector<Vec3> overhangs; ///< ends of curves that are beyond the last crossing, and so off the surface
};

/// The surface through two families of curves, after Gordon, "Spline-blended surface interpolation through
/// curve networks", 1969. With `tangent`, it continues the model beyond the edges among them. Throws a
/// PlacedError where curves miss each other.
NetworkSurface networkThrough(const std::vector<NetworkInput>& inputs, bool tangent, Stage stage = {});

} // namespace loftsman
