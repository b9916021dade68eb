#pragma once

#include "core/build/profile.hpp"
#include "core/solid/boolean.hpp"

/// The solids that raise flat outlines on a part, or below 0 sink them.
namespace loftsman {

/// The outlines are moved along their normal to the nearest side, and that side is moved by the depth.
Model projectedRelief(const std::vector<Profile>& outlines, const Model& part, double depth, CutFrom from,
                      Stage stage = {});

/// They are rolled onto the cylinder or the cone that they face, and keep their lengths.
Model wrappedRelief(const std::vector<Profile>& outlines, const Model& part, double depth, Stage stage = {});

} // namespace loftsman
