#pragma once

#include "core/base/progress.hpp"
#include "core/solve/constraints.hpp"

#include <functional>

namespace loftsman {

struct Blend {
    Motion motion;
    double degrees = 0; ///< the widest angle that is left beyond what counts as smooth; 0 if there is none
    Vec3 place{0};
};

/// Closes the angles between the patches from `first` on that are slight or within a face, and the angles to
/// older ones along `tangent` seams. Only points of those patches move, and none on an open edge.
Blend blendNew(const Model& model, const Topology& topology, PatchId first,
               const std::function<bool(SideId)>& tangent, Stage stage = {});

} // namespace loftsman
