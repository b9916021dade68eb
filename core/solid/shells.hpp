#pragma once

#include "core/surface/topology.hpp"

/// The closed surfaces of a model, and the solids that they bound.
namespace loftsman {

/// How many times closed patches surround a point that is not on them.
int windingNumber(const Model& model, std::span<const PatchId> patches, const Vec3& point);
int windingNumber(const Model& model, const Vec3& point);

/// The patches of each part with those of its cavities, in the order of their first patches.
std::vector<std::vector<PatchId>> solidsOf(const Model& model, const Topology& topology);
std::size_t solidCount(const Model& model);

/// Takes out the cavities that are in no material, and the parts that are buried in some. A shell with a
/// patch that is `fresh` stays.
void dropSwallowedShells(Model& model, const std::vector<bool>& fresh);

} // namespace loftsman
