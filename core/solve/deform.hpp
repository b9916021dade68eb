#pragma once

#include "core/document/document.hpp"
#include "core/solve/factored_groups.hpp"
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

/// What one step of a drag leaves for the next, which starts from the very same model.
struct DragMemory {
    struct Solver;
    std::shared_ptr<Solver> solver; ///< the constraints, factored
    std::vector<PointId> softCentres;
    std::map<PointId, double> softWeights;
    /// A stroke goes on from the model that its last dab left, whose revision this is.
    std::uint64_t strokeRevision = 0;
    FactoredGroups stroke;
    struct Sculpting;
    std::shared_ptr<Sculpting> sculpting; ///< of true faces
};

/// The motion nearest to the request that leaves pinned points alone, keeps smooth seams and poles smooth,
/// and is symmetric if the settings say so. Its cost follows the size of the edit, not of the model.
/// docs/guarantees.md has the method.
Motion deform(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
              const Request& request);
/// The same, and much quicker if the request is about the same points as the last one. The model, the
/// settings and the pins must be the objects that they were then, with the same contents.
Motion deform(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
              const Request& request, DragMemory& memory);
/// The same for a dab of a brush. The conditions that earlier dabs have factored are used again, so nothing
/// but those dabs may have changed the model, the settings or the pins.
Motion deformInStroke(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
                      Motion wanted, FactoredGroups& stroke);

} // namespace loftsman
