#pragma once

#include "core/base/progress.hpp"
#include "core/envelope/distance_field.hpp"
#include "core/surface/topology.hpp"

#include <functional>
#include <optional>

namespace loftsman {

/// In a grid inside it, about `spacing` apart but from 3 to 24 each way.
void samplePatch(const Patch& patch, double spacing,
                 const std::function<void(const Vec3& point, const Vec3& normal)>& visit);

/// A side of each edge that is convex, or with a sense of −1 concave, by more than an angle.
std::vector<SideId> sharpSides(const Model& model, const Topology& topology, double sense, double radians);

/// Whether a result is the parallel of a closed part that faces outward, judged by distances alone.
class ParallelCheck {
public:
    /// The openings are in rising order. They and the part must outlive it.
    ParallelCheck(const Model& part, std::span<const PatchId> openings, double distance, Stage stage);

    /// Whether no sample of the result is too near to the part.
    [[nodiscard]] bool keepsDistance(const Model& made) const;
    /// A place on the part whose parallel nothing else is near enough to hide, and that the result lacks.
    [[nodiscard]] std::optional<Vec3> placeWithoutParallel(const Model& made) const;

private:
    const Model& part_;
    std::span<const PatchId> openings_;
    double distance_;
    double slack_;
    DistanceField field_;
};

} // namespace loftsman
