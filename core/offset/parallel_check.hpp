#pragma once

#include "core/base/progress.hpp"
#include "core/surface/topology.hpp"

#include <functional>
#include <optional>

/// Whether a result is the parallel of a closed part that faces outward, judged by distances alone. The
/// openings are in rising order.
namespace loftsman {

/// In a grid inside it, about `spacing` apart but from 3 to 24 each way.
void samplePatch(const Patch& patch, double spacing,
                 const std::function<void(const Vec3& point, const Vec3& normal)>& visit);

/// A side of each edge that is convex, or with a sense of −1 concave, by more than an angle.
std::vector<SideId> sharpSides(const Model& model, const Topology& topology, double sense, double radians);

/// Whether no sample of the result is too near to the part.
bool keepsDistance(const Model& made, const Model& part, std::span<const PatchId> openings, double distance,
                   Stage stage);

/// A place on the part whose parallel nothing else is near enough to hide, and that the result lacks.
std::optional<Vec3> placeWithoutParallel(const Model& made, const Model& part,
                                         std::span<const PatchId> openings, double distance, Stage stage);

} // namespace loftsman
