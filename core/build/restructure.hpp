#pragma once

#include "core/surface/join.hpp"

/// Edits that add, remove, join or part patches. Lists of patches are in rising order; new patches go at the
/// end.
namespace loftsman {

void removePatches(Model& model, std::span<const PatchId> patches);
/// A model of just these patches, with only their points.
Model extracted(const Model& model, std::span<const PatchId> patches);
/// Copies that are joined to each other as the originals are, and to nothing else.
void duplicate(Model& model, std::span<const PatchId> patches);
/// Gives the patches their own points wherever they share them with others.
void detach(Model& model, const Topology& topology, const std::vector<PatchId>& patches);
/// Reflected copies, facing the same side, and joined to the originals along open edges in the plane.
void mirror(Model& model, const Topology& topology, std::span<const PatchId> patches, int axis);
void flip(Face& face);
/// Turns over the patches that orient() says should be.
void faceOutward(Model& model);

/// Open edges that nearly meet. `first` and `second` are sides; with a list of `patches`, only theirs are
/// considered.
std::vector<CurveMatch> nearMisses(const Model& model, const Topology& topology, double tolerance,
                                   std::span<const PatchId> patches = {});
/// The gap below which open edges are taken to be meant to meet, as a share of the bounding diagonal.
inline constexpr double relativeNearMiss = 2e-3;

/// Makes a seam of each pair of sides, half way between them, or else on the second.
void weld(Model& model, std::span<const CurveMatch> pairs, bool halfWay = true);

/// A new patch beyond each open side, continuing it smoothly for about `distance`; 0 for as far as the patch
/// is long.
void grow(Model& model, const Topology& topology, std::span<const SideId> sides, double distance);
/// A new patch between two open sides, smooth with both.
void bridge(Model& model, const Topology& topology, SideId first, SideId second);

} // namespace loftsman
