#pragma once

#include "core/document/document.hpp"
#include "core/solve/constraints.hpp"
#include "core/surface/shape.hpp"

namespace loftsman {

/// What a tool asks for.
struct Request {
    Motion wanted;
    std::vector<PointId> held; ///< in rising order: those of the wanted points that give way last
    struct Pull {
        PatchId patch;
        Vec2 uv;
        Vec3 offset;
    };
    std::optional<Pull> pull; ///< a point of the surface to move, by the least change
};

/// The motion nearest to the request that leaves pinned points alone, keeps smooth seams and poles smooth,
/// and is symmetric if the settings say so. Its cost follows the size of the edit, not of the model.
/// docs/guarantees.md has the method.
Motion deform(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
              const Request& request);

} // namespace loftsman
