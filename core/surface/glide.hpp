#pragma once

#include "core/surface/topology.hpp"

#include <memory>

namespace loftsman {

/// A motion that a drag makes again and again, by other amounts. Each point goes from its start by its step
/// times a scale, coordinate by coordinate. So the shaders can follow it without being sent the points.
struct Glide {
    /// The points are in rising order, and start where the model has them.
    Glide(const Model& model, const Topology& topology, std::vector<PointId> moving, std::vector<Vec3> ways);

    std::vector<PointId> points;
    std::vector<Vec3> steps;
    std::vector<Vec3> starts;
    std::vector<PatchId> patches; ///< all that have any of the points, in rising order
    double longestStep = 0;

    /// A patch as it starts, and the steps of its points.
    [[nodiscard]] std::array<Patch, 2> on(const Model& model, PatchId id) const;
};

/// How far a model has come along a glide, if that is what has moved it last.
struct Gliding {
    std::shared_ptr<const Glide> glide;
    Vec3 scale{0};
};

} // namespace loftsman
