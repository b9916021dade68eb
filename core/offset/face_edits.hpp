#pragma once

#include "core/base/progress.hpp"
#include "core/geometry/affine.hpp"
#include "core/surface/model.hpp"

/// Edits of the whole faces that have any of some patches. Their neighbours keep their surfaces, and are
/// extended or cut; fillets beside them are made again. Each throws a PlacedError if the result would not be
/// sound.
namespace loftsman {

/// The map must be a rigid motion.
Model moveFaces(const Model& model, std::span<const PatchId> patches, const Affine& map, Stage stage = {});
/// Above 0 it adds material.
Model offsetFaces(const Model& model, std::span<const PatchId> patches, double distance, Stage stage = {});

struct Draft {
    double degrees = 0; ///< above 0, faces lean inward on the far side of the plane
    int axis = 2;
    double at = 0;
};
Model draftFaces(const Model& model, std::span<const PatchId> patches, const Draft& draft, Stage stage = {});

/// Takes the faces away, and closes the gap.
Model healFaces(const Model& model, std::span<const PatchId> patches, Stage stage = {});

} // namespace loftsman
