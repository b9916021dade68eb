#pragma once

#include "core/body/true_face.hpp"

/// Finding a face again, by its name, in a part that has been made anew. A mark has that one name in both
/// places.
namespace loftsman {

/// One for each face that has any of the patches.
std::vector<EdgeName> namesOfFaces(const Model& part, std::span<const PatchId> patches);
/// The patches of the marked faces, in rising order. Throws if one is gone, or cannot be told from another.
std::vector<PatchId> namedPatches(const Model& part, std::span<const EdgeName> marks);

} // namespace loftsman
