#pragma once

#include "core/geometry/affine.hpp"
#include "core/offset/draft.hpp"

/// Edits of the whole faces that have any of some patches. Their neighbours keep their surfaces, and are
/// extended or cut; fillets beside them are made again. Each throws a PlacedError if the result would not be
/// sound.
namespace loftsman {

/// With what else had to change, where that could not be done.
struct EditedFaces {
    Model model;
    std::size_t carried = 0; ///< how many faces went along, so as to stay tangent
    bool stepped = false;    ///< new walls stand square on the faces, and no neighbour is extended
};

/// The map must be a rigid motion.
EditedFaces moveFaces(const Model& model, std::span<const PatchId> patches, const Affine& map,
                      Stage stage = {});
/// Above 0 it adds material. A fillet gets another radius.
EditedFaces offsetFaces(const Model& model, std::span<const PatchId> patches, double distance,
                        Stage stage = {});
EditedFaces draftFaces(const Model& model, std::span<const PatchId> patches, const Draft& draft,
                       Stage stage = {});

/// Takes the faces away, and closes the gap.
Model healFaces(const Model& model, std::span<const PatchId> patches, Stage stage = {});

} // namespace loftsman
