#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

#include <functional>
#include <optional>

/// Each throws a PlacedError if the result would not be sound, with a smaller size that it has found to work.
/// Before that it asks `otherwise`, if there is one.
namespace loftsman {

/// The solid grown by a distance, or the parallel of an open surface. With `round`, edges that would be
/// farther off are rounded.
Model offsetPart(const Model& model, double distance, bool round, Stage stage = {},
                 const std::function<std::optional<Model>()>& otherwise = {});

/// Whether such an offset of a part that faces outward has no edge to round, and so is the same either way.
bool offsetNeedsNoRounding(const Model& model, double distance);

/// A wall inside a closed part, or below 0 outside it, but for the faces that have any of the patches.
/// Nothing if the wall would fill the part, for which `otherwise` gives an empty model.
std::optional<Model> shellOf(const Model& model, std::span<const PatchId> openings, double thickness,
                             Stage stage = {}, const std::function<std::optional<Model>()>& otherwise = {});

} // namespace loftsman
